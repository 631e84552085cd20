// Where a formula stops being smooth, and what else must limit a step. A force that is still too weak to show in the
// state's series would otherwise let one long step pass through a wall or over a pulse.
import { partsInUse } from "../algebra/branches.js";
import { primitives } from "../algebra/functions.js";
import type { Discontinuity } from "../algebra/functions/record.js";
import { type Expr, factorsOf, type Graph, isCall } from "../algebra/graph.js";
import { remember } from "../algebra/lists.js";
import { describe } from "../algebra/notation.js";
import { walk } from "../algebra/walk.js";
import { roundoffOf } from "./roundoff.js";

/** The breaks of one operation: the values at whose zeros it has a kink or a jump, and its series stops being valid. */
export function breaksOf(graph: Graph, expr: Expr): Expr[] {
  if (expr.kind === "call") {
    const { jump, kinks } = primitives[expr.callee];
    const indicators = [
      ...(jump ? [jump(graph, ...expr.args).indicator] : []),
      ...(kinks?.(graph, ...expr.args) ?? []),
    ];
    return indicators.filter((indicator) => indicator.varies);
  }
  // The series of √(x² + y²) would go on through zero as x, and that of x/√(x² + y²) as 1.
  const roots = factorsOf(expr).filter(([base, exponent]) => base.varies && exponent > -1 && exponent % 1 !== 0);
  return roots.flatMap(([base]) => (isCall(base, "abs") ? [] : graph.power(base, 1 / 2)));
}

/** A negative power beyond this is a pulse or a wall, and far from it so small that it may underflow. */
export const STEEP = 16;

/** The guards of one operation: functions whose series converge only up to its next pole, pulse or period. */
export function guardsOf(graph: Graph, expr: Expr): Expr[] {
  if (expr.kind === "call") return primitives[expr.callee].guards?.(graph, ...expr.args) ?? [];
  const poles = factorsOf(expr).filter(([base, exponent]) => base.varies && exponent < 0);
  // A high power peaks where its base turns, which its own series may not show until it is too late.
  const peaks = factorsOf(expr).filter(([base, exponent]) => base.varies && exponent > STEEP);
  return [
    ...poles.map(([base, exponent]) => graph.power(base, exponent < -STEEP ? -1 : exponent)),
    ...peaks.map(([base]) => base),
  ];
}

/** The breaks or the guards of all the operations under the roots. Each is 1 while its branch is not taken. */
export function allOf(graph: Graph, roots: readonly Expr[], find: (graph: Graph, expr: Expr) => Expr[]): Expr[] {
  const uses = new Map<Expr, Set<Expr>>();
  for (const [part, inUse] of partsInUse(graph, roots)) {
    for (const found of find(graph, part)) remember(uses, found, () => new Set()).add(inUse);
  }
  return [...uses].map(([found, ways]) =>
    ways.has(graph.one) ? found : graph.select(graph.add([...ways]), found, graph.one),
  );
}

/** Where the value of one operation jumps. */
function discontinuitiesOf(graph: Graph, expr: Expr): Discontinuity[] {
  if (expr.kind === "call") {
    const jump = expr.smoothness === 0 ? primitives[expr.callee].jump?.(graph, ...expr.args) : undefined;
    return jump?.indicator.varies ? [jump] : [];
  }
  // The graph has made x/|x| a sign, but not sin(x)/|x|.
  const varying = factorsOf(expr).filter(([base]) => base.varies);
  return varying.flatMap(([base, exponent]) => {
    if (!isCall(base, "abs") || exponent !== -1 || varying.length === 1) return [];
    const positive = graph.divide(graph.multiply(expr, base), base.args[0]);
    return [{ indicator: base.args[0], positive, negative: graph.scale(-1, positive) }];
  });
}

function mayJump(graph: Graph, expr: Expr): boolean {
  return walk([expr], (part) => !part.varies).some((part) => discontinuitiesOf(graph, part).length > 0);
}

/**
 * The same discontinuity with the indicator's first weight positive, so that x > a and x < a are seen to be one
 * surface.
 */
function oriented(graph: Graph, { indicator, positive, negative }: Discontinuity): Discontinuity {
  const [, unit] = graph.splitScale(indicator);
  const direction = Math.sign(graph.termsOf(unit)[0][0]);
  const upright = graph.sum(graph.termsOf(unit).map(([weight, term]) => [direction * weight, term]));
  return direction * graph.splitScale(indicator)[0] > 0
    ? { indicator: upright, positive, negative }
    : { indicator: upright, positive: negative, negative: positive };
}

/** Whether an expression is a multiple of the indicator of one of `sidesOf`, and so vanishes with it. */
export function isOnSurface(graph: Graph, expr: Expr, indicator: Expr): boolean {
  return expr.varies && oriented(graph, { indicator: expr, positive: expr, negative: expr }).indicator === indicator;
}

/** An indicator that is further from 0 than this many of its rounding errors has changed sign by a jump of its own. */
const ROUNDINGS_ON_SURFACE = 2 ** 20;

/** The indicator of if(mod(t, 1) < 0.5, …) also changes sign where mod jumps. That is counted on mod's surface alone. */
function onlyAtZeros(graph: Graph, indicator: Expr, operations: readonly Expr[]): Expr {
  // The indicator of floor has no unit, and where the argument is 0 it has no rounding error to judge by.
  const least = graph.number(Number(operations.some((part) => isCall(part, "floor") || isCall(part, "mod"))));
  const reach = graph.scale(
    ROUNDINGS_ON_SURFACE * Number.EPSILON,
    graph.add([roundoffOf(graph, [indicator])[0], least]),
  );
  return graph.select(graph.subtract(graph.call("abs", indicator), reach), graph.zero, graph.one);
}

/** Gives an expression's value on one side of a surface, from the discontinuities of the operations that jump there. */
function onSide(
  graph: Graph,
  operations: ReadonlyMap<Expr, Discontinuity>,
  side: "positive" | "negative",
): (expr: Expr) => Expr {
  // Inner operations come first, and a branch may hold another on the same surface.
  const values = new Map<Expr, Expr>();
  for (const [operation, found] of operations) values.set(operation, graph.substitute(found[side], values));
  return (expr) => graph.substitute(expr, values);
}

/** Some expressions on both sides of a surface. */
export interface Sides {
  readonly indicator: Expr;
  /** Positive where the indicator changes sign by passing through zero. Undefined if it always does. */
  readonly isZero?: Expr;
  readonly positive: Expr[];
  readonly negative: Expr[];
  readonly text: string;
}

/** The surfaces on which any of the roots may jump. */
export function sidesOf(graph: Graph, roots: readonly Expr[]): Sides[] {
  const surfaces = new Map<Expr, Map<Expr, Discontinuity>>();
  for (const part of walk(roots, (node) => !node.varies)) {
    for (const found of discontinuitiesOf(graph, part).map((one) => oriented(graph, one))) {
      remember(surfaces, found.indicator, () => new Map()).set(part, found);
    }
  }
  return [...surfaces].map(([indicator, operations]) => ({
    indicator,
    isZero: mayJump(graph, indicator) ? onlyAtZeros(graph, indicator, [...operations.keys()]) : undefined,
    positive: roots.map(onSide(graph, operations, "positive")),
    negative: roots.map(onSide(graph, operations, "negative")),
    text: describe(graph, [...operations.keys()][0]),
  }));
}
