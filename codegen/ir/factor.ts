import { type Expr, factorsOf, type Graph, type Term } from "../algebra/graph.js";
import { append, tally } from "../algebra/lists.js";
import { walk } from "../algebra/walk.js";

/** A larger kernel waits for memory, not for multiplications, so factoring it would only slow the compiler. */
const LARGEST = 5000;

/** a·x + a·y becomes a·(x + y): each term joins the others that have its most popular factor. */
function factorSum(graph: Graph, terms: readonly Term[], isShared: (term: Expr) => boolean): Expr {
  const choices = terms.map(([weight, term]) => [
    ...(isShared(term) || term.kind !== "product" ? [] : factorsOf(term).map((factor) => graph.product([factor]))),
    ...(Math.abs(weight) === 1 || term === graph.one ? [] : [graph.number(Math.abs(weight))]),
  ]);
  const popularity = tally(choices.flat());
  const groups = new Map<Expr, Term[]>();
  terms.forEach((term, i) => {
    const best = choices[i].reduce(
      (best, factor) => (popularity.get(factor)! > (popularity.get(best) ?? 1) ? factor : best),
      graph.one,
    );
    append(groups, best, term);
  });
  return graph.sum(
    [...groups].flatMap(([factor, group]): Term[] => {
      if (factor === graph.one || group.length === 1) return group;
      const rest = group.map(([weight, term]) => graph.splitScale(graph.divide(graph.scale(weight, term), factor)));
      return [[1, graph.multiply(factor, factorSum(graph, rest, isShared))]];
    }),
  );
}

/** The same values with common factors taken out of their sums. A term that is used elsewhere stays whole. */
export function factorOut(graph: Graph, roots: readonly Expr[]): Expr[] {
  const order = walk(roots);
  if (order.length > LARGEST) return [...roots];
  const uses = tally([...roots, ...order.flatMap((expr) => expr.args)]);
  const results = new Map<Expr, Expr>();
  const shared = new Set<Expr>();
  for (const expr of order) {
    const args = expr.args.map((arg) => results.get(arg)!);
    let result = args.every((arg, i) => arg === expr.args[i]) ? expr : graph.rebuild(expr, args);
    if (result.kind === "sum" && result.args.length > 1) {
      result = factorSum(graph, graph.termsOf(result), (term) => shared.has(term));
    }
    if (uses.get(expr)! > 1) shared.add(graph.splitScale(result)[1]);
    results.set(expr, result);
  }
  return roots.map((root) => results.get(root)!);
}
