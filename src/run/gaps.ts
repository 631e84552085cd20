// The gaps of events and singularities in the quiet loop, which asks only whether anything may happen in a step.
import type { Engine } from "../engine/engine.js";
import type { Path } from "../methods/path.js";
import { type Action, type Index, some } from "../primitives.js";
import { expand, guardedReach, looksFor, type Series, staysClear } from "../solvers/series.js";
import type { Conditions, Kernel } from "../system.js";

export interface Gaps {
  readonly kernel: Kernel;
  readonly count: Index;
  /** At the start of the step, and at its end. */
  readonly values: Float64Array;
  readonly next: Float64Array;
  /** The sign that each gap last had: 0 on a boundary that it has not yet left. */
  readonly sides: Float64Array;
  /** A step is suspect if it changes a gap by more than the gap over this. */
  readonly caution: Float64Array;
  /** 1 if the step needs a closer look. */
  eventful: number;
}

export function newGaps(engine: Engine, { events, singularities, gaps }: Conditions): Gaps {
  const count = events.length + singularities.length;
  const [values, next, sides, caution] = [0, 1, 2, 3].map(() => engine.array(count));
  return engine.record<Gaps>({ kernel: engine.kernel(gaps), count, values, next, sides, caution, eventful: 0 });
}

export function lookAtEnd(gaps: Gaps, state: Float64Array): void {
  const { count, values, next, sides, caution } = gaps;
  let eventful = 0;
  if (count > 0) gaps.kernel(state, next);
  for (let i = 0; i < count; i++) {
    const clear = next[i] * sides[i] > caution[i] * Math.abs(next[i] - values[i]);
    eventful = clear || (next[i] === 0 && sides[i] === 0) ? eventful : 1;
  }
  gaps.eventful = eventful;
}

export function commitGaps(gaps: Gaps): void {
  const { count, values, next } = gaps;
  for (let i = 0; i < count; i++) values[i] = next[i];
}

/** The gaps' series along the polynomial of an adaptive step. */
export interface Follower {
  readonly path: Path;
  readonly gaps: Gaps;
  readonly series: Series;
  /** Writes the polynomial, if `traces` is 1. */
  readonly trace: Action;
  readonly traces: Index;
}

/** A gap's series only says where to look, so it needs few digits. */
export const GAP_TOLERANCE = 1e-9;
/** A gap is clear of zero if it keeps this share of itself, and its last terms are below the next share. */
const CLEAR = 0.01;
const GAP_TAIL = 1e-4;

/**
 * Marks the step as eventful unless the series show that no gap and none of their breaks comes near zero inside it.
 * @program
 */
export function followGaps(follower: Follower): void {
  const { path, gaps, series } = follower;
  const { table, width, order } = series;
  const tau = path.h / path.unit;
  if (follower.traces > 0) follower.trace();
  expand(series, 1);
  let clear = true;
  let tail = 0;
  if (series.products > 0) {
    clear = looksFor(series) === 0 && guardedReach(series, GAP_TOLERANCE) >= tau;
    tail = 1;
    for (let k = 1; k < order; k++) tail *= tau;
  }
  for (let i = 0; i < series.outputs + series.breaks; i++) {
    const last = (Math.abs(table[(order - 1) * width + i]) + Math.abs(table[order * width + i]) * tau) * tail;
    clear = clear && last <= GAP_TAIL * Math.abs(table[i]);
    if (some(clear)) clear = staysClear(series, i, tau, CLEAR) && clear;
  }
  gaps.eventful = clear ? gaps.eventful : 1;
}
