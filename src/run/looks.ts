// Where to look at the indicators inside a step, so that none crosses zero twice between two looks. The indicators have
// their own series along the step's polynomial, in pieces as short as they need, and so never influence the step.
import type { Engine } from "../engine/engine.js";
import type { Polynomial } from "../methods/method.js";
import type { Action } from "../primitives.js";
import { turningPoints } from "../solvers/polynomial.js";
import { FURTHEST, newSeries, staysClear } from "../solvers/series.js";
import type { Recurrences } from "../system.js";
import { BLIND, KEPT, type Piece, planPiece } from "./pieces.js";

/** The distance between pieces, as a share of the way so far. It carries the search past a pole or a break. */
const LEAP = 2 ** -40;
/** Where the series are of no use, as when a formula has lost its digits, each leap is so much longer than the last. */
const HASTE = 1 + 1 / 16;
/** Over less than this share of the run so far, a formula's rounding can outweigh its change, and is not checked. */
const GRAINY = 2 ** -26;
/** By how much a piece shrinks when its series overflows. */
const RETREAT = 2 ** -16;
/** Each piece is first tried at this multiple of the last. */
const GROWTH = 2;
/** The polynomial places a break only roughly. So that a jump there hides no zero, looks close in by these shares. */
const LADDER = [2 ** -6, 2 ** -12, 2 ** -20];

/** The order of the indicators' series. Those of a linear indicator end with the polynomial. */
export const indicatorOrder = ({ products }: Recurrences, { order, degree }: Polynomial): number =>
  products > 0 ? order : degree;

export class Looks {
  private readonly piece: Piece;
  private readonly plan: Action;

  constructor(engine: Engine, recurrences: Recurrences, polynomial: Polynomial, size: number) {
    const { motion, degree } = polynomial;
    const [series, point] = [indicatorOrder(recurrences, polynomial), 0].map((order) =>
      newSeries(engine, recurrences, engine.scratch((Math.max(order, degree) + 1) * size), order),
    );
    const numbers = { end: 1, origin: 0, unit: 1, shortest: 0, reach: 0, length: 0, looks: 0, near: 0 };
    this.piece = engine.record<Piece>({ motion, size, degree, series, point, ...numbers });
    this.plan = engine.program({ planPiece }, this.piece);
  }

  /**
   * The values of τ in (0, end) to look at, in order, in a step that begins when the run has lasted for the τ of `age`.
   * They are found as they are asked for, since a step may be vast.
   */
  *upTo(end: number, age: number): Generator<number, void> {
    const { piece } = this;
    piece.end = end;
    for (let origin = 0, unit = end, leap = 0, fromBreak = false; origin < end;) {
      const shortest = Math.max(LEAP * origin, LEAP * LEAP * end, leap);
      piece.origin = origin;
      piece.unit = unit;
      piece.shortest = Math.max(shortest, GRAINY * (age + origin)) / unit;
      this.plan();
      const { reach, looks } = piece;
      if (reach === 0 && unit > shortest) {
        unit *= RETREAT;
        continue;
      }
      // A break at the origin itself leaves the side unknown.
      const length = origin === 0 && this.isOnBreak() ? 0 : piece.length;
      const isLast = length === (end - origin) / unit;
      const toBreak = !isLast && length > 0 && length < reach;
      const points = piece.near > 0 || looks > 0 ? this.turns(length) : [];
      if (piece.near > 0 && fromBreak) points.push(...LADDER.map((share) => share * length));
      if (piece.near > 0 && toBreak) points.push(...LADDER.map((share) => (1 - share) * length));
      for (const tau of points.sort((a, b) => a - b)) if (origin + tau * unit < end) yield origin + tau * unit;
      if (isLast) return;
      // An indicator may jump at a break, so both of its sides are looked at.
      if (toBreak) yield (origin + length * unit) * (1 - LEAP);
      fromBreak = toBreak;
      const isStuck = reach * unit <= shortest;
      leap = isStuck ? Math.min(HASTE * shortest, BLIND * end) : leap / HASTE;
      origin = (origin + (isStuck ? leap : length * unit)) * (1 + 2 * LEAP) || LEAP * end;
      if (origin < end) yield origin;
      // No reach exceeds FURTHEST units, so many looks need a unit of many pieces.
      const pieces = Math.max(1, (GROWTH * looks) / FURTHEST);
      unit = Math.min(end, GROWTH * Math.max(pieces * reach * unit, shortest));
    }
  }

  private isOnBreak(): boolean {
    const { table, outputs, breaks } = this.piece.series;
    return breaks > 0 && table.subarray(outputs, outputs + breaks).includes(0);
  }

  /**
   * The turning points of the indicators that may reach zero in the piece, and those of the guards if a pulse may hide
   * there.
   */
  private turns(length: number): number[] {
    const { series, looks } = this.piece;
    const { table, width, order, outputs, breaks, guards } = series;
    const points: number[] = [];
    const add = (column: number): void => {
      const polynomial: number[] = [];
      for (let k = 0; k <= order; k++) polynomial.push(table[k * width + column]);
      points.push(...turningPoints(polynomial, length));
    };
    for (let i = 0; i < outputs; i++) if (!staysClear(series, i, length, KEPT)) add(i);
    if (looks > 0) for (let i = 0; i < guards; i++) add(outputs + breaks + i);
    return points;
  }
}
