import { gradients } from "./derivative.js";
import type { Expr, Graph, Name } from "./graph.js";
import { alongIndexed, isIndexed } from "./indexed.js";
import { walk } from "./walk.js";

/** The rate at which each root changes while some names change at the given rates, and the others are held. */
export function along(graph: Graph, roots: readonly Expr[], rates: ReadonlyMap<Name, Expr>): Expr[] {
  if (walk(roots).some(isIndexed)) return roots.map((root) => alongIndexed(graph, root, rates));
  return gradients(graph, roots, [...rates.keys()]).map((gradient) =>
    graph.add([...gradient].map(([name, slope]) => graph.multiply(slope, rates.get(name)!))),
  );
}
