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
