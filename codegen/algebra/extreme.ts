import type { Expr, Graph } from "./graph.js";

/** The largest of the values times `sign`. A tie goes to a constant, so that max(0, x)^1.5 is flat at x = 0. */
export function extreme(graph: Graph, sign: number, values: readonly Expr[]): Expr {
  return [...new Set(values)]
    .sort((a, b) => Number(a.varies) - Number(b.varies))
    .reduce((best, next) => graph.select(graph.scale(sign, graph.subtract(next, best)), next, best, 1));
}
