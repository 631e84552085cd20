// The solution that stands in for the truth, and the distance from it.
import { InputError, RunError } from "../../errors.js";
import { Simulation, type Sink } from "../../run/simulation.js";
import type { Options } from "../../run/options.js";
import { Recorder } from "../../run/recorder.js";
import { brief, type Run } from "../../run/result.js";
import { checkRoom } from "../../run/simulate.js";
import type { System } from "../../system.js";
import type { CompareOptions } from "./result.js";

export type SharedOptions = Omit<CompareOptions, "runs">;
/** Hears of a run in progress, every few thousand steps. */
export type Listener = (simulation: Simulation) => void;
/** The size of a state's difference from the reference. */
export type Norm = (difference: Float64Array) => number;

export interface Reference {
  /** What every run of the comparison shares. */
  readonly shared: SharedOptions;
  readonly times: Float64Array;
  /** The error of a sample's row, which must be the sample with this index. */
  readonly errorOf: (row: Float64Array, index: number) => number;
  /** Its own error along `times`, and the largest. */
  readonly errors: Float64Array;
  readonly error: number;
  /** No error below this can be told from rounding. */
  readonly resolution: number;
  /** The mean step of its Taylor series, which is a time scale of the motion. */
  readonly meanStep: number;
  readonly warnings: string[];
}

/** These give Taylor series of different orders and different steps, so the two runs share no error. */
const TOLERANCES = [1e-18, 1e-16];
const INTERVALS = 200;
/** How much of the way to a stop is compared, so that no accurate run meets it. */
const BEFORE_STOP = 0.99;
/** An error beyond this share of the state's size makes the reference doubtful. */
const TRUSTED = 1e-6;

export const largest: Norm = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export function runToEnd(system: System, options: Options, sink: Sink | undefined, listener: Listener): Simulation {
  const simulation = new Simulation(system, options, sink);
  if (sink) checkRoom(system, simulation);
  while (simulation.advance(4096)) listener(simulation);
  return simulation;
}

function accurateRun(system: System, shared: SharedOptions, tolerance: number, listener: Listener): Run {
  const recorder = new Recorder(system);
  const simulation = runToEnd(system, { ...shared, method: "taylor", tolerance }, recorder.sink, listener);
  const { run, failure } = simulation.outcome(recorder.samples());
  if (failure) throw new RunError(`there is no reference to compare with: ${failure}`, run);
  return run;
}

/** Ends just before a stop event, if there is one. Throws RunError if the solution cannot be followed. */
export function referenceFor(
  system: System,
  asked: SharedOptions,
  listener: Listener,
  norm: Norm = largest,
): Reference {
  const { from = 0, until } = asked;
  if (until === from) throw new InputError("there is nothing to compare in a span of length 0. Set until further on.");
  const shared = { ...asked, every: asked.every ?? Math.abs(until - from) / INTERVALS };
  const [best, check] = TOLERANCES.map((tolerance) => accurateRun(system, shared, tolerance, listener));

  const stopped = [best, check].find(({ status }) => status === "stopped");
  if (stopped) {
    const stop = `The event ${stopped.events.at(-1)!.name} stops the reference at t = ${brief(stopped.t)}`;
    const end = from + Number((BEFORE_STOP * (stopped.t - from)).toPrecision(3));
    if (end === from || end === until)
      throw new InputError(`${stop}, so there is nothing to compare. Change the start.`);
    const shorter = referenceFor(system, { ...asked, until: end }, listener, norm);
    return { ...shorter, warnings: [`${stop}, so the comparison ends at t = ${brief(end)}.`, ...shorter.warnings] };
  }

  const [columns, checks] = [best, check].map(({ series }) =>
    (system.arrays?.variables.blocks.map(({ name }) => name) ?? system.variables).flatMap((name) =>
      [series[name]].flat(2),
    ),
  );
  const difference = new Float64Array(columns.length);
  const normOf = (entry: (i: number) => number): number => {
    for (let i = 0; i < difference.length; i++) difference[i] = entry(i);
    return norm(difference);
  };
  const errors = best.times.map((_, k) => normOf((i) => checks[i][k] - columns[i][k]));
  const [error, size] = [largest(errors), normOf((i) => largest(columns[i]))];
  const doubt = `The reference is itself uncertain by ${brief(error, 2)}: the motion may be chaotic. Compare over a shorter time.`;
  return {
    shared,
    times: best.times,
    errorOf: (row, k) => normOf((i) => row[i + 1] - columns[i][k]),
    errors,
    error,
    resolution: Math.max(error, Number.EPSILON * size),
    meanStep: Math.abs(until - from) / best.steps,
    warnings: [...best.warnings, ...(error > TRUSTED * size ? [doubt] : [])],
  };
}
