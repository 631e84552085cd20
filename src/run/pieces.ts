// The indicators' series on one piece of a step's polynomial, and how far they can be trusted.
import { type Index, larger, type Parallel, smaller, some } from "../primitives.js";
import { expand, firstBreak, FURTHEST, guardedReach, looksFor } from "../solvers/series.js";
import { reachOf, type Series, staysClear, variationOf } from "../solvers/series.js";
import { INDICATOR_TOLERANCE } from "./indicators.js";

/** The longest piece where an indicator is undefined, as a share of the step. */
export const BLIND = 1 / 32;
/** A turning point needs half the digits of the value there. */
const OWN_TOLERANCE = 1e-7;
/**
 * At the end of a piece, each series must have its function's value to this share. That is well above a guard's tail.
 */
const MISMATCH = 2e-4;
/** A piece is checked at this share of its length, before any break at its end. */
const JUST_SHORT = 1 - 2 ** -10;
/** An indicator that keeps this share of itself has no zero in the piece, whatever the error of its series. */
export const KEPT = 1 / 2;

export interface Piece {
  /** The step's polynomial, and the value of its variable at which the step ends. */
  readonly motion: Float64Array;
  readonly size: Index;
  readonly degree: Index;
  end: number;
  readonly series: Series;
  /** A series of order 0, for the true values at a point. */
  readonly point: Series;
  /** The piece's variable τ is 0 here, and grows by 1 in `unit`. No check cuts a piece below the τ of `shortest`. */
  origin: number;
  unit: number;
  shortest: number;
  /** The results: how far in τ the series hold, or 0 if they overflow; and how far the piece goes, up to a break. */
  reach: number;
  length: number;
  /** The looks that a pulse may need within the guards' reach, and 1 if an indicator may come near zero. */
  looks: number;
  near: number;
}

/**
 * Moves the polynomial's origin by Horner's scheme, for the rows that the series reads, and expands the series there.
 */
function expandAt(piece: Piece, series: Series, origin: number): void {
  const { motion, size, degree } = piece;
  const moved = series.motion;
  const passes: Index = series.order < degree ? series.order + 1 : degree;
  for (let i: Parallel = 0; i < (degree + 1) * size; i++) moved[i] = motion[i];
  for (let pass = 0; pass < passes; pass++) {
    for (let row = (degree - 1) * size; row >= pass * size; row -= size) {
      for (let i: Parallel = 0; i < size; i++) moved[i + row] += origin * moved[i + row + size];
    }
  }
  let scale = 1;
  for (let row = size; row < (passes + 1) * size; row += size) {
    scale *= piece.unit;
    for (let i: Parallel = 0; i < size; i++) moved[i + row] *= scale;
  }
  expand(series, 1);
}

/** How far the series hold by their last terms. */
function reachOfPiece(piece: Piece): number {
  const { series } = piece;
  const { table, floors, width, order } = series;
  const watched = series.outputs + series.breaks;
  const whole = piece.end / piece.unit;
  let defined = true;
  for (let i = 0; i < watched + series.guards; i++) defined = defined && Math.abs(table[i]) < Infinity;
  const guarded = guardedReach(series, INDICATOR_TOLERANCE);
  let reach = smaller(defined ? guarded : smaller(1, BLIND * whole), whole) / larger(1, piece.looks);
  for (let i = 0; i < watched; i++) {
    const own = reachOf(table, floors, width, order, i, i + 1, OWN_TOLERANCE);
    reach = defined || own > 0 ? smaller(reach, own) : reach;
  }
  return smaller(reach, FURTHEST);
}

/** Whether the series still give the true values at τ. Their last terms cannot show that if they vanish. */
function holdsAt(piece: Piece, tau: number): boolean {
  const { series, point } = piece;
  const { table, floors, width, order } = series;
  const truth = point.table;
  expandAt(piece, point, piece.origin + tau * piece.unit);
  let fails = false;
  for (let i = 0; i < series.outputs + series.breaks + series.guards; i++) {
    let value = 0;
    for (let k = order; k >= 0; k--) value = value * tau + table[k * width + i];
    const scale = Math.abs(table[i]) + variationOf(series, i, tau) + floors[i];
    fails = fails || Math.abs(value - truth[i]) > MISMATCH * scale;
  }
  return !fails;
}

/** @program */
export function planPiece(piece: Piece): void {
  const { series, shortest } = piece;
  expandAt(piece, series, piece.origin);
  piece.looks = looksFor(series);
  // An indicator that is linear in the state is a polynomial, and exact over the whole step.
  let reach = Infinity;
  if (series.products > 0) reach = reachOfPiece(piece);
  let length = firstBreak(series, smaller(reach, (piece.end - piece.origin) / piece.unit));
  let unproved = reach < Infinity && length > shortest;
  while (some(unproved)) {
    const holds = holdsAt(piece, JUST_SHORT * length);
    unproved = unproved && !holds;
    length = unproved ? length / 2 : length;
    reach = unproved ? length : reach;
    unproved = unproved && length > shortest;
  }
  let clear = true;
  for (let i = 0; i < series.outputs; i++) clear = staysClear(series, i, length, KEPT) && clear;
  piece.reach = reach;
  piece.length = length;
  piece.near = clear ? 0 : 1;
}
