// Drives generated Taylor recurrences, and says how far their series can be trusted. See Recurrences in system.ts.
import type { Engine } from "../engine/engine.js";
import { type Index, larger, type Parallel, smaller, some } from "../primitives.js";
import { exp, log, sign } from "../functions/elementary.js";
import { DEGREE, ORDER, PER_ORDER, type Recurrences, type SeriesKernel, SPEED, SUMS } from "../system.js";

export interface Series {
  readonly start: SeriesKernel;
  readonly next: SeriesKernel;
  readonly motion: Float64Array;
  readonly table: Float64Array;
  readonly cells: Float64Array;
  /** The part of each product's next sum that is known already. */
  readonly begun: Float64Array;
  /** Scratch for a polynomial. */
  readonly hull: Float64Array;
  /** For each column, the size below which it counts as 0. */
  readonly floors: Float64Array;
  /** The highest row of the table. */
  readonly order: Index;
  readonly width: Index;
  readonly outputs: Index;
  readonly breaks: Index;
  readonly guards: Index;
  readonly products: Index;
}

/** No series is trusted further than this many units of its variable. */
export const FURTHEST = 16;
/** Up to this degree, a series that looks flat is flat. Above it, a formula can hide a pulse, as sin(x)^100 does. */
const BLUNT_DEGREE = 12;
/** A pulse of degree n is about 1/√n as wide as the motion of its base. So many looks for each √n cannot miss it. */
const LOOKS_PER_WIDTH = 0.7;
const MOST_LOOKS = 1000;
/** A step spans several radians or e-foldings, so a column's first terms have its own size only at this share of it. */
const EARLY = 1 / 4;
/** The search for a break converges quadratically, but only linearly where the break touches zero. */
const MOST_ROUNDS = 100;

export function newSeries(engine: Engine, recurrences: Recurrences, motion: Float64Array, order: number): Series {
  const { width, outputs, breaks, guards, products } = recurrences;
  return engine.record<Series>({
    motion,
    order,
    width,
    outputs,
    breaks,
    guards,
    products,
    start: engine.kernel(recurrences.start),
    next: engine.kernel(recurrences.next),
    table: engine.scratch((order + 1) * width),
    cells: engine.scratch(recurrences.cells),
    begun: engine.scratch(products),
    hull: engine.scratch(order + 1),
    floors: engine.scratch(outputs + breaks + guards).fill(1e-280),
  });
}

/** Each product's sum over the orders 1 to k − 1. Reading is the bottleneck, so an even row also begins the next one's. */
function convolve(series: Series, k: Index): void {
  const { table, cells, begun, width, products } = series;
  const first = width - 2 * products;
  const second = k * width + width - products;
  const newest = (k - 1) * width;
  if (k === 1) for (let i: Parallel = 0; i < products; i++) cells[i + SUMS] = 0;
  if (k % 2 === 0) {
    for (let i: Parallel = 0; i < products; i++) {
      let later = table[second + i - width];
      let sum = table[first + i + width] * later;
      let next = 0;
      for (let row = 2 * width; row < k * width; row += width) {
        const factor = table[first + i + row];
        next += factor * later;
        later = table[second + i - row];
        sum += factor * later;
      }
      cells[i + SUMS] = sum;
      begun[i] = next;
    }
  }
  if (k % 2 === 1 && k > 1) {
    for (let i: Parallel = 0; i < products; i++) {
      const ends = table[first + i + width] * table[second + i - width];
      cells[i + SUMS] = begun[i] + ends + table[first + i + newest] * table[second + i - newest];
    }
  }
}

/** Fills row k from the rows below it. The motion is in units of time `unit`. */
export function completeRow(series: Series, k: Index, unit: number): void {
  const { motion, table, cells } = series;
  cells[SPEED] = unit / (k + 1);
  if (k === 0) series.start(motion, table, cells, 0);
  if (k > 0) {
    cells[ORDER] = k;
    cells[PER_ORDER] = 1 / k;
    if (series.products > 0) convolve(series, k);
    series.next(motion, table, cells, k);
  }
}

export function expand(series: Series, unit: number): void {
  for (let k = 0; k < series.order + 1; k++) completeRow(series, k, unit);
}

/**
 * The largest τ at which the last two terms of some columns are within the tolerance of each one's own scale, which is the
 * largest of its first three terms early in the step (after Jorba and Zou 2005). It is 0 if a coefficient is not finite.
 */
export function reachOf(
  rows: Float64Array,
  floors: Float64Array,
  width: Index,
  order: Index,
  from: Index,
  to: Index,
  tolerance: number,
): number {
  let worst = 1e-200;
  for (let i: Parallel = from; i < to; i++) {
    const leading = EARLY * larger(Math.abs(rows[i + width]), EARLY * Math.abs(rows[i + 2 * width]));
    const scale = larger(larger(floors[i], Math.abs(rows[i])), leading);
    const last = Math.abs(rows[i + order * width]) + Math.abs(rows[i + (order - 1) * width]);
    worst = larger(worst, last < Infinity ? last / scale : Infinity);
  }
  // The ratio goes with a power of τ between these two, and the cautious one is taken.
  const power = worst > tolerance ? order - 3 : order;
  return worst < 1e280 ? smaller(exp(log(tolerance / worst) / power), FURTHEST) : 0;
}

/** How far the series of the breaks and the guards hold, to half the digits of the tolerance. */
export function guardedReach(series: Series, tolerance: number): number {
  const { table, floors, width, order, outputs } = series;
  const last = outputs + series.breaks + series.guards;
  let reach = FURTHEST;
  if (last > outputs) reach = reachOf(table, floors, width, order, outputs, last, Math.sqrt(tolerance));
  return reach;
}

/** How many looks inside a step it takes to see every pulse that the series may hide. */
export function looksFor(series: Series): number {
  const degree = series.cells[DEGREE];
  return degree > BLUNT_DEGREE ? smaller(Math.floor(LOOKS_PER_WIDTH * Math.sqrt(degree)) + 1, MOST_LOOKS) : 0;
}

/** A bound on how much a column changes up to τ. */
export function variationOf(series: Series, column: Index, tau: number): number {
  const { table, width } = series;
  let bound = 0;
  for (let k = series.order; k >= 1; k--) bound = (bound + Math.abs(table[k * width + column])) * tau;
  return bound;
}

/** Whether a column keeps its sign, and more than a share of its first size, up to τ. It may say no wrongly, but not yes. */
export function staysClear(series: Series, column: Index, tau: number, share: number): boolean {
  const { table, hull, width, order } = series;
  const first = table[column];
  const variation = variationOf(series, column, tau);
  let clear = variation <= (1 - share) * Math.abs(first);
  // That bound is far too wide over several radians. A polynomial lies among its Bernstein coefficients.
  if (some(!clear)) {
    let weight = first < 0 ? -1 : 1;
    for (let k = 0; k < order + 1; k++) {
      hull[k] = weight * table[k * width + column];
      weight *= (tau * (k + 1)) / (order - k);
    }
    let least = hull[0];
    for (let left = order; left >= 1; left--) {
      for (let k = 0; k < left; k++) hull[k] += hull[k + 1];
      least = smaller(least, hull[0]);
    }
    clear = clear || least > share * Math.abs(first) + order * Number.EPSILON * variation;
  }
  return clear;
}

/**
 * The first zero of a column in (0, end), or else `end`. With a bound on the second derivative, a parabola lies between
 * the column and zero, and the search moves from one parabola's zero to the next, so it passes none.
 */
function firstZero(series: Series, column: Index, end: number): number {
  const { table, width, order } = series;
  const variation = variationOf(series, column, end);
  let searching = variation > 0 && variation >= Math.abs(table[column]);
  let zero = end;
  if (some(searching)) {
    let curvature = 0;
    for (let k = order; k >= 2; k--) curvature = curvature * end + k * (k - 1) * Math.abs(table[k * width + column]);
    curvature /= variation;
    // From a zero, the slope gives the side. Without one, the search starts a little way on.
    let side = table[column] === 0 ? sign(table[width + column]) : 0;
    let tau = table[column] === 0 && side === 0 ? 2 ** -30 * end : 0;
    let rounds = 0;
    while (some(searching)) {
      let value = 0;
      let slope = 0;
      for (let k = order; k >= 0; k--) {
        slope = slope * tau + value;
        value = value * tau + table[k * width + column];
      }
      side = side === 0 ? (value < 0 ? -1 : 1) : side;
      value = (side * value) / variation;
      slope = (side * slope) / variation;
      const root = Math.sqrt(slope * slope + 2 * curvature * value);
      const move = slope < 0 ? (2 * value) / (root - slope) : (root + slope) / curvature;
      rounds += 1;
      const found = searching && !((value > 0 || tau === 0) && move > Number.EPSILON * tau && rounds < MOST_ROUNDS);
      zero = found ? tau : zero;
      tau += move;
      searching = searching && !found && tau < end;
    }
  }
  return zero;
}

export function isOnBreak(series: Series): boolean {
  const { table, outputs } = series;
  let isOn = false;
  for (let i = outputs; i < outputs + series.breaks; i++) isOn = isOn || table[i] === 0;
  return isOn;
}

/** The first τ up to `end` at which a break is zero. */
export function firstBreak(series: Series, end: number): number {
  let tau = end;
  for (let i = 0; i < series.breaks; i++) tau = firstZero(series, series.outputs + i, tau);
  return tau;
}
