// Entries of arrays and sums over an index. Both are calls in the graph, so walks and substitutions see into them.
import { gradients } from "./derivative.js";
import { type Call, type Expr, type Graph, isCall, type Name, numberIn, type Term } from "./graph.js";
import { walk } from "./walk.js";

/** Both ends are included. It is empty if `to` is less than `from`. */
export interface Bounds {
  readonly from: Expr;
  readonly to: Expr;
}

export interface Range extends Bounds {
  readonly index: Name;
}

/** The bounds of each index of each array. A scalar is not listed. */
export type Shapes = ReadonlyMap<Name, readonly Bounds[]>;

export type Entry = Call & { readonly callee: "entry" };
export type Total = Call & { readonly callee: "total" };

export const isEntry = (expr: Expr): expr is Entry => expr.kind === "call" && expr.callee === "entry";
export const isTotal = (expr: Expr): expr is Total => expr.kind === "call" && expr.callee === "total";
export const isIndexed = (expr: Expr): boolean => isEntry(expr) || isTotal(expr);

/** Without indices, this is the name itself: a scalar is an array of no dimension. */
export function entry(graph: Graph, array: Name, indices: readonly Expr[]): Expr {
  return indices.length === 0 ? array : graph.call("entry", array, ...indices);
}

/** The index that lies within the bounds, and differs from the given one by whole lengths. */
export function wrap(graph: Graph, index: Expr, { from, to }: Bounds): Expr {
  return graph.call("wrap", index, from, to);
}

export const isWrap = (expr: Expr): expr is Call & { readonly callee: "wrap" } => isCall(expr, "wrap");

/** One value where two lists of indices are equal, and another elsewhere. */
export function whereEqual(graph: Graph, a: readonly Expr[], b: readonly Expr[], equal: Expr, otherwise: Expr): Expr {
  const distance = graph.add(a.map((index, i) => graph.call("abs", graph.subtract(index, b[i]))));
  return distance === graph.zero ? equal : graph.call("select", distance, otherwise, equal);
}

/** An entry at indices that may lie past the ends. Its own indices do not, so nothing else needs to know boundaries. */
export function entryWithBoundary(
  graph: Graph,
  array: Name,
  indices: readonly Expr[],
  bounds: readonly Bounds[],
  boundary: Expr | "periodic",
): Expr {
  const wrapped = indices.map((index, i) => wrap(graph, index, bounds[i]));
  const inside = entry(graph, array, wrapped);
  return boundary === "periodic" ? inside : whereEqual(graph, indices, wrapped, inside, boundary);
}

export const arrayOf = (target: Expr): Name => (isEntry(target) ? target.args[0] : target) as Name;
export const indicesOf = (target: Expr): Expr[] => target.args.slice(1);

/** The sum of the summand over the ranges, of which the first is the outermost. */
export function total(graph: Graph, summand: Expr, ranges: readonly Range[]): Expr {
  if (summand === graph.zero) return summand;
  return ranges.reduceRight((inner, { index, from, to }) => graph.call("total", inner, index, from, to), summand);
}

export function rangeOf({ args: [, index, from, to] }: Total): Range {
  return { index: index as Name, from, to };
}

/** The summand with another value for its index. A sum inside it that has the same index keeps its own. */
export function summandAt(graph: Graph, sum: Total, value: Expr): Expr {
  const [summand, index] = sum.args;
  const shadows = walk([summand]).filter((expr) => isTotal(expr) && expr.args[1] === index);
  return graph.substitute(summand, new Map([[index, value], ...shadows.map((inner) => [inner, inner] as const)]));
}

/** The index of the loop at some depth. A formula for all of an array, as under the key "q[i]", is in the first two. */
export function loopIndex(graph: Graph, depth: number): Name {
  return graph.name("index", depth, "ijkl"[depth] ?? `i${depth}`);
}

/** The loops over all of an array. */
export function sitesOf(graph: Graph, bounds: readonly Bounds[] = []): Range[] {
  return bounds.map((ends, depth) => ({ ...ends, index: loopIndex(graph, depth) }));
}

/** An array as a formula for all of itself. */
export function siteOf(graph: Graph, shapes: Shapes, array: Name): Expr {
  return entry(graph, array, shapes.get(array)?.map((_, depth) => loopIndex(graph, depth)) ?? []);
}

/** The indices that sums bind are numbered from here, above any depth of loops. */
export const FIRST_BOUND_INDEX = 10_000;

/** A sum as a loop at some depth. Equal loops then have equal ranges, and can run as one. */
export function open(graph: Graph, sum: Total, depth: number): [range: Range, summand: Expr] {
  const index = loopIndex(graph, depth);
  return [{ ...rangeOf(sum), index }, summandAt(graph, sum, index)];
}

/** The outermost parts of some expressions that pass a test, which must not walk. */
export function outermost<T extends Expr>(roots: readonly Expr[], test: (expr: Expr) => expr is T): T[];
export function outermost(roots: readonly Expr[], test: (expr: Expr) => boolean): Expr[];
export function outermost(roots: readonly Expr[], test: (expr: Expr) => boolean): Expr[] {
  const found: Expr[] = [];
  walk(roots, (expr) => test(expr) && found.push(expr) > 0);
  return found;
}

/** The expression with a plain name for each outermost entry and sum, and what each of those names stands for. */
export function masked(graph: Graph, expr: Expr): [plain: Expr, meanings: Map<Name, Expr>] {
  const parts = outermost([expr], isIndexed);
  const names = parts.map((part, i) => graph.name(part.varies ? "mask" : "constantMask", i));
  const plain = graph.substitute(expr, new Map(parts.map((part, i) => [part, names[i]])));
  return [plain, new Map(names.map((name, i) => [name, parts[i]]))];
}

/** The derivatives of an expression by those of its names, and outermost entries and sums, that pass a test. */
export function partials(graph: Graph, expr: Expr, by: (part: Expr) => boolean): [part: Expr, slope: Expr][] {
  const [plain, meanings] = masked(graph, expr);
  const meaningOf = (name: Name): Expr => meanings.get(name) ?? name;
  const names = walk([plain]).filter((part): part is Name => part.kind === "name" && by(meaningOf(part)));
  const [gradient] = gradients(graph, [plain], names);
  return [...gradient].map(([name, slope]) => [meaningOf(name), graph.substitute(slope, meanings)]);
}

/** A formula for all of an array, at some indices. */
export function atSite(graph: Graph, formula: Expr, indices: readonly Expr[]): Expr {
  return graph.substitute(formula, new Map(indices.map((index, i) => [loopIndex(graph, i), index])));
}

/** The sum of a formula over the loops that are around it. Their indices get other names, which no loop has. */
export function sumOver(graph: Graph, formula: Expr, loops: readonly Range[]): Expr {
  const names = new Map(loops.map(({ index }) => [index, loopIndex(graph, FIRST_BOUND_INDEX - 1 - index.index)]));
  const renamed = (expr: Expr): Expr => graph.substitute(expr, names);
  const ranges = loops.map(({ index, from, to }) => ({
    index: names.get(index)!,
    from: renamed(from),
    to: renamed(to),
  }));
  return total(graph, renamed(formula), ranges);
}

/** The sum over all entries of a formula for all of an array. */
export function sumOverSites(graph: Graph, shapes: Shapes, array: Name, formula: Expr): Expr {
  return sumOver(graph, formula, sitesOf(graph, shapes.get(array)));
}

/** Whether an expression has another value in another round of some loops. */
export function changesIn(expr: Expr, loops: readonly Range[]): boolean {
  return walk([expr]).some((part) => loops.some(({ index }) => index === part));
}

/** Rebuilds expressions from the leaves up. `change` gets each part with its new operands, and the old part. */
export function rewriter(graph: Graph, change: (part: Expr, old: Expr) => Expr): (root: Expr) => Expr {
  const results = new Map<Expr, Expr>();
  return (root) => {
    for (const old of walk([root], (part) => results.has(part))) {
      const args = old.args.map((arg) => results.get(arg)!);
      results.set(old, change(args.every((arg, i) => arg === old.args[i]) ? old : graph.rebuild(old, args), old));
    }
    return results.get(root)!;
  };
}

/** The expression as it is away from all boundaries, which is also how its author wrote it. */
export function unwrapped(graph: Graph, expr: Expr): Expr {
  return rewriter(graph, (part) => (isWrap(part) ? part.args[0] : part))(expr);
}

/** Replaces variables all at once, an array by a formula for all of it. What expressions share is rebuilt only once. */
export function substitution(graph: Graph, shapes: Shapes, values: ReadonlyMap<Name, Expr>): (root: Expr) => Expr {
  return rewriter(graph, (part, old) => {
    const value = old.kind === "name" && shapes.has(old) ? undefined : values.get(arrayOf(old));
    return value && isEntry(old) ? atSite(graph, value, indicesOf(old)) : (value ?? part);
  });
}

/** `along` for an expression with entries or sums. The rate of an array is a formula for all of it. */
export function alongIndexed(graph: Graph, expr: Expr, rates: ReadonlyMap<Name, Expr>): Expr {
  const rateOf = (part: Expr): Expr =>
    isTotal(part)
      ? total(graph, alongIndexed(graph, part.args[0], rates), [rangeOf(part)])
      : atSite(graph, rates.get(arrayOf(part))!, indicesOf(part));
  const slopes = partials(graph, expr, (part) => isTotal(part) || rates.has(arrayOf(part)));
  return graph.add(slopes.map(([part, slope]) => graph.multiply(slope, rateOf(part))));
}

/** A weighted sum in which index arithmetic cancels: (i + 1) − i is 1. */
export const linear = (graph: Graph, ...terms: Term[]): Expr => graph.flatSum(terms);

export function lengthOf(graph: Graph, { from, to }: Bounds): Expr {
  return linear(graph, [1, to], [-1, from], [1, graph.one]);
}

export const larger = (graph: Graph, a: Expr, b: Expr): Expr => extreme(graph, a, b, 1);
export const smaller = (graph: Graph, a: Expr, b: Expr): Expr => extreme(graph, a, b, -1);

function extreme(graph: Graph, a: Expr, b: Expr, sign: number): Expr {
  const excess = linear(graph, [sign, a], [-sign, b]);
  const known = numberIn(excess);
  return known === undefined ? graph.call("select", excess, a, b) : known > 0 ? a : b;
}
