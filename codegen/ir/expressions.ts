import { type Expr, type Factor, factorsOf, type Graph, type Term } from "../algebra/graph.js";
import { reserveHeap } from "../algebra/heap.js";
import { remember } from "../algebra/lists.js";
import { walk } from "../algebra/walk.js";
import { joinEarliestFirst, type Op, type Operations } from "./operations.js";
import { sharePairs } from "./pairs.js";

/** A factor whose operations are built once the products have agreed on what to share. */
type Piece = () => Op;

/** Past this exponent, Math.pow is more accurate than repeated squaring. */
const HIGHEST_SQUARED = 64;
/** What an expression takes while it is lowered. */
const BYTES_TO_LOWER = 900;

/**
 * Turns expressions into machine operations: sums and products into short trees, and powers into products of one
 * reciprocal and one square root. `wholePowers` keeps all but plain positive powers as single operations.
 */
export function lowerExpressions(graph: Graph, ops: Operations, roots: readonly Expr[], wholePowers = false): Op[] {
  const lowered = new Map<Expr, Op>();
  const pieces = new Map<string, Piece>();
  const piece = (key: string, make: Piece): Piece => remember(pieces, key, () => once(make));
  const multiply = (factors: readonly Op[]): Op =>
    joinEarliestFirst(
      factors,
      (op) => op.ready,
      (a, b) => ops.apply("*", a, b),
    );

  const piecesOfPower = ([base, exponent]: Factor): Piece[] => {
    const raise = (to: number, make: Piece): Piece => piece(`${base.id}^${to}`, make);
    const squared = Number.isInteger(2 * exponent) && Math.abs(exponent) <= HIGHEST_SQUARED;
    // The graph left a power of a product whole to keep it in range, and series would multiply it out again.
    const spreads =
      Number.isInteger(exponent) && exponent > 0 && base.kind !== "product" && graph.splitScale(base)[0] === 1;
    if (!squared || (wholePowers && base.varies && !spreads)) {
      return [raise(exponent, () => ops.apply("pow", opOf(base), ops.number(exponent)))];
    }
    const whole = Math.floor(exponent);
    const unit = (): Op => (whole > 0 ? opOf(base) : ops.apply("/", ops.number(1), opOf(base)));
    return [
      ...(whole === 0 ? [] : [raise(whole, () => ops.power(unit(), Math.abs(whole)))]),
      ...(whole === exponent ? [] : [raise(1 / 2, () => ops.apply("sqrt", opOf(base)))]),
    ];
  };

  const piecesOfTerm = ([weight, term]: Term): Piece[] => {
    const constant = factorsOf(term).filter(([base]) => !base.varies);
    const scale = Math.abs(weight) === 1 ? [] : [() => ops.number(Math.abs(weight))];
    const fixed = [...scale, ...constant.flatMap(piecesOfPower)];
    const key = `${Math.abs(weight)}*${constant.map(([base, exponent]) => `${base.id}^${exponent}`).join()}`;
    return [
      ...(fixed.length === 0 ? [] : [piece(key, () => multiply(fixed.map((make) => make())))]),
      ...factorsOf(term)
        .filter(([base]) => base.varies)
        .flatMap(piecesOfPower),
    ];
  };

  // Every product that will be needed: the terms of the sums, and those that stand alone.
  const order = walk(roots);
  reserveHeap(order.length, BYTES_TO_LOWER);
  const alone = [...roots, ...order.flatMap((expr) => (expr.kind === "sum" ? [] : expr.args))];
  const isBare = ([weight, term]: Term): boolean => Math.abs(weight) === 1 && term.kind !== "product";
  const keyOf = ([weight, term]: Term): string => `${Math.abs(weight)}*${term.id}`;
  const terms = new Map<string, Term>();
  for (const expr of [
    ...order.filter(({ kind }) => kind === "sum"),
    ...alone.filter(({ kind }) => kind === "product"),
  ]) {
    for (const term of graph.termsOf(expr)) if (!isBare(term)) terms.set(keyOf(term), term);
  }
  const shared = sharePairs([...terms.values()].map(piecesOfTerm), (a, b) => once(() => ops.apply("*", a(), b())));
  const recipes = new Map([...terms.keys()].map((key, i) => [key, shared[i]]));

  const magnitudeOf = (term: Term): Op =>
    isBare(term) ? opOf(term[1]) : multiply(recipes.get(keyOf(term))!.map((make) => make()));
  const opOf = (expr: Expr): Op => remember(lowered, expr, () => lower(expr));

  function lower(expr: Expr): Op {
    if (expr.kind === "name") return ops.read(expr);
    if (expr.kind === "call") return ops.apply(expr.callee, ...expr.args.map(opOf));
    if (expr.kind === "product") return magnitudeOf([1, expr]);
    if (expr.args.length === 0) return ops.number(expr.constant);
    const { op, negative } = joinEarliestFirst(
      graph.termsOf(expr).map((term) => ({ op: magnitudeOf(term), negative: term[0] < 0 })),
      ({ op }) => op.ready,
      (a, b) =>
        a.negative === b.negative
          ? { op: ops.apply("+", a.op, b.op), negative: a.negative }
          : { op: a.negative ? ops.apply("-", b.op, a.op) : ops.apply("-", a.op, b.op), negative: false },
    );
    return negative ? ops.apply("negate", op) : op;
  }

  // Operands first, so that the recursion above stays shallow.
  for (const expr of order) if (expr.kind !== "product") opOf(expr);
  return roots.map(opOf);
}

function once(make: Piece): Piece {
  let op: Op | undefined;
  return () => (op ??= make());
}
