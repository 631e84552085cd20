import { type Expr, type Graph, isCall } from "./graph.js";
import { append } from "./lists.js";
import { walk } from "./walk.js";

/**
 * Each part of the roots that varies, or with `constants` every part, with a test that is positive where the part is in use. That is 1
 * for all but the parts in a branch of a select, which may be undefined elsewhere.
 */
export function partsInUse(graph: Graph, roots: readonly Expr[], constants = false): [part: Expr, inUse: Expr][] {
  const parts = walk(roots, (expr) => !constants && !expr.varies);
  if (!parts.some((part) => isCall(part, "select"))) return parts.map((part) => [part, graph.one]);
  const uses = new Map(roots.map((root) => [root, [graph.one]]));
  const found = parts.toReversed().map((part): [Expr, Expr] => {
    const ways = [...new Set(uses.get(part))];
    const inUse = ways.includes(graph.one) ? graph.one : graph.add(ways);
    const tests = isCall(part, "select")
      ? [inUse, graph.select(part.args[0], inUse, graph.zero), graph.select(part.args[0], graph.zero, inUse)]
      : [];
    part.args.forEach((arg, i) => append(uses, arg, tests[i] ?? inUse));
    return [part, inUse];
  });
  return found.reverse();
}
