// What an adaptive run does when its steps become too short to go on with.
import { StepFailure } from "../errors.js";
import { BORROWED } from "../methods/floors.js";
import { ACCEPTED, resolutionOf, setLength, UNBORN } from "../methods/path.js";
import type { Log } from "./log.js";
import type { Stepping } from "./stepping.js";

/** So many steps in a row at the resolution of time mean that the run is stuck. */
const MOST_CREEPING_STEPS = 200;
/** A leap over a singular point may change no variable by more than this share of its largest size so far. */
const MODEST = 1e-12;
/** After a leap, the controller tries so many times its length. */
const RECOVERY = 16;
/** The run's progress is reviewed after every so many steps. */
export const REVIEW_STEPS = 20_000;
/** A run chatters if this share of those steps met a break, and the rest would take more than so many reviews. */
const CHATTERING = 0.02;
const HOPELESS = 1e4;

const sticks = (): StepFailure =>
  new StepFailure(
    "the motion chatters on a kink or a jump of the force, as when it sticks or slides there. Round that off, such as abs(x) to hypot(x, 1e-3) or sign(v) to tanh(v/1e-3).",
  );

const vanished = (): StepFailure =>
  new StepFailure(
    "the step has shrunk to nothing: the solution blows up here, or a formula is singular or overflows. End the run earlier, or add an event that stops it.",
  );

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

/** Ends a run that would never reach the elapsed time `horizon`. */
export function review({ path, loop }: Stepping, log: Log, horizon: number): void {
  const hopeless = HOPELESS * Math.abs(path.elapsed - log.reviewed) < Math.abs(horizon - path.elapsed);
  if (hopeless && loop.kinks > CHATTERING * REVIEW_STEPS) throw sticks();
  [log.reviewed, loop.kinks, loop.review] = [path.elapsed, 0, path.steps + REVIEW_STEPS];
}
