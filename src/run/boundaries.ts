// How a state lies towards the boundaries of the events, where their indicators are zero, and what their formulas do
// there.
import type { Engine } from "../engine/engine.js";
import type { Path } from "../methods/path.js";
import { type Action, larger } from "../primitives.js";
import { expand, newSeries, type Series } from "../solvers/series.js";
import { vectors } from "../solvers/vectors.js";
import type { Equations, Kernel } from "../system.js";

/** Numbers within so many units in the last place are the same: times are one instant, and places one point. */
export const ULPS = 4;

export interface Contact {
  readonly value: number;
  /** In the direction of the run. */
  readonly rate: number;
  /** By how much the last digits of the state change the value. */
  readonly noise: number;
  /** The sign of the rate, or 0 if that is lost in rounding. */
  readonly heading: number;
}

/** Whether the boundary lies within rounding, or within the time `width`. */
export function isOn({ value, rate, noise }: Contact, width: number): boolean {
  return Math.abs(value) <= Math.max(noise, Math.abs(rate) * width);
}

interface Tangent {
  readonly field: Kernel;
  readonly indicators: Kernel;
  /** Its motion is the state, then the field. */
  readonly series: Series;
  readonly rates: Float64Array;
  readonly values: Float64Array;
  readonly path: Path;
}

/** @program */
export function expandTangent(tangent: Tangent): void {
  const { series, rates } = tangent;
  const { motion } = series;
  const { size } = tangent.path;
  tangent.indicators(motion, tangent.values);
  tangent.field(motion, rates);
  for (let i = 0; i < size; i++) motion[i + size] = rates[i];
  expand(series, 1);
}

export class Boundaries {
  private readonly tangent: Tangent;
  private readonly expand: Action;
  private readonly kernels: readonly { condition?: Kernel; set?: Kernel; span?: Kernel }[];
  private readonly changed: Float64Array;
  private readonly measures: Float64Array[];

  constructor(
    engine: Engine,
    { conditions, field, indicatorSeries }: Equations,
    private readonly path: Path,
  ) {
    this.tangent = engine.record<Tangent>({
      field: engine.kernel(field),
      indicators: engine.kernel(conditions.indicators),
      series: newSeries(engine, indicatorSeries, engine.scratch(2 * path.size), 1),
      rates: engine.scratch(path.size),
      values: engine.scratch(indicatorSeries.outputs),
      path,
    });
    this.expand = engine.program({ expandTangent }, this.tangent);
    this.kernels = conditions.events.map(({ condition, set, span }) => ({
      condition: condition && engine.kernel(condition),
      set: set && engine.kernel(set),
      span: span && engine.kernel(span),
    }));
    this.changed = engine.scratch(path.size);
    this.measures = vectors(3, 2 * indicatorSeries.outputs);
  }

  /** For each indicator. */
  contactsAt(state: Float64Array): Contact[] {
    const { size, direction } = this.path;
    const [here, ahead, behind] = this.measures;
    const count = here.length / 2;
    const noise = new Array<number>(2 * count).fill(0);
    this.measure(state, 0, 0, here);
    // These patterns move any two entries both together and apart. A jump shows on one side only, and is left out.
    for (let bit = 1; bit < 2 * size; bit *= 2) {
      this.measure(state, bit, ULPS * Number.EPSILON, ahead);
      this.measure(state, bit, -ULPS * Number.EPSILON, behind);
      for (let i = 0; i < noise.length; i++)
        noise[i] = larger(noise[i], Math.min(Math.abs(ahead[i] - here[i]), Math.abs(behind[i] - here[i])));
    }
    const contacts = [];
    for (let i = 0; i < count; i++) {
      const rate = Math.abs(here[count + i]) > noise[count + i] ? direction * here[count + i] : 0;
      contacts.push({ value: here[i], rate, noise: noise[i], heading: Math.sign(rate) });
    }
    return contacts;
  }

  /** Whether an event's `if` holds. */
  allows(event: number, state: Float64Array): boolean {
    return this.isPositive(this.kernels[event].condition, state);
  }

  /** False if the event's indicator can be seen, from its formula, to keep its sign. */
  canCross(event: number): boolean {
    return this.isPositive(this.kernels[event].span, this.path.state);
  }

  /** The state after an event's `set`. It is valid until the next call. */
  after(event: number, state: Float64Array): Float64Array {
    this.changed.set(state);
    this.kernels[event].set?.(state, this.changed);
    return this.changed;
  }

  /** Whether an event is a wall to a state that moves on from a side: it would stop it, or turn or put it back. */
  repels(event: number, state: Float64Array, side: number): boolean {
    if (!this.kernels[event].set || !this.allows(event, state)) return false;
    const [was, now] = [state, this.after(event, state)].map((each) => this.contactsAt(each)[event]);
    const isPutBack = now.value * side > Math.max(now.noise, Math.abs(was.value));
    return was.heading === -side && (now.heading !== -side || isPutBack);
  }

  private isPositive(kernel: Kernel | undefined, state: Float64Array): boolean {
    const { values } = this.tangent;
    return !kernel || (kernel(state, values), values[0] > 0);
  }

  /**
   * Writes the indicators and then their rates, at a state nudged by a share of itself: down where its index has the
   * bit.
   */
  private measure(state: Float64Array, bit: number, share: number, out: Float64Array): void {
    const { values, series } = this.tangent;
    const { motion, table, width } = series;
    for (let i = 0; i < state.length; i++) motion[i] = state[i] + (i & bit ? -share : share) * state[i];
    this.expand();
    for (let i = 0; i < values.length; i++) {
      out[i] = values[i];
      out[values.length + i] = table[width + i];
    }
  }
}
