// The places at which an expression may vanish, found from its form.
import { type Expr, factorsOf, type Graph, isCall, numberIn } from "../graph.js";
import { avoidsZero, keepsSign } from "../signs.js";
import { walk } from "../walk.js";
import type { Point } from "./expansion.js";

/** The zero of a sum of squares, or of anything else under a square root. */
export function centreOf(graph: Graph, radicand: Expr): Point {
  const [[weight, unknown], ...others] = graph
    .termsOf(radicand)
    .sort(([, a], [, b]) => Number(b.varies) - Number(a.varies));
  const value = graph.sum(others.map(([other, term]) => [-other / weight, term]));
  return {
    distance: graph.power(radicand, 1 / 2),
    unknown,
    value,
    weight: graph.number(1 / weight),
    radicand,
    degree: 2,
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

/** The zeros of c·x + d for a constant c, or of c·x² + d for numbers c and d. */
function solve(graph: Graph, expr: Expr): Point[] {
  const terms = graph.termsOf(graph.flatSum([[1, expr]]));
  for (const [i, [weight, term]] of terms.entries()) {
    const [first, second] = factorsOf(term).filter(([base]) => base.varies);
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
    if (base.kind === "name" && exponent === 1 && !walk([others]).includes(base)) return [where(graph, base, value)];
    if (base.kind === "name" && exponent === 2 && numberIn(value)! > 0) {
      return [1, -1].map((sign) => where(graph, base, graph.number(sign * Math.sqrt(numberIn(value)!))));
    }
    // As in r − 1, the unknown may be a whole formula.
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
  if (unit.kind === "call") return [];
  return keepsSign(unit, 1) ? [centreOf(graph, unit)] : solve(graph, unit);
}

/** Points at which it might vanish besides: where a name or a function's argument in it is 0, or that of a log is 1. */
export function suspectsOf(graph: Graph, expr: Expr): Point[] {
  return walk([expr], (part) => !part.varies).flatMap((part) => {
    if (part.kind === "name" || isCall(part, "abs")) return zerosOf(graph, part);
    if (part.kind === "product")
      return factorsOf(part).flatMap(([base, exponent]) => (exponent % 1 ? zerosOf(graph, base) : []));
    if (part.kind !== "call") return [];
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
  return walk([expr], (part) => !part.varies)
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
