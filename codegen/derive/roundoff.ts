import { primitives } from "../algebra/functions.js";
import { type Expr, type Graph, isCall } from "../algebra/graph.js";
import { partial } from "../algebra/partial.js";
import { walk } from "../algebra/walk.js";

/** A first-order bound on each value's rounding error, in epsilons, with the state itself rounded (Wilkinson 1963). */
export function roundoffOf(graph: Graph, roots: readonly Expr[]): Expr[] {
  const bounds = new Map<Expr, Expr>();
  const size = (expr: Expr): Expr => {
    const [weight, unit] = graph.splitScale(expr);
    return graph.scale(Math.abs(weight), graph.call("abs", unit));
  };
  const boundOf = (expr: Expr): Expr => bounds.get(expr) ?? size(expr);
  for (const expr of walk(roots, (node) => !node.varies)) {
    if (isCall(expr, "select")) {
      bounds.set(expr, graph.select(expr.args[0], boundOf(expr.args[1]), boundOf(expr.args[2])));
      continue;
    }
    const carried = expr.args.flatMap((arg, i) =>
      arg.varies || expr.kind === "sum" ? [graph.multiply(size(partial(graph, expr, i)), boundOf(arg))] : [],
    );
    const own = expr.kind === "call" ? primitives[expr.callee].rounding?.(graph, ...expr.args) : undefined;
    // A sum or a product is no larger than what its operands carry in.
    bounds.set(
      expr,
      graph.add(expr.kind === "call" || expr.kind === "name" ? [...carried, own ?? size(expr)] : carried),
    );
  }
  return roots.map(boundOf);
}
