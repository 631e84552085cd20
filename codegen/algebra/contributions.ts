// Gradients of sums. Each summand is differentiated once, and its derivatives are added to the entries that it reads.
import type { Expr, Graph, Name } from "./graph.js";
import { arrayOf, changesIn, indicesOf, isTotal, open, partials, type Range, type Shapes } from "./indexed.js";
import { sitesOf, sumOver, total, unwrapped, whereEqual } from "./indexed.js";

/** In each round of some nested loops, `value` is added to `target`, which is a variable or an entry of one. */
export interface Contribution {
  readonly ranges: readonly Range[];
  readonly target: Expr;
  readonly value: Expr;
}

/** The gradient of an expression inside some loops, in reverse mode. Its sums become loops from the depth `depth` on. */
export function gradientOf(
  graph: Graph,
  expr: Expr,
  ranges: readonly Range[] = [],
  depth = ranges.length,
): Contribution[] {
  const inside = (inner: Expr, seed: Expr, loops: readonly Range[]): Contribution[] =>
    partials(graph, inner, (part) => part.varies).flatMap(([part, slope]) => {
      const value = graph.multiply(seed, slope);
      if (!isTotal(part)) return { ranges: loops, target: part, value };
      // A sum that is the same in all rounds, such as a centre of mass, takes the sum of their slopes, and runs once.
      const own = loops.slice(ranges.length);
      const [weight, outer] = changesIn(part, own) ? [value, loops] : [sumOver(graph, value, own), ranges];
      const [range, summand] = open(graph, part, depth + outer.length - ranges.length);
      return inside(summand, weight, [...outer, range]);
    });
  return inside(expr, graph.one, ranges);
}

/** Deeper than any loop, so that the indices of these sums meet no others. */
const APART = 1000;

/** The derivative by each of some variables, that by an array as a formula for all its entries. */
export function derivativesBy(graph: Graph, shapes: Shapes, expr: Expr, variables: readonly Name[]): Expr[] {
  const contributions = gradientOf(graph, expr, [], APART);
  return variables.map((variable) => {
    const sites = sitesOf(graph, shapes.get(variable));
    const here = sites.map(({ index }) => index);
    const gather = ({ ranges, target, value }: Contribution): Expr => {
      const indices = indicesOf(unwrapped(graph, target));
      const covers = ({ from, to }: Range, i: number): boolean =>
        ranges.some((range) => range.index === indices[i] && range.from === from && range.to === to);
      if (!sites.every(covers) || new Set(indices).size < sites.length)
        return total(graph, whereEqual(graph, indicesOf(target), here, value, graph.zero), ranges);
      // Each entry is met in just one round of its own loops.
      const rest = total(
        graph,
        value,
        ranges.filter(({ index }) => !indices.includes(index)),
      );
      return graph.substitute(rest, new Map(indices.map((index, i) => [index, here[i]])));
    };
    return graph.add(contributions.filter(({ target }) => arrayOf(target) === variable).map(gather));
  });
}
