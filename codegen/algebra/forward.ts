// Forward-mode differentiation: each operation once, along one direction, whatever the number of variables.
import { type Expr, type Graph, isCall, type Name } from "./graph.js";
import { atSite, indicesOf, isEntry, isTotal, rangeOf, total } from "./indexed.js";
import { partial, selectDerivative } from "./partial.js";
import { walk } from "./walk.js";

/** Builds expressions again in `graph`, with other expressions in place of their names. They may come from another graph. */
export function renaming(graph: Graph, replace: (name: Name) => Expr): (root: Expr) => Expr {
  return bottomUp((expr, args) => (expr.kind === "name" ? replace(expr) : graph.rebuild(expr, args)));
}

/** Takes expressions to their derivatives along a direction, given those of the names: of an array, for all of it. */
export function forwardMode(graph: Graph, seed: (name: Name) => Expr): (root: Expr) => Expr {
  return bottomUp((expr, tangents) => {
    if (expr.kind === "name") return seed(expr);
    if (isEntry(expr)) return atSite(graph, tangents[0], indicesOf(expr));
    if (isTotal(expr)) return total(graph, tangents[0], [rangeOf(expr)]);
    if (isCall(expr, "select")) return selectDerivative(graph, expr, tangents[1], tangents[2]);
    return graph.add(
      tangents.flatMap((tangent, i) =>
        tangent === graph.zero ? [] : graph.multiply(partial(graph, expr, i), tangent),
      ),
    );
  });
}

/** Applies a rule to each operation and the results for its operands. What several roots share is done only once. */
function bottomUp(rule: (expr: Expr, operands: Expr[]) => Expr): (root: Expr) => Expr {
  const results = new Map<Expr, Expr>();
  return (root) => {
    for (const expr of walk([root], (node) => results.has(node))) {
      const operands = expr.args.map((arg) => results.get(arg)!);
      results.set(expr, rule(expr, operands));
    }
    return results.get(root)!;
  };
}
