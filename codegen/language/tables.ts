// A model's tables: functions that are given by their values.
import { findSpline, registerTable, type Table } from "../../src/functions/spline.js";
import { placesIn } from "../algebra/branches.js";
import { type Call, type Expr, type Graph, isCall, numberIn } from "../algebra/graph.js";
import { describe } from "../algebra/notation.js";
import { walk } from "../algebra/walk.js";
import type { Builtin } from "./builtins.js";
import type { Problem } from "./problem.js";

/** Why these numbers are not the values of a function, if they are not. `entry` is the word for one pair. */
export function tableFault({ x, y }: Table, entry = "entry"): string | undefined {
  if (x.length !== y.length) return `x has ${x.length} numbers but y has ${y.length}. Give one y for each x.`;
  if (x.length < 2) return "a table needs at least two points.";
  const i = x.findIndex((value, k) => k > 0 && !(value > x[k - 1]));
  if (i < 0) return undefined;
  const fix = x[i] === x[i - 1] ? "Give each x once, in sorted order; write a jump with if()." : "Sort the table by x.";
  return `x must increase, but ${x[i]} follows ${x[i - 1]} at ${entry} ${i + 1}. ${fix}`;
}

/**
 * An argument may pass an end by this share of the range and of the end itself, as rounding makes a run's last time do.
 */
const SLACK = 2 ** -40;

function beyond(graph: Graph, knots: ArrayLike<number>, x: Expr): Expr {
  const [first, last] = [knots[0], knots[knots.length - 1]];
  const distance = (end: number, outward: number): Expr =>
    graph.subtract(x, graph.number(end + outward * SLACK * (last - first + Math.abs(end))));
  return graph.multiply(distance(first, -1), distance(last, 1));
}

/** `refuse` is for a constant argument that the table does not cover. */
export function tableFunction(name: string, table: Table, refuse: (message: string) => never): Builtin {
  const key = registerTable(name, table);
  const build: Builtin["build"] = (graph, [x]) => {
    if (numberIn(beyond(graph, table.x, x))! > 0)
      refuse(`${name}(${numberIn(x)}) is outside the table's range, ${rangeOf(table.x)}.`);
    return graph.call("spline", graph.number(key), graph.zero, x);
  };
  return { kind: "builtin", name, arity: [1, 1], build };
}

const rangeOf = (knots: ArrayLike<number>): string => `${knots[0]} to ${knots[knots.length - 1]}`;
const splineIn = ({ args: [key] }: Call): ReturnType<typeof findSpline> => findSpline(numberIn(key)!);

/** Where the roots leave the range of a table, which ends a run. */
export function rangeLimits(graph: Graph, roots: readonly Expr[]): Problem["singularities"] {
  const places = placesIn(graph, roots, (part) => {
    if (!isCall(part, "spline")) return [];
    const { name, knots } = splineIn(part);
    const when = `${describe(graph, part.args[2])} is outside the range of the table ${name}, ${rangeOf(knots)}`;
    const advice = "extend the table, give the value beyond it with if(), or end the run sooner.";
    return [{ when, advice, indicator: beyond(graph, knots, part.args[2]) }];
  });
  return places.map((place) => ({ ...place, fatal: true }));
}

/** The same formula, but NaN outside the range of a table. This is for those that no run watches, such as a start. */
export function confined(graph: Graph, expr: Expr): Expr {
  const calls = walk([expr]).filter((part) => isCall(part, "spline"));
  const values = new Map<Expr, Expr>();
  for (const call of calls) {
    const inner = graph.substitute(call, values);
    const outside = beyond(graph, splineIn(call).knots, inner.args[2]);
    values.set(call, graph.select(outside, graph.power(graph.scale(-1, outside), 1 / 2), inner));
  }
  return calls.length === 0 ? expr : graph.substitute(expr, values);
}
