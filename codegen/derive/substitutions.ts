import type { Expr, Name } from "../algebra/graph.js";
import { walk } from "../algebra/walk.js";

/** A longer chain is left to the solver. */
const MOST_SUBSTITUTIONS = 4;

/**
 * How many substitutions solve x = x₀ + h·rates(x) exactly; 0 if the dependencies among the unknowns have a cycle.
 * Each settles the unknowns whose rates read only settled ones.
 */
export function substitutionsToSolve(unknowns: readonly Name[], rates: readonly Expr[]): number {
  const order = walk(rates, (expr) => !expr.varies);
  let open = unknowns;
  for (let round = 1; round <= MOST_SUBSTITUTIONS; round++) {
    const unsettled = new Set<Expr>(open);
    for (const expr of order) if (expr.args.some((arg) => unsettled.has(arg))) unsettled.add(expr);
    open = unknowns.filter((_, i) => unsettled.has(rates[i]));
    if (open.length === 0) return round;
  }
  return 0;
}
