// What a run does when its steps become too short to go on with.
import { StepFailure, UnsolvedStep } from "../errors.js";
import { BORROWED } from "../methods/floors.js";
import { ACCEPTED, resolutionOf, setLength, UNBORN } from "../methods/path.js";
import type { Equations } from "../system.js";
import { brief } from "../text/numbers.js";
import type { Log } from "./log.js";
import type { Stepping } from "./stepping.js";

/** So many steps in a row at the resolution of time mean that the run is stuck. */
const MOST_CREEPING_STEPS = 200;
/** A leap over a singular point may change no variable by more than this share of its largest size so far. */
const MODEST = 1e-12;
/** After a leap, the controller tries so many times its length. */
const RECOVERY = 16;
/** The run's progress is reviewed after every so many steps. */
export const REVIEW_STEPS = 5000;
/** A run chatters if this share of those steps met a break or an impact. */
const CHATTERING = 0.02;
/** A run is hopeless if, at its latest pace, the rest would take so many steps: minutes, or seconds if it is stiff. */
const HOPELESS = 2e8;
const HOPELESS_IF_STIFF = 1e7;
/** Stiffness and bursts of impacts may pass, so they end no run before so many steps. */
const PATIENCE = 4e5;
/** A damped system at rest is stiff by definition. That is worth a warning only after so many steps. */
const PATIENCE_AT_REST = 1e5;
/** A run has all but stopped at this share of its mean pace. */
const COLLAPSE = 1e-3;
/** Steps of no more than so many times the resolution of time are rounding, and no longer motion. */
const STUCK = 100;

export const pileUp = (name: string): StepFailure =>
  new StepFailure(
    `the impacts of ${name} pile up, as when a ball comes to rest on a floor, and lasting contact is not supported. ` +
      "End the run before that, with stop: n or an event on a low speed, or make the wall a stiff spring, such as k*min(x, 0)^2/2.",
  );

const stiff = (timeScale: number, step: number): string =>
  `equations are stiff: a mode with the time scale ${brief(timeScale, 2)} holds the steps near ${brief(step, 2)}, though the motion is far slower. ` +
  "For longer steps, go on from after the first transient with method gauss, solver newton and a step that resolves the motion, and check that with verify. " +
  "If the motion has sudden phases, eliminate the fast variable, or use a stiff solver such as SciPy's Radau.";

const sticks = (): StepFailure =>
  new StepFailure(
    "the motion chatters on a kink or a jump of the force, as when it sticks or slides there. Round that off, such as abs(x) to hypot(x, 1e-3) or sign(v) to tanh(v/1e-3).",
  );

const vanished = (): StepFailure =>
  new UnsolvedStep(
    "the step has shrunk to nothing: the solution blows up here, or a formula is singular or overflows. End the run earlier, or add an event that stops it.",
  );

/** Why a run has failed. */
export function causeOf(failure: StepFailure, equations: Equations): string {
  if (!(failure instanceof UnsolvedStep && equations.forced && equations.guardedField?.breaks)) return failure.message;
  return `${failure.message} If a force such as dry friction sticks here, round it off instead, such as sign(v) to tanh(v/1e-3).`;
}

/** Counts a step that took no time to speak of. True once there have been too many in a row. */
export function creeps(log: Log, steps: number): boolean {
  log.creeping = log.creptTo === steps ? log.creeping + 1 : 1;
  log.creptTo = steps + 1;
  return log.creeping > MOST_CREEPING_STEPS;
}

/** Tries the shortest step as a straight line along the field, which passes a break or the tip of a cone. */
export function leap(stepping: Stepping, log: Log, slope: Float64Array): void {
  const { path, loop } = stepping;
  const { lowest, highest } = loop.balance;
  const length = resolutionOf(path);
  // At the very start, the variables have had no size yet to judge by.
  const judged = !path.kinked && Math.abs(path.elapsed) * Number.EPSILON === length;
  const sizeOf = (i: number): number =>
    Math.max(-lowest[i], highest[i], path.floors[i] > UNBORN ? path.floors[i] / BORROWED : 0);
  const modest = (rate: number, i: number): boolean =>
    Math.abs(rate) * length <= ((judged && MODEST * sizeOf(i)) || Number.MAX_VALUE);
  if (!slope.subarray(0, path.time).every(modest)) throw vanished();
  if (creeps(log, path.steps)) throw path.kinked ? sticks() : vanished();
  stepping.slope = slope;
  setLength(path, length);
  path.verdict = ACCEPTED;
  if (!(path.nextTrial > RECOVERY * length)) path.nextTrial = RECOVERY * length;
  stepping.shorten(path.h);
}

/** Says why a run is slow, and ends one that would never reach the elapsed time `horizon`. */
export function review({ path, loop, stiffness }: Stepping, log: Log, horizon: number): void {
  const { elapsed, steps } = path;
  const pace = Math.abs(elapsed - log.reviewed) / REVIEW_STEPS;
  const left = Math.abs(horizon - elapsed) / pace;
  if (loop.kinks > CHATTERING * REVIEW_STEPS && left > HOPELESS) {
    const latest = log.events.at(-1);
    const isImpact = latest && steps - path.stepsAtOrigin < 1 / CHATTERING;
    const hasCollapsed = pace < (COLLAPSE * Math.abs(elapsed)) / steps;
    const isStuck = pace < STUCK * resolutionOf(path) || left > Number.MAX_SAFE_INTEGER;
    if (isImpact && (isStuck || (hasCollapsed && steps >= PATIENCE))) throw pileUp(latest.name);
    if (!isImpact && (isStuck || hasCollapsed || steps >= PATIENCE)) throw sticks();
  }
  const verdict = stiffness?.judge(pace);
  if (verdict && left > HOPELESS_IF_STIFF && steps >= PATIENCE) {
    delete log.warnings.stiff;
    throw new StepFailure(
      `it would need ${left.toExponential(0)} more steps, since its ${stiff(verdict.timeScale, pace)}`,
    );
  }
  if (verdict && (verdict.moves || steps >= PATIENCE_AT_REST))
    log.warnings.stiff ??= `The ${stiff(verdict.timeScale, pace)}`;
  [log.reviewed, loop.kinks, loop.review] = [elapsed, 0, steps + REVIEW_STEPS];
}
