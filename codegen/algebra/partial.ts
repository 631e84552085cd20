import { InputError } from "../../src/errors.js";
import { primitives } from "./functions.js";
import { type Call, type Expr, factorsOf, type Graph } from "./graph.js";
import { applyRule } from "./nerdamer.js";

/** The derivative of one operation by its operand number `index`, with the others held fixed. */
export function partial(graph: Graph, expr: Expr, index: number): Expr {
  if (expr.kind === "sum") return graph.number(expr.weights[index]);
  if (expr.kind === "call") {
    const { derivative, constantFirst } = primitives[expr.callee];
    if (index > 0 || !constantFirst) return derivative(graph, expr, index);
    throw new InputError(
      `there is no derivative by ${constantFirst}. Take the difference of two nearby values in its place.`,
    );
  }
  const factors = factorsOf(expr);
  const [[u, exponent]] = factors.splice(index, 1);
  return graph.product([...factors, [applyRule(graph, "u^v", "u", { u, v: graph.number(exponent) }), 1]]);
}

/** The derivative of a select from those of its branches. As a sum of products, it would be NaN wherever either is. */
export function selectDerivative(graph: Graph, select: Call, above: Expr, below: Expr): Expr {
  return graph.select(select.args[0], above, below, Math.max(0, select.smoothness - 1));
}
