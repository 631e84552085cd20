// The places at which an expression may vanish, found from its form.
import { type Expr, factorsOf, type Graph, isCall } from "../graph.js";
import { isEntry, isIndexed } from "../indexed.js";
import { avoidsZero, keepsSign, squareRoot } from "../signs.js";
import { walk } from "../walk.js";
import type { Point } from "./expansion.js";

export const isUnknown = (expr: Expr): boolean => expr.kind === "name" || isEntry(expr);

/** The parts that vary, with each entry of an array and each sum over an index taken as a whole. */
export function partsOf(expr: Expr): Expr[] {
  const wholes: Expr[] = [];
  return [...walk([expr], (part) => !part.varies || (isIndexed(part) && wholes.push(part) > 0)), ...wholes];
}

/** The zero of anything, solved for its deepest term, which no other contains: of the expression itself, or with degree 2 of its square root. */
export function zeroOf(graph: Graph, expr: Expr, degree: 1 | 2): Point {
  const [[weight, unknown], ...others] = graph
    .termsOf(expr)
    .sort(([, a], [, b]) => Number(b.varies) - Number(a.varies) || b.depth - a.depth);
  const value = graph.sum(others.map(([other, term]) => [-other / weight, term]));
  const radicand = degree === 2 ? expr : undefined;
  return {
    distance: graph.power(expr, 1 / degree),
    unknown,
    value,
    weight: graph.number(1 / weight),
    radicand,
    degree,
  };
}

function where(graph: Graph, unknown: Expr, value: Expr): Point {
  return {
    distance: graph.flatSum([
      [1, unknown],
      [-1, value],
    ]),
    unknown,
    value,
    weight: graph.one,
    degree: 1,
  };
}

/** The zeros of c·x + d or of c·x² − c·a², for a constant c. Where nothing varies, x is a parameter. */
export function solve(graph: Graph, expr: Expr): Point[] {
  const terms = graph.termsOf(graph.flatSum([[1, expr]]));
  for (const [i, [weight, term]] of terms.entries()) {
    const [first, second] = factorsOf(term).filter(([base]) => base.varies === expr.varies);
    if (!first || second) continue;
    const [base, exponent] = first;
    const others = graph.sum(terms.toSpliced(i, 1));
    const value = graph.divide(
      others,
      graph.product([
        [graph.number(-weight), 1],
        [term, 1],
        [base, -exponent],
      ]),
    );
    const isAlone = isUnknown(base) && !walk([others]).includes(base);
    if (isAlone && exponent === 1) return [where(graph, base, value)];
    const root = isAlone && exponent === 2 && squareRoot(graph, value);
    if (root) return [1, -1].map((sign) => where(graph, base, graph.scale(sign, root)));
    // As in 2·(x − 1), the unknown may be inside a sum.
    if (terms.length === 2 && !others.varies && exponent === 1 && base.kind === "sum")
      return solve(graph, graph.subtract(base, value));
  }
  return [];
}

/** Points at which an expression is sure to vanish. */
export function zerosOf(graph: Graph, expr: Expr): Point[] {
  if (avoidsZero(expr)) return [];
  const [, unit] = graph.splitScale(expr);
  if (unit.kind === "product") {
    return factorsOf(unit).flatMap(([base, exponent]) => (exponent > 0 ? zerosOf(graph, base) : []));
  }
  if (isCall(unit, "abs")) return [{ ...where(graph, unit, graph.zero), radicand: unit.args[0] }];
  if (unit.kind === "call") return [zeroOf(graph, unit, 1)];
  if (keepsSign(unit, 1)) return [zeroOf(graph, unit, 2)];
  const solved = solve(graph, unit);
  return solved.length > 0 ? solved : [zeroOf(graph, unit, 1)];
}

/**
 * Points at which it might vanish besides: where a name or a function's argument in it is 0, where that of a log is 1,
 * and in a formula without functions where a name is ±1.
 */
export function suspectsOf(graph: Graph, expr: Expr): Point[] {
  const parts = partsOf(expr);
  const values = parts.every((part) => part.kind !== "call" || isUnknown(part)) ? [0, 1, -1] : [0];
  return parts.flatMap((part) => {
    if (isUnknown(part)) return values.map((value) => where(graph, part, graph.number(value)));
    if (isCall(part, "abs")) return zerosOf(graph, part);
    if (part.kind === "product")
      return factorsOf(part).flatMap(([base, exponent]) => (exponent % 1 && base.varies ? zeroOf(graph, base, 2) : []));
    if (part.kind !== "call" || isIndexed(part)) return [];
    const argument = part.args.at(-1)!;
    return zerosOf(
      graph,
      part.callee === "log"
        ? graph.flatSum([
            [1, argument],
            [-1, graph.one],
          ])
        : argument,
    );
  });
}

/** A point from each row of zeros that a sine, cosine or tangent in the expression may give it. */
export function recurringIn(graph: Graph, expr: Expr): Point[] {
  return partsOf(expr)
    .filter((part) => isCall(part, "sin") || isCall(part, "cos") || isCall(part, "tan"))
    .flatMap(({ args: [angle] }) => {
      const rows: [first: number, vanishing: Expr][] = [
        [Math.PI / 2, graph.call("cos", angle)],
        [Math.PI, graph.call("sin", angle)],
        [2 * Math.PI, graph.call("sin", graph.scale(1 / 2, angle))],
      ];
      return rows.flatMap(([first, vanishing]) => {
        const beyondZero = graph.subtract(graph.power(angle, 2), graph.one);
        const recurrence = graph.select(beyondZero, graph.call("abs", vanishing), graph.one);
        return solve(graph, graph.subtract(angle, graph.number(first))).map((point) => ({ ...point, recurrence }));
      });
    });
}
