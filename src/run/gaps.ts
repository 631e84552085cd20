// The gaps of events and singularities in the quiet loop, which asks only whether anything may happen in a step.
import type { Engine } from "../engine/engine.js";
import type { Path } from "../methods/path.js";
import { type Action, type Index, larger, smaller, some } from "../primitives.js";
import { expand, guardedReach, looksFor, type Series, staysClear } from "../solvers/series.js";
import type { Conditions, Kernel } from "../system.js";

/** The size of the side of a gap that lies on its boundary, where rounding may give its value either sign. */
export const TOUCHING = 0.5;
/** Between equal steps a parabola dips by an eighth of its second difference, and the tip of a cone by a half. */
const DEEPEST_DIP = 2;
/** A gap that ends a step nearer to zero than this share of its change may be there, but for rounding. */
export const ALMOST = 2 ** -10;

export interface Gaps {
  readonly kernel: Kernel;
  readonly count: Index;
  /** At the start of the step, and at its end. */
  readonly values: Float64Array;
  readonly next: Float64Array;
  /** By how much each gap changed in the step before. */
  readonly changes: Float64Array;
  /** ±1 where a gap is clear of its boundary. On it, ±TOUCHING for the side to which it belongs, or 0 for neither. */
  readonly sides: Float64Array;
  /** A step is suspect if it changes a gap by more than the gap over this. */
  readonly caution: Float64Array;
  /** If not 0, the number of gaps whose values at the ends of the steps tell whether their series are needed. */
  readonly screened: Index;
  /** 1 if the step needs the series, and 1 if it needs a closer look. */
  suspect: number;
  eventful: number;
}

export function newGaps(engine: Engine, { events, singularities, gaps }: Conditions, adaptive: boolean): Gaps {
  const screened = adaptive || events.some(({ sharp }) => sharp) ? 0 : events.length;
  const count = events.length + singularities.length;
  const [values, next, changes, sides, caution] = [0, 1, 2, 3, 4].map(() => engine.array(count));
  return engine.record<Gaps>({
    kernel: engine.kernel(gaps),
    count,
    values,
    next,
    changes,
    sides,
    caution,
    screened,
    suspect: 0,
    eventful: 0,
  });
}

export function lookAtEnd(gaps: Gaps, state: Float64Array): void {
  const { count, screened, values, next, changes, sides, caution } = gaps;
  let eventful = 0;
  let suspect = screened === 0 ? 1 : 0;
  if (count > 0) gaps.kernel(state, next);
  for (let i = 0; i < count; i++) {
    const change = next[i] - values[i];
    const clear = next[i] * sides[i] > caution[i] * Math.abs(change);
    eventful = (Math.abs(sides[i]) === 1 ? clear : next[i] === 0) ? eventful : 1;
    if (i < screened) {
      const margin = DEEPEST_DIP * Math.abs(change - changes[i]) + ALMOST * Math.abs(change);
      suspect = smaller(Math.abs(values[i]), Math.abs(next[i])) < margin ? 1 : suspect;
    }
  }
  gaps.eventful = eventful;
  gaps.suspect = larger(suspect, eventful);
}

export function commitGaps(gaps: Gaps): void {
  const { count, values, next, changes } = gaps;
  for (let i = 0; i < count; i++) {
    changes[i] = next[i] - values[i];
    values[i] = next[i];
  }
}

/** The gaps' series along a polynomial that follows the step. */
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
 * Marks a suspect step as eventful unless no gap and none of their breaks comes near zero inside it.
 * @program
 */
export function followGaps(follower: Follower): void {
  const { path, gaps, series } = follower;
  const { table, width, order } = series;
  if (follower.traces > 0) follower.trace();
  const tau = path.h / path.unit;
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
  gaps.eventful = gaps.suspect > 0 && !clear ? 1 : gaps.eventful;
}
