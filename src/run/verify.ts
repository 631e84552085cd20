// Estimates each variable's error at the end of a run from a second, far more accurate run. A tolerance bounds only the
// error of one step, which the motion may then magnify.
import { chooseMethod } from "../methods/table.js";
import type { System } from "../system.js";
import { counted } from "../text/words.js";
import { Integrator } from "./integrator.js";
import { remedyFor } from "./report.js";
import { brief, type Run, stateOf } from "./result.js";
import type { Simulation } from "./simulation.js";
import { type Start, startOf } from "./start.js";
import type { How } from "./stepping.js";

/** The second run's tolerance is this share of the first's, and at most the next. After a fixed step it is the last. */
const [TIGHTER, LOOSEST, AFTER_FIXED] = [1e-4, 1e-9, 1e-16];
/** Where no adaptive run gets through, as when friction sticks, a fixed step is cut to this share, which no grid shares. */
const FINER = 0.381966;
/** An adaptive run is given up after so many steps for each of the first run's, and so many besides. */
const [PATIENCE, SPARE_STEPS] = [100, 200_000];
/** The estimate is so many times the difference of the runs, since the second has an error too. */
const MARGIN = 2;
/** The second run may go on for this share of the span to meet the event that stopped the first. */
const OVERRUN = 0.1;
/** A variable's size is its largest at so many times. It has no digit left once its error is this share of that. */
const [LOOKS, NO_DIGIT] = [23, 0.1];
/** A variable that starts at 0 and stays below this share of the largest may be nothing but rounding error. */
const NOISE = 1e-10;
/** The work of a short run, in steps times the cost of one. It takes some tenths of a second. */
const SHORT = 4e6;

/** About what an adaptive step costs. In a model with sums, any entry may act on any other. */
function costOfStep({ variables: { length }, equations: { nonlinearity } }: System): number {
  return 10 + length + (nonlinearity < Infinity ? nonlinearity : length ** 2 / 100);
}

/** The second run of a simulation that has ended without a failure. It is advanced a budget of work at a time. */
export class Verification {
  readonly options: Run["options"];
  progress = 0;
  private readonly system: System;
  private readonly start: Start;
  private readonly work: Iterator<void>;
  private budget = 0;
  private verdict: Pick<Run, "stateError" | "warnings"> = { warnings: [] };

  /** Unless it was asked for, it gives up in silence where it would not be short. */
  constructor(
    private readonly first: Simulation,
    private readonly isAsked = true,
  ) {
    [this.system, this.options] = [first.system, first.options];
    this.start = startOf(this.system, this.options);
    this.work = this.runs();
  }

  /** Returns whether there is more to do. */
  advance(budget: number): boolean {
    this.budget = budget;
    return !this.work.next().done;
  }

  /** The first run with what is known of its error. */
  of(run: Run): Run {
    return { ...run, ...this.verdict, warnings: [...run.warnings, ...this.verdict.warnings] };
  }

  private *runs(): Generator<void> {
    const { system, first, isAsked } = this;
    const { step, tolerance } = this.options;
    const most = isAsked ? Infinity : SHORT / costOfStep(system);
    if (!step && first.steps > most) return;
    const tight = step ? AFTER_FIXED : Math.min(TIGHTER * tolerance!, LOOSEST);
    const patience = step ? Math.min(most, PATIENCE * first.steps + SPARE_STEPS) : most;
    let failure = yield* this.run(chooseMethod(system, { tolerance: tight }), patience);
    if (step && !this.verdict.stateError && first.steps / FINER < most)
      failure = yield* this.run(
        { ...this.options, step: FINER * Math.min(step, Math.abs(first.t - this.options.from)) },
        most,
      );
    if (failure && isAsked) {
      const unknown = new Float64Array(system.variables.length).fill(NaN);
      this.verdict = { stateError: stateOf(system, unknown), warnings: [`The error is not known: ${failure}`] };
    }
  }

  /** Judges the first run by another, unless that takes too long or fails. Returns why it failed. */
  private *run(how: How, most: number): Generator<void, string | undefined> {
    const { from, until } = this.options;
    const { t, status } = this.first.integrator.log;
    const second = Integrator.at(this.system, how, this.start);
    const sizes = new Float64Array(second.path.time);
    const shown = (): Float64Array => second.shown(second.present).slice(0, sizes.length);
    const reaches = (target: number): Generator<void, boolean> => this.reach(second, target, most);
    try {
      second.horizon = t;
      second.begin(Math.sign(until - from) || 1);
      const start = shown();
      for (let look = 0; look <= LOOKS; look++) {
        if (!(yield* reaches(look === LOOKS ? t : from + (look / LOOKS) * (t - from)))) return undefined;
        shown().forEach((value, i) => (sizes[i] = Math.max(sizes[i], Math.abs(value))));
      }
      if (second.log.status === "failed")
        return `a second run failed at t = ${brief(second.log.t)}: ${second.log.cause}`;
      let end = shown();
      if (status === "stopped" && !(yield* reaches(t + OVERRUN * (t - from)))) return undefined;
      if (second.log.status === "stopped") end = shown();
      this.judge(second, start, end, sizes);
      return undefined;
    } finally {
      second.engine.release();
    }
  }

  private *reach(second: Integrator, target: number, most: number): Generator<void, boolean> {
    const { from } = this.options;
    while (!second.advanceTo(target, Math.min(this.budget, most - second.effort))) {
      if (second.effort >= most) return false;
      second.log.events.splice(0, second.log.events.length - 1);
      this.progress = Math.min(1, (second.log.t - from) / (this.first.t - from));
      yield;
    }
    return true;
  }

  private judge(second: Integrator, start: Float64Array, end: Float64Array, sizes: Float64Array): void {
    const { system } = this;
    const { integrator } = this.first;
    const state = integrator.shown(integrator.present);
    const errors = end.map((value, i) => MARGIN * Math.abs(state[i] - value) + (Number.EPSILON / 2) * sizes[i]);
    const lost = withoutDigits(system, errors, sizes, start);
    const names = lost.length > 4 ? `${lost.slice(0, 3).join(", ")} and ${lost.length - 3} more` : lost.join(", ");
    const finer = this.options.step ? "a smaller step" : "a smaller tolerance";
    const warning =
      lost.length > 0
        ? `At the end no digit of ${names} is right, by a second, more accurate run. If ${finer} does not help, the motion is chaotic: end the run earlier, or rely on its statistics alone.`
        : this.otherEvents(second);
    this.verdict = { stateError: stateOf(system, errors), warnings: warning ? [warning] : [] };
  }

  /** One event more or less may lie at the very end, so that alone is no warning, unless it stops one of the runs. */
  private otherEvents({ log }: Integrator): string | undefined {
    const own = this.first.integrator.log;
    const remedy = remedyFor(this.options);
    if (log.status === "stopped" ? log.cause !== own.cause : own.status === "stopped") {
      const what =
        log.status === "stopped" ? `stops at t = ${brief(log.t)} on the event ${log.cause}` : "does not stop here";
      return `A second, more accurate run ${what}. ${remedy}`;
    }
    const other = own.counts.findIndex((count, i) => Math.abs(count - log.counts[i]) > 1);
    if (other < 0) return undefined;
    const { name } = this.system.equations.conditions.events[other];
    return `The event ${name} fires ${counted(own.counts[other], "time")}, but ${log.counts[other]} in a second, more accurate run. ${remedy}`;
  }
}

/** The names of the variables whose error is as large as their first digit. An array is judged as a whole. */
function withoutDigits(system: System, errors: Float64Array, sizes: Float64Array, start: Float64Array): string[] {
  const blocks =
    system.arrays?.variables.blocks ?? system.variables.map((name, offset) => ({ name, offset, length: 1 }));
  const largest = (values: Float64Array): number => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const noise = NOISE * largest(sizes);
  const isLost = ({ offset, length }: { offset: number; length: number }): boolean => {
    const [error, size, first] = [errors, sizes, start].map((values) =>
      largest(values.subarray(offset, offset + length)),
    );
    return error > NO_DIGIT * size && (first > 0 || size > noise);
  };
  return blocks.filter(isLost).map(({ name }) => name);
}
