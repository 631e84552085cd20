import { type Expr, type Graph, isCall } from "./graph.js";
import { isTotal, rangeOf, total } from "./indexed.js";
import { append } from "./lists.js";
import { walk } from "./walk.js";

/**
 * Each part of the roots, with a test that is positive where the part is in use. That is 1 for all but the parts in a
 * branch of a select, which may be undefined elsewhere. `parts` has operands first, and by default those that vary.
 */
export function partsInUse(
  graph: Graph,
  roots: readonly Expr[],
  parts = walk(roots, (expr) => !expr.varies),
): [part: Expr, inUse: Expr][] {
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

/** Something to tell of a run where `indicator` is positive. */
export interface Place {
  readonly when: string;
  readonly advice: string;
  readonly indicator: Expr;
}

/** The places that `find` gives for the parts of the roots, where those are in use. Of a sum, any one term counts. */
export function placesIn(graph: Graph, roots: readonly Expr[], find: (part: Expr) => Place[]): Place[] {
  const sums: Expr[] = [];
  const others = walk(roots, (part) => isTotal(part) && sums.push(part) > 0);
  const within = (part: Expr): Place[] =>
    isTotal(part)
      ? placesIn(graph, [part.args[0]], find).map((place) => {
          const count = total(graph, graph.select(place.indicator, graph.one, graph.zero), [rangeOf(part)]);
          return { ...place, indicator: graph.subtract(count, graph.number(1 / 2)) };
        })
      : find(part);
  const found = new Map([...sums, ...others].map((part) => [part, within(part)]));
  if ([...found.values()].every((places) => places.length === 0)) return [];
  const places = partsInUse(graph, roots, [...found.keys()]).flatMap(([part, inUse]) =>
    found.get(part)!.map((place) => ({ ...place, indicator: graph.select(inUse, place.indicator, graph.number(-1)) })),
  );
  return [...new Map(places.map((place) => [place.indicator, place])).values()];
}
