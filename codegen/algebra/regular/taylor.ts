// Taylor polynomials of single functions, with numbers for coefficients.
import { evaluate } from "../evaluate.js";
import { primitives } from "../functions.js";
import { type Expr, factorsOf, type Graph, type Name } from "../graph.js";
import { remember } from "../lists.js";
import { partial } from "../partial.js";

/** Coefficient k of a power series. */
export type Series = (k: number) => number;

/** Equal to its function, to round-off, for arguments up to `radius`. */
export interface Polynomial {
  readonly coefficients: readonly number[];
  readonly radius: number;
}

/**
 * A polynomial serves out to this share of its radius of convergence. More would need more terms; with less, the
 * formula as it was written would take over where it still loses digits.
 */
const SHARE = 1 / 3;
/** With that share, the terms after these are below round-off. */
const MOST_TERMS = 42;
/** A term this much smaller than the first is left out. The margin below round-off is for cancellation and derivatives. */
const NEGLIGIBLE = 2 ** -62;

function remembered(coefficient: Series): Series {
  const known: number[] = [];
  return (k) => (known[k] ??= coefficient(k));
}

/** Σ term(j) for j from `first` to `last`. */
function total(first: number, last: number, term: Series): number {
  let sum = 0;
  for (let j = first; j <= last; j++) sum += term(j);
  return sum;
}

const times = (a: Series, b: Series): Series => remembered((k) => total(0, k, (j) => a(j) * b(k - j)));

function raised(u: Series, exponent: number): Series {
  if (exponent === 1) return u;
  if (u(0) === 0 && Number.isInteger(exponent) && exponent > 1) return times(u, raised(u, exponent - 1));
  // From u·y′ = exponent·y·u′.
  const y: Series = remembered((k) =>
    k === 0 ? u(0) ** exponent : total(1, k, (j) => (((exponent + 1) * j) / k - 1) * u(j) * y(k - j)) / u(0),
  );
  return y;
}

/** The series of an expression in its one name, about a point. It has a NaN if the expression is not analytic there. */
export function seriesAbout(graph: Graph, root: Expr, name: Name, point: number): Series {
  const known = new Map<Expr, Series>([[name, (k) => [point, 1][k] ?? 0]]);
  const of = (expr: Expr): Series => remember(known, expr, () => remembered(define(expr)));
  function define(expr: Expr): Series {
    const [value] = evaluate([expr], () => point);
    if (!expr.varies) return (k) => (k === 0 ? value : 0);
    if (expr.kind === "sum")
      return (k) => (k === 0 ? value : total(0, expr.args.length - 1, (i) => expr.weights[i] * of(expr.args[i])(k)));
    if (expr.kind !== "call")
      return factorsOf(expr)
        .map(([base, exponent]) => raised(of(base), exponent))
        .reduce(times);
    if (expr.callee === "select") return of(expr.args[of(expr.args[0])(0) > 0 ? 1 : 2]);
    if (primitives[expr.callee].piecewise) return () => NaN;
    const index = expr.args.findIndex((arg) => arg.varies);
    const [u, slope] = [expr.args[index], partial(graph, expr, index)];
    // From y′ = f′(u)·u′.
    return (k) => (k === 0 ? value : total(1, k, (j) => (of(u)(j) === 0 ? 0 : j * of(u)(j) * of(slope)(k - j))) / k);
  }
  // About π, the sine has coefficients of 1e-16 that stand for 0.
  const series = of(root);
  const isNoise = (k: number): boolean =>
    Math.abs(series(k)) < 4 * Number.EPSILON * Math.abs(point * (k + 1) * series(k + 1));
  return (k) => (isNoise(k) ? 0 : series(k));
}

export function truncate(series: Series): Polynomial | undefined {
  const all = Array.from({ length: MOST_TERMS }, (_, k) => series(k));
  const first = all.findIndex((coefficient, k) => k > 0 && coefficient !== 0);
  if (first < 0 || !all.every(Number.isFinite)) return undefined;
  // The root test: where each later term would catch up with the first two.
  const catchesUp = (j: number, k: number): number => Math.abs(all[j] / all[k]) ** (1 / (k - j)) || 0;
  const reaches = all.map((_, k) =>
    k > first + 1 ? Math.max(catchesUp(first, k), catchesUp(first + 1, k)) : Infinity,
  );
  const radius = Number(Math.min(1, SHARE * Math.min(...reaches)).toPrecision(2));
  const sizes = all.map((coefficient, k) => Math.abs(coefficient) * radius ** k);
  const last = sizes.findLastIndex((size) => size > NEGLIGIBLE * Math.max(sizes[first], sizes[first + 1]));
  return { coefficients: all.slice(0, last + 1), radius };
}
