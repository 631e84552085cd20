import type { Simulation } from "../run/simulation.js";
import type { Run } from "../run/result.js";

export interface Slice {
  /** So far, and without samples: those went to the simulation's sink. */
  readonly run: Run;
  readonly over: boolean;
  /** Why the run failed, if it did. */
  readonly failure?: string;
}

/** Advances a simulation for some milliseconds, or until it has passed the time `enough`. */
export function advanceFor(simulation: Simulation, milliseconds: number, enough = Infinity): Slice {
  const deadline = performance.now() + milliseconds;
  let over: boolean;
  do over = !simulation.advance(32);
  while (!over && simulation.t < enough && performance.now() < deadline);
  return { ...simulation.outcome(), over };
}
