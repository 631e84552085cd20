import { type Expr, factorsOf, type Graph, isCall } from "./graph.js";

/** A deeper look rarely settles the matter, and the graph may be very deep. */
const DEEPEST = 6;

/** Whether the form of an expression shows that `sign` times it is never negative. A false answer proves nothing. */
export function keepsSign(expr: Expr, sign: number, depth = DEEPEST): boolean {
  if (depth === 0) return false;
  if (expr.kind === "sum") {
    const kept = (term: Expr, i: number): boolean => keepsSign(term, sign * Math.sign(expr.weights[i]), depth - 1);
    return sign * expr.constant >= 0 && expr.args.every(kept);
  }
  if (sign < 0 || expr.kind === "name") return false;
  if (expr.kind === "call") return ["exp", "abs", "cosh", "sech"].includes(expr.callee);
  return factorsOf(expr).every(([base, exponent]) => Math.abs(exponent % 2) !== 1 || keepsSign(base, 1, depth - 1));
}

/** Whether the form of an expression shows that it is never 0. A parameter counts as not 0. */
export function avoidsZero(expr: Expr): boolean {
  if (!expr.varies || isCall(expr, "exp") || isCall(expr, "cosh") || isCall(expr, "sech")) return true;
  if (expr.kind === "product") return expr.args.every(avoidsZero);
  if (expr.kind !== "sum" || !(keepsSign(expr, 1) || keepsSign(expr, -1))) return false;
  return expr.constant !== 0 || expr.args.some(avoidsZero);
}

/** A root of a positive number times even powers, such as m·c² of m²·c⁴. Its sign is not known. */
export function squareRoot(graph: Graph, expr: Expr): Expr | undefined {
  const [weight, unit] = graph.splitScale(expr);
  const factors = factorsOf(unit);
  if (!(weight > 0) || factors.some(([, exponent]) => exponent % 2 !== 0)) return undefined;
  return graph.scale(Math.sqrt(weight), graph.product(factors.map(([base, exponent]) => [base, exponent / 2])));
}
