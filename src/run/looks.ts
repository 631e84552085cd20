// Where to look at the gaps inside an adaptive step, so that none crosses zero twice between two looks. The gaps have
// their own series along the step's polynomial, in pieces as short as they need, and so never influence the step.
import type { Engine } from "../engine/engine.js";
import type { Adaptive } from "../methods/method.js";
import type { Action, Index, Parallel } from "../primitives.js";
import { turningPoints } from "../solvers/polynomial.js";
import { expand, firstBreak, FURTHEST, guardedReach, looksFor, newSeries } from "../solvers/series.js";
import { reachOf, type Series, variationOf } from "../solvers/series.js";
import type { Recurrences } from "../system.js";
import { GAP_TOLERANCE } from "./gaps.js";

/** The distance between pieces, as a share of the way so far. It carries the search past a pole or a break. */
const LEAP = 2 ** -40;
/** The longest piece where a gap is undefined, as a share of the step. */
const BLIND = 1 / 32;
/** By how much a piece shrinks when its series overflows. */
const RETREAT = 2 ** -16;
/** Each piece is first tried at this multiple of the last. */
const GROWTH = 2;

interface Piece {
  /** The step's polynomial. */
  readonly motion: Float64Array;
  readonly size: Index;
  readonly degree: Index;
  readonly series: Series;
  /** The piece's variable is 0 here, and grows by 1 in `unit`. */
  origin: number;
  unit: number;
}

/** @program */
export function expandPiece(piece: Piece): void {
  const { motion, size, degree, origin, series } = piece;
  const moved = series.motion;
  for (let i: Parallel = 0; i < (degree + 1) * size; i++) moved[i] = motion[i];
  // Horner's shift of the origin.
  for (let pass = 0; pass < degree; pass++) {
    for (let row = (degree - 1) * size; row >= pass * size; row -= size) {
      for (let i: Parallel = 0; i < size; i++) moved[i + row] += origin * moved[i + row + size];
    }
  }
  let scale = 1;
  for (let row = size; row < (degree + 1) * size; row += size) {
    scale *= piece.unit;
    for (let i: Parallel = 0; i < size; i++) moved[i + row] *= scale;
  }
  expand(series, 1);
}

/** The order of the gaps' series. Those of a linear gap end with the polynomial. */
export const gapOrder = ({ products }: Recurrences, { order, degree }: Adaptive): number =>
  products > 0 ? order : degree;

export class Looks {
  private readonly piece: Piece;
  private readonly expand: Action;

  constructor(engine: Engine, recurrences: Recurrences, adaptive: Adaptive, size: number) {
    const { motion, degree } = adaptive;
    const series = newSeries(engine, recurrences, engine.scratch(motion.length), gapOrder(recurrences, adaptive));
    this.piece = engine.record<Piece>({ motion, size, degree, series, origin: 0, unit: 1 });
    this.expand = engine.program({ expandPiece }, this.piece);
  }

  /** The values of τ in (0, end) to look at, in order. They are found as they are asked for, since a step may be vast. */
  *upTo(end: number): Generator<number, void> {
    const { piece } = this;
    const { series } = piece;
    for (let [origin, unit] = [0, end]; origin < end;) {
      [piece.origin, piece.unit] = [origin, unit];
      this.expand();
      const reach = this.reach(end / unit);
      if (reach === 0 && unit > LEAP * Math.max(origin, LEAP * end)) {
        unit *= RETREAT;
        continue;
      }
      const unbroken = Math.min(reach, (end - origin) / unit);
      // A break at the origin itself leaves the side unknown.
      const onBreak = series.table.subarray(series.outputs, series.outputs + series.breaks).includes(0);
      const length = onBreak && origin === 0 ? 0 : firstBreak(series, unbroken);
      for (const tau of this.turns(length)) if (origin + tau * unit < end) yield origin + tau * unit;
      if (length === (end - origin) / unit) return;
      // A gap may jump at a break, so both of its sides are looked at.
      if (length > 0 && length < unbroken) yield (origin + length * unit) * (1 - LEAP);
      origin = (origin + length * unit) * (1 + 2 * LEAP) || LEAP * end;
      if (origin < end) yield origin;
      unit = Math.min(end, GROWTH * Math.max(reach * unit, LEAP * origin));
    }
  }

  /** How far the piece's series hold, or 0 if they overflow. `whole` is the length of the step. */
  private reach(whole: number): number {
    const { series } = this.piece;
    const { table, floors, width, order, outputs, breaks } = series;
    // A gap that is linear in the state is a polynomial, and exact over the whole step.
    if (series.products === 0) return Infinity;
    const defined = table.subarray(0, outputs + breaks + series.guards).every(Number.isFinite);
    let reach = defined ? guardedReach(series, GAP_TOLERANCE) : Math.min(1, BLIND * whole);
    reach = Math.min(reach, whole) / Math.max(1, looksFor(series));
    for (let i = 0; i < outputs + breaks; i++) {
      const own = reachOf(table, floors, width, order, i, i + 1, GAP_TOLERANCE);
      if (defined || own > 0) reach = Math.min(reach, own);
    }
    return Math.min(reach, FURTHEST);
  }

  /** The turning points of the gaps that may reach zero in the piece. */
  private turns(length: number): number[] {
    const { series } = this.piece;
    const { table, width, order, outputs } = series;
    const points: number[] = [];
    for (let i = 0; i < outputs; i++) {
      if (!(variationOf(series, i, length) >= Math.abs(table[i]) / 2)) continue;
      const polynomial: number[] = [];
      for (let k = 0; k <= order; k++) polynomial.push(table[k * width + i]);
      points.push(...turningPoints(polynomial, length));
    }
    return points.sort((a, b) => a - b);
  }
}
