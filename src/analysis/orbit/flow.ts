// The map that takes a state to a later one, with its derivatives.
import { InputError, RunError } from "../../errors.js";
import type { Options } from "../../run/options.js";
import { byName, type Run } from "../../run/result.js";
import { simulate } from "../../run/simulate.js";
import type { Start } from "../../run/start.js";
import type { System } from "../../system.js";
import { hasTimedEvents } from "../drive.js";
import { identity, longest, type Rows } from "../linear/matrices.js";
import { rateName, tangentName, tangentSystem, withTangent } from "../tangent.js";

/** Unit multipliers move by the square root of the runs' error, so the runs are as exact as they can be. */
const TOLERANCE = 1e-16;
/** A share of a period that is more than the rounding of an event's time, and too little to show in the state. */
const JUST_AFTER = 2 ** -44;
/** Enough for the size of an oscillation, and a prime, so that they seldom keep time with it. */
const ENVELOPE_SAMPLES = 7;

/** The states along a stretch of the motion, evenly spaced in time and with both ends, and the rates there. */
export interface Arc {
  readonly states: Rows;
  readonly rates: Rows;
}

export interface Derivative {
  /** Of each variable at the end, by each at the start. */
  readonly matrix: Rows;
  /** The largest size of each entry on the way, in proportion to which it is rounded. */
  readonly envelope: Rows;
}

/** Thrown where a run fails or is stopped. */
export class Interrupted extends Error {}

/** States are lists in the order of the system's variables. */
export class Flow {
  private readonly tangents: System;

  /** A kick at the time 0 and one a period later are the same. With an `offset` in time, a period holds just one. */
  constructor(
    readonly system: System,
    private readonly parameters: Options["parameters"],
    private readonly offset = 0,
  ) {
    this.tangents = tangentSystem(system);
  }

  get hasImpacts(): boolean {
    return this.tangents.equations.conditions.events.some(({ set }) => set);
  }

  arc(state: readonly number[], from: number, until: number, intervals = 1): Arc {
    const { times, series } = this.run(
      state,
      state.map(() => 0),
      from,
      until,
      intervals,
    );
    const along = (names: readonly string[]): Rows => Array.from(times, (_, k) => names.map((name) => series[name][k]));
    return { states: along(this.system.variables), rates: along(this.system.variables.map(rateName)) };
  }

  derivative(state: readonly number[], from: number, until: number): Derivative {
    const names = this.system.variables.map(tangentName);
    const runs = identity(state.length).map((unit) => this.run(state, unit, from, until, ENVELOPE_SAMPLES));
    return {
      matrix: names.map((name) => runs.map((run) => run.state[name])),
      envelope: names.map((name) => runs.map(({ series }) => longest([...series[name]]))),
    };
  }

  private run(
    state: readonly number[],
    tangent: readonly number[],
    from: number,
    until: number,
    intervals: number,
  ): Run {
    const every = Math.abs(until - from) / intervals;
    const { system, parameters, offset } = this;
    const initial = withTangent(system, state, tangent);
    let run: Run;
    try {
      run = simulate(this.tangents, {
        from: from + offset,
        until: until + offset,
        every,
        parameters,
        initial,
        tolerance: TOLERANCE,
      });
    } catch (error) {
      throw error instanceof RunError || error instanceof InputError ? new Interrupted(error.message) : error;
    }
    if (run.status === "stopped") throw new Interrupted(`the event ${run.events.at(-1)!.name} stops it.`);
    return run;
  }
}

/** The flow at the parameters of a start. */
export function flowOf(system: System, start: Start, period: number): Flow {
  const parameters = byName(Object.keys(system.parameters), start.parameters);
  return new Flow(system, parameters, hasTimedEvents(system, start) ? JUST_AFTER * period : 0);
}

/** Undefined if a run is interrupted. */
export function attempt<T>(task: () => T): T | undefined {
  try {
    return task();
  } catch (error) {
    if (error instanceof Interrupted) return undefined;
    throw error;
  }
}
