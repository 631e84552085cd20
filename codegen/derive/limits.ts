// What an adaptive step watches besides the state. See StepLimits in src/system.ts.
import { type Expr, factorsOf, type Graph, isCall } from "../algebra/graph.js";
import { walk } from "../algebra/walk.js";
import { allOf, breaksOf, guardsOf, STEEP } from "./breaks.js";

export interface Limits {
  readonly breaks: readonly Expr[];
  readonly guards: readonly Expr[];
  /** Depends on parameters alone. */
  readonly degree: Expr;
}

/** Beyond this, a higher degree changes nothing, and nested powers could overflow. */
const HIGHEST_DEGREE = 1e9;

/** The highest degree of any part of the roots, as a polynomial in variables, calls and poles, which have guards. */
function degreeOf(graph: Graph, roots: readonly Expr[]): Expr {
  const degrees = new Map<Expr, number>();
  const exponents = new Set<Expr>();
  let highest = 1;
  for (const expr of walk(roots, (part) => !part.varies)) {
    const inner = expr.args.map((arg) => degrees.get(arg) ?? 0);
    let degree = 1;
    if (expr.kind === "product")
      degree = expr.exponents.reduce((sum, n, i) => sum + (n < -STEEP ? -n : Math.max(n, 0)) * inner[i], 0);
    else if (expr.kind === "sum" || isCall(expr, "select") || isCall(expr, "abs") || isCall(expr, "pow"))
      degree = inner.reduce((a, b) => Math.max(a, b));
    if (isCall(expr, "pow")) exponents.add(graph.call("abs", expr.args[1]));
    degrees.set(expr, Math.min(Math.max(degree, 1), HIGHEST_DEGREE));
    highest = Math.max(highest, degrees.get(expr)!);
  }
  return graph.scale(highest, graph.add([graph.one, ...exponents]));
}

/** All the negative powers of one base have the same poles, so one of them is guard enough. */
function distinctPoles(guards: readonly Expr[]): Expr[] {
  const poleOf = (guard: Expr): Expr => {
    const [first, second] = factorsOf(guard);
    return first && !second && first[1] < 0 ? first[0] : guard;
  };
  const poles = new Map(guards.filter((guard) => poleOf(guard) !== guard).map((guard) => [poleOf(guard), guard]));
  return guards.filter((guard) => poleOf(guard) === guard || poles.get(poleOf(guard)) === guard);
}

export function limitsOf(graph: Graph, roots: readonly Expr[]): Limits {
  return {
    breaks: allOf(graph, roots, breaksOf),
    guards: distinctPoles(allOf(graph, roots, guardsOf)),
    degree: degreeOf(graph, roots),
  };
}

/** About how many convolutions the series of some expressions need. */
export function nonlinearityOf(roots: readonly Expr[]): number {
  const convolutions = (expr: Expr): number => {
    if (expr.kind !== "product") return expr.kind === "call" ? 2 : 0;
    return factorsOf(expr).reduce((count, [base, n]) => count + (base.varies ? (n === 1 ? 1 : 2) : 0), -1);
  };
  return walk(roots, (expr) => !expr.varies).reduce((count, expr) => count + convolutions(expr), 0);
}
