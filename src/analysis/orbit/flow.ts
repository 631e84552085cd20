// The map that takes a state to a later one, with its derivatives.
import { Integrator } from "../../run/integrator.js";
import { reportOf } from "../../run/report.js";
import type { Start } from "../../run/start.js";
import type { Kernel, System } from "../../system.js";
import { hasTimedEvents } from "../drive.js";
import { identity, longest, type Rows, transposed, zeros } from "../linear/matrices.js";
import { apart, joined, shownField, tangentSystem } from "../tangent.js";

/** Unit multipliers move by the square root of the runs' error, so the runs are as exact as they can be. */
const HOW = { method: "taylor", tolerance: 1e-16 } as const;
/** A share of a period that is more than the rounding of an event's time, and too little to show in the state. */
const JUST_AFTER = 2 ** -44;
/** Enough for the size of an oscillation, and a prime, so that they seldom keep time with it. */
const ENVELOPE_SAMPLES = 7;

export interface Derivative {
  /** Of each variable at the end, by each at the start. */
  readonly matrix: Rows;
  /** The largest size of each entry on the way, in proportion to which it is rounded. */
  readonly envelope: Rows;
}

/** Thrown where a run fails or is stopped. */
export class Interrupted extends Error {}

/** States are lists of the variables that users see. */
export class Flow {
  readonly ratesAt: (state: readonly number[], t: number) => number[];
  private readonly integrator: Integrator;
  private readonly toMomenta: Kernel | undefined;
  /** A kick at the time 0 and one a period later are the same. With an offset in time, a period holds just one. */
  private readonly offset: number;

  /** At the parameters of a start. */
  constructor(system: System, start: Start, period: number) {
    const tangents = tangentSystem(system);
    this.integrator = Integrator.on(tangents, HOW, start.parameters);
    this.toMomenta = tangents.equations.legendre?.toMomenta(start.parameters);
    this.ratesAt = shownField(system, start.parameters);
    this.offset = hasTimedEvents(system, start) ? JUST_AFTER * period : 0;
  }

  get hasImpacts(): boolean {
    return this.integrator.system.equations.conditions.events.some(({ set }) => set);
  }

  /** The states along a stretch of the motion, evenly spaced in time and with both ends. */
  arc(state: readonly number[], from: number, until: number, intervals = 1): Rows {
    return this.run(state, zeros(state.length), from, until, intervals).map((point) => point.state);
  }

  end(state: readonly number[], from: number, until: number): readonly number[] {
    return this.arc(state, from, until)[1];
  }

  derivative(state: readonly number[], from: number, until: number): Derivative {
    const columns = identity(state.length).map((unit) =>
      this.run(state, unit, from, until, ENVELOPE_SAMPLES).map((point) => point.tangent),
    );
    return {
      matrix: transposed(columns.map((samples) => samples.at(-1)!)),
      envelope: transposed(columns.map((samples) => transposed(samples).map(longest))),
    };
  }

  private run(
    state: readonly number[],
    tangent: readonly number[],
    from: number,
    until: number,
    intervals: number,
  ): ReturnType<typeof apart>[] {
    const { integrator, offset } = this;
    const start = joined(integrator.system, state, tangent, from + offset);
    this.toMomenta?.(start.slice(), start);
    if (!integrator.start(start)) throw new Interrupted("it leaves the model's domain.");
    integrator.horizon = until + offset;
    const later = Array.from({ length: intervals }, (_, k) => {
      integrator.advanceTo(until + offset - ((until - from) * (intervals - 1 - k)) / intervals);
      const { status, cause } = integrator.log;
      if (status === "running") return apart(integrator.system, integrator.shown(integrator.present));
      throw new Interrupted(reportOf(integrator).failure ?? `the event ${cause} stops it.`);
    });
    return [{ state: [...state], tangent: [...tangent] }, ...later];
  }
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
