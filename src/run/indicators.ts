// The indicators of events and singularities in the quiet loop, which asks only whether anything may happen in a step.
import type { Engine } from "../engine/engine.js";
import type { Path } from "../methods/path.js";
import { type Action, type Index, larger, smaller, some } from "../primitives.js";
import { expand, guardedReach, looksFor, type Series, staysClear } from "../solvers/series.js";
import type { Conditions, Kernel } from "../system.js";

/** The size of the side of an indicator that lies on its boundary, where rounding may give its value either sign. */
export const TOUCHING = 0.5;
/** Between equal steps a parabola dips by an eighth of its second difference, and the tip of a cone by a half. */
const DEEPEST_DIP = 2;
/** An indicator that ends a step nearer to zero than this share of its change may be there, but for rounding. */
export const ALMOST = 2 ** -10;

export interface Indicators {
  readonly kernel: Kernel;
  readonly count: Index;
  /** At the start of the step, and at its end. */
  readonly values: Float64Array;
  readonly next: Float64Array;
  /** By how much each indicator changed in the step before. */
  readonly changes: Float64Array;
  /**
   * ±1 where an indicator is clear of its boundary. On it, ±TOUCHING for the side to which it belongs, or 0 for
   * neither.
   */
  readonly sides: Float64Array;
  /** A step is suspect if it changes an indicator by more than the indicator over this. */
  readonly caution: Float64Array;
  /** If not 0, the number of indicators whose values at the ends of the steps tell whether their series are needed. */
  readonly screened: Index;
  /** 1 if the step needs the series, and 1 if it needs a closer look. */
  suspect: number;
  eventful: number;
}

export function newIndicators(
  engine: Engine,
  { events, singularities, indicators }: Conditions,
  adaptive: boolean,
): Indicators {
  const screened = adaptive || events.some(({ sharp }) => sharp) ? 0 : events.length;
  const count = events.length + singularities.length;
  const [values, next, changes, sides, caution] = [0, 1, 2, 3, 4].map(() => engine.array(count));
  return engine.record<Indicators>({
    kernel: engine.kernel(indicators),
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

export function lookAtEnd(indicators: Indicators, state: Float64Array): void {
  const { count, screened, values, next, changes, sides, caution } = indicators;
  let eventful = 0;
  let suspect = screened === 0 ? 1 : 0;
  if (count > 0) indicators.kernel(state, next);
  for (let i = 0; i < count; i++) {
    const change = next[i] - values[i];
    const clear = next[i] * sides[i] > caution[i] * Math.abs(change);
    eventful = (Math.abs(sides[i]) === 1 ? clear : next[i] === 0) ? eventful : 1;
    if (i < screened) {
      const margin = DEEPEST_DIP * Math.abs(change - changes[i]) + ALMOST * Math.abs(change);
      suspect = smaller(Math.abs(values[i]), Math.abs(next[i])) < margin ? 1 : suspect;
    }
  }
  indicators.eventful = eventful;
  indicators.suspect = larger(suspect, eventful);
}

export function commitIndicators(indicators: Indicators): void {
  const { count, values, next, changes } = indicators;
  for (let i = 0; i < count; i++) {
    changes[i] = next[i] - values[i];
    values[i] = next[i];
  }
}

/** The indicators' series along a polynomial that follows the step. */
export interface Follower {
  readonly path: Path;
  readonly indicators: Indicators;
  readonly series: Series;
  /** Writes the polynomial, if `traces` is 1. */
  readonly trace: Action;
  readonly traces: Index;
}

/** An indicator's series only says where to look, so it needs few digits. */
export const INDICATOR_TOLERANCE = 1e-9;
/** An indicator is clear of zero if it keeps this share of itself, and its last terms are below the next share. */
const CLEAR = 0.01;
const INDICATOR_TAIL = 1e-4;

/**
 * Marks a suspect step as eventful unless no indicator and none of their breaks comes near zero inside it.
 * @program
 */
export function followIndicators(follower: Follower): void {
  const { path, indicators, series } = follower;
  const { table, width, order } = series;
  if (follower.traces > 0) follower.trace();
  const tau = path.h / path.unit;
  expand(series, 1);
  let clear = true;
  let tail = 0;
  if (series.products > 0) {
    clear = looksFor(series) === 0 && guardedReach(series, INDICATOR_TOLERANCE) >= tau;
    tail = 1;
    for (let k = 1; k < order; k++) tail *= tau;
  }
  for (let i = 0; i < series.outputs + series.breaks; i++) {
    const last = (Math.abs(table[(order - 1) * width + i]) + Math.abs(table[order * width + i]) * tau) * tail;
    clear = clear && last <= INDICATOR_TAIL * Math.abs(table[i]);
    if (some(clear)) clear = staysClear(series, i, tau, CLEAR) && clear;
  }
  indicators.eventful = indicators.suspect > 0 && !clear ? 1 : indicators.eventful;
}
