// Interval arithmetic over all states at once, with ends that are formulas of the parameters.
import { primitives } from "./functions.js";
import type { Range } from "./functions/record.js";
import { type Expr, factorsOf, type Graph } from "./graph.js";
import { walk } from "./walk.js";

function scaled(graph: Graph, factor: Expr, { least, most }: Range): Range {
  const sign = Math.sign(factor.kind === "sum" && factor.args.length === 0 ? factor.constant : 0);
  const [low, high] = [least, most].map((end) => end && graph.multiply(factor, end));
  if (sign !== 0) return sign > 0 ? { least: low, most: high } : { least: high, most: low };
  return low && high ? { least: graph.select(factor, low, high), most: graph.select(factor, high, low) } : {};
}

function powered(graph: Graph, range: Range, exponent: number): Range {
  if (exponent === 1) return range;
  if (Math.abs(exponent % 2) === 1) return {};
  if (!range.least || !range.most || exponent < 0) return { least: graph.zero };
  const [a, b] = [range.least, range.most].map((end) => graph.call("abs", end));
  return { least: graph.zero, most: graph.power(graph.select(graph.subtract(a, b), a, b), exponent) };
}

/** Bounds that an expression keeps whatever the variables and the time. They need not be reached. */
export function rangeOf(graph: Graph, root: Expr): Range {
  const ranges = new Map<Expr, Range>();
  const of = (expr: Expr): Range => ranges.get(expr) ?? { least: expr, most: expr };
  const boundsOf = (expr: Expr): Range => {
    if (expr.kind === "call") return primitives[expr.callee].range?.(graph, ...expr.args) ?? {};
    if (expr.kind === "sum") {
      const terms = graph.termsOf(expr).map(([weight, term]) => scaled(graph, graph.number(weight), of(term)));
      const total = (ends: (Expr | undefined)[]): Expr | undefined =>
        ends.includes(undefined) ? undefined : graph.add(ends as Expr[]);
      return { least: total(terms.map(({ least }) => least)), most: total(terms.map(({ most }) => most)) };
    }
    const [varying, second] = factorsOf(expr).filter(([base]) => base.varies);
    if (expr.kind === "name" || second) return {};
    const constant = graph.product(factorsOf(expr).filter(([base]) => !base.varies));
    return scaled(graph, constant, powered(graph, of(varying[0]), varying[1]));
  };
  for (const expr of walk([root], (part) => !part.varies)) ranges.set(expr, boundsOf(expr));
  return of(root);
}
