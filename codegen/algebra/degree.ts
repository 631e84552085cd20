import type { Expr, Name } from "./graph.js";
import { walk } from "./walk.js";

/** The degree of the terms as a polynomial in some variables; Infinity if they are not one. */
export function degree(terms: readonly Expr[], variables: ReadonlySet<Name>): number {
  const degrees = new Map<Expr, number>();
  for (const expr of walk(terms)) {
    const inner = expr.args.map((arg) => degrees.get(arg)!);
    const raised = (power: number, i: number): number =>
      inner[i] === 0 ? 0 : Number.isInteger(power) && power > 0 ? power * inner[i] : Infinity;
    if (expr.kind === "name") degrees.set(expr, Number(variables.has(expr)));
    else if (expr.kind === "sum")
      degrees.set(
        expr,
        inner.reduce((a, b) => Math.max(a, b), 0),
      );
    else if (expr.kind === "product")
      degrees.set(
        expr,
        expr.exponents.map(raised).reduce((a, b) => a + b),
      );
    else degrees.set(expr, inner.some((d) => d > 0) ? Infinity : 0);
  }
  return terms.reduce((highest, term) => Math.max(highest, degrees.get(term)!), 0);
}

/** For each part of an expression, the k for which scaling the variables by s scales it by sᵏ. NaN if there is none. */
export function homogeneities(root: Expr, variables: ReadonlySet<Name>): Map<Expr, number> {
  const degrees = new Map<Expr, number>();
  const degreeOf = (expr: Expr, inner: readonly number[]): number => {
    if (expr.kind === "name") return Number(variables.has(expr));
    if (expr.kind === "product") return inner.reduce((sum, k, i) => sum + k * expr.exponents[i], 0);
    const common = expr.kind === "sum" && expr.constant === 0 ? (inner[0] ?? 0) : 0;
    return inner.every((k) => k === common) ? common : NaN;
  };
  for (const expr of walk([root]))
    degrees.set(
      expr,
      degreeOf(
        expr,
        expr.args.map((arg) => degrees.get(arg)!),
      ),
    );
  return degrees;
}
