// Taylor polynomials of single functions. Their coefficients are numbers, or else formulas, as those about a parameter are.
import { primitives } from "../functions.js";
import { type Expr, factorsOf, type Graph, type Name, numberIn, type Term } from "../graph.js";
import { remember } from "../lists.js";
import { partial } from "../partial.js";
import { walk } from "../walk.js";

/** Coefficient k of a power series. */
export type Series = (k: number) => Expr;

export interface Polynomial {
  readonly coefficients: readonly Expr[];
  /** Up to this argument it equals its function to round-off. Undefined if the coefficients are formulas. */
  readonly radius?: number;
}

/**
 * A polynomial serves out to this share of its radius of convergence. More would need more terms; with less, the
 * formula as it was written would take over where it still loses digits.
 */
const SHARE = 1 / 3;
/** With that share, the terms after these are below round-off. */
const MOST_TERMS = 42;
/** Formulas for coefficients cost more. So many serve out to a twentieth of the radius of convergence. */
const FORMULA_TERMS = 15;
/** A term this much smaller than the first is left out. The margin below round-off is for cancellation and derivatives. */
const NEGLIGIBLE = 2 ** -62;
/** Coefficients that have underflowed count as this, so that they promise no vast radius. */
const TINY = 1e-300;

function remembered(coefficient: Series): Series {
  const known: Expr[] = [];
  return (k) => (known[k] ??= coefficient(k));
}

/** Σ weight(j)·aⱼ·bₖ₋ⱼ for j from `first` to k. */
function convolve(graph: Graph, a: Series, b: Series, first: number, k: number, weight = (_j: number) => 1): Expr {
  const terms: Term[] = [];
  let constant = 0;
  for (let j = first; j <= k; j++) {
    if (a(j) === graph.zero) continue;
    const [x, y] = [numberIn(a(j)), numberIn(b(k - j))];
    if (x !== undefined && y !== undefined) constant += weight(j) * x * y;
    else terms.push([weight(j), graph.multiply(a(j), b(k - j))]);
  }
  return terms.length === 0 ? graph.number(constant) : graph.sum([...terms, [constant, graph.one]]);
}

function times(graph: Graph, a: Series, b: Series): Series {
  return remembered((k) => convolve(graph, a, b, 0, k));
}

function raised(graph: Graph, u: Series, exponent: number): Series {
  if (exponent === 1) return u;
  if (exponent > 1 && exponent % 2 === 0) return raised(graph, times(graph, u, u), exponent / 2);
  if (Number.isInteger(exponent) && exponent > 1) return times(graph, u, raised(graph, u, exponent - 1));
  // From u·y′ = exponent·y·u′.
  const y: Series = remembered((k) => {
    if (k === 0) return graph.power(u(0), exponent);
    const sum = convolve(graph, u, y, 1, k, (j) => ((exponent + 1) * j) / k - 1);
    return graph.divide(sum, u(0));
  });
  return y;
}

/** The series of an expression in one of its names, about a point. It has a NaN if the expression is not analytic there. */
export function seriesAbout(graph: Graph, root: Expr, name: Name, point: Expr): Series {
  const known = new Map<Expr, Series>([[name, (k) => [point, graph.one][k] ?? graph.zero]]);
  const of = (expr: Expr): Series => remember(known, expr, () => remembered(define(expr)));
  const moves = (expr: Expr): boolean => walk([expr]).includes(name);
  function define(expr: Expr): Series {
    if (!moves(expr)) return (k) => (k === 0 ? expr : graph.zero);
    if (expr.kind === "sum")
      return (k) => graph.sum(graph.termsOf(expr).map(([weight, term]) => [weight, of(term)(k)]));
    if (expr.kind !== "call")
      return factorsOf(expr)
        .map(([base, exponent]) => raised(graph, of(base), exponent))
        .reduce((a, b) => times(graph, a, b));
    if (expr.callee === "select")
      return (k) => graph.select(of(expr.args[0])(0), of(expr.args[1])(k), of(expr.args[2])(k));
    if (primitives[expr.callee].piecewise) return () => graph.number(NaN);
    const index = expr.args.findIndex(moves);
    const [u, slope] = [of(expr.args[index]), partial(graph, expr, index)];
    // From y′ = f′(u)·u′.
    return (k) =>
      k === 0 ? graph.rebuild(expr, expr.args.with(index, u(0))) : convolve(graph, u, of(slope), 1, k, (j) => j / k);
  }
  // About π, the sine has coefficients of 1e-16 that stand for 0.
  const series = of(root);
  const size = (expr: Expr): number => Math.abs(numberIn(expr) ?? NaN);
  const isNoise = (k: number): boolean =>
    size(series(k)) < 4 * Number.EPSILON * size(point) * (k + 1) * size(series(k + 1));
  return (k) => (isNoise(k) ? graph.zero : series(k));
}

/** Undefined if the series is not finite, or constant. `widest` is the largest radius that is of use. */
export function truncate(series: Series, widest: number): Polynomial | undefined {
  const leading = (length: number): Expr[] => Array.from({ length }, (_, k) => series(k));
  const few = leading(FORMULA_TERMS);
  if (few.some((coefficient) => !Number.isFinite(numberIn(coefficient) ?? 0))) return undefined;
  if (few.some((coefficient) => numberIn(coefficient) === undefined)) return { coefficients: few };
  const all = leading(MOST_TERMS).map((coefficient) => numberIn(coefficient)!);
  const first = all.findIndex((coefficient, k) => k > 0 && coefficient !== 0);
  if (first < 0 || !all.every(Number.isFinite)) return undefined;
  // The root test: where each later term would catch up with the first two.
  const catchesUp = (j: number, k: number): number => Math.abs(all[j] / all[k]) ** (1 / (k - j)) || 0;
  const reaches = all.map((_, k) =>
    k > first + 1 ? Math.max(catchesUp(first, k), catchesUp(first + 1, k)) : Infinity,
  );
  const radius = Number(Math.min(widest, SHARE * Math.min(...reaches)).toPrecision(2));
  const sizes = all.map((coefficient, k) => Math.abs(coefficient) * radius ** k);
  const last = sizes.findLastIndex((size) => size > NEGLIGIBLE * Math.max(sizes[first], sizes[first + 1]));
  return { coefficients: leading(last + 1), radius };
}

/**
 * For coefficients that are formulas: 1/radius², from how the last two compare with the first two, and a value that is
 * positive if they are finite. They go in pairs, since every other one may vanish.
 */
export function convergence(graph: Graph, { coefficients }: Polynomial): [weight: Expr, finite: Expr] {
  const last = coefficients.length - 2;
  // Squares leave the range sooner, but absolute values that vary would end steps.
  const power = coefficients.some(({ varies }) => varies) ? 2 : 1;
  const [head, tail] = [1, last].map((k) => {
    const sizes = coefficients.slice(k, k + 2).map((c) => graph.power(graph.call("abs", c), power));
    return graph.add([...sizes, graph.number(TINY)]);
  });
  const root = 2 / (power * (last - 1));
  const ratio = graph.multiply(graph.power(tail, root), graph.power(head, -root));
  return [graph.scale(Number.EPSILON ** (-2 / (last - 1)), ratio), graph.power(graph.add([graph.one, tail]), -1)];
}
