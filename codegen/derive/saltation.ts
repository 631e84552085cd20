// What an event does to a tangent. A neighbouring run meets the event a little later, and spends that delay under the
// field before the event in place of the field after it (Aizerman and Gantmakher 1958).
import { InputError } from "../../src/errors.js";
import { forwardMode } from "../algebra/forward.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { isTotal, rewriter, type Shapes, siteOf, substitution } from "../algebra/indexed.js";
import { walk } from "../algebra/walk.js";
import type { Problem } from "../language/problem.js";
import { isOnSurface, type Sides, sidesOf } from "./breaks.js";

type Event = Problem["events"][number];

/** A field, and a direction in which to differentiate. */
export interface Variation {
  readonly graph: Graph;
  readonly shapes: Shapes;
  /**
   * The rate of each variable, and of the time. For an array, this and all that follows is a formula for every entry.
   */
  readonly field: ReadonlyMap<Name, Expr>;
  /** The tangent of each variable. */
  readonly tangents: ReadonlyMap<Name, Name>;
  readonly tangentOf: (expr: Expr) => Expr;
}

function rateAlong(graph: Graph, field: Variation["field"]): (expr: Expr) => Expr {
  return forwardMode(graph, (name) => field.get(name) ?? graph.zero);
}

/** How much later the neighbouring run passes the zero of an indicator. */
export function delayOf({ graph, field, tangentOf }: Variation, indicator: Expr): Expr {
  const shift = tangentOf(indicator);
  return shift === graph.zero ? shift : graph.scale(-1, graph.divide(shift, rateAlong(graph, field)(indicator)));
}

/** An event's assignments, and those of the tangents. */
export function withSaltation(variation: Variation, indicator: Expr, set: NonNullable<Event["set"]>): Map<Name, Expr> {
  const { graph, shapes, field, tangents, tangentOf } = variation;
  const [delay, rateOf] = [delayOf(variation, indicator), rateAlong(graph, field)];
  const after = substitution(graph, shapes, set);
  const moved = [...tangents].map(([variable, tangent]) => {
    const value = after(siteOf(graph, shapes, variable));
    const jump = graph.subtract(rateOf(value), after(field.get(variable)!));
    return [tangent, graph.add([tangentOf(value), graph.multiply(jump, delay)])] as const;
  });
  return new Map([...set, ...moved.filter(([tangent, value]) => value !== siteOf(graph, shapes, tangent))]);
}

/** Whether an indicator stands for many: one for each entry of an array, or for each term of a sum. */
function isInLoop(indicator: Expr): boolean {
  const parts = walk([indicator]);
  const bound = parts.filter(isTotal).map(({ args }) => args[1]);
  return parts.some((part) => part.kind === "name" && part.family === "index" && !bound.includes(part));
}

/** Whether both sides are seen to agree on the surface, as those of the force of max(0, d)² do. */
function isContinuous(graph: Graph, { indicator, positive, negative }: Sides): boolean {
  const onSurface = rewriter(graph, (part, old) => (isOnSurface(graph, old, indicator) ? graph.zero : part));
  return positive.every((value, i) => onSurface(value) === onSurface(negative[i]));
}

/** An event for each way of crossing each surface on which the field jumps, as that of abs(x) does. */
export function jumpEvents(variation: Variation, title: string): Event[] {
  const { graph, shapes, field, tangents, tangentOf } = variation;
  const names = [...field.keys()];
  const crossing = (
    name: string,
    indicator: Expr,
    condition: Expr | undefined,
    before: Expr[],
    after: Expr[],
  ): Event => {
    const delay = delayOf({ ...variation, field: new Map(names.map((name, i) => [name, before[i]])) }, indicator);
    const set = names.flatMap((variable, i) => {
      if (before[i] === after[i]) return [];
      const tangent = tangents.get(variable)!;
      const change = graph.multiply(graph.subtract(before[i], after[i]), delay);
      return [[tangent, graph.add([siteOf(graph, shapes, tangent), change])] as const];
    });
    return { name, indicator, bothWays: false, stop: false, condition, set: new Map(set) };
  };
  return sidesOf(graph, [...field.values()]).flatMap((sides) => {
    const { indicator, isZero, positive, negative, text } = sides;
    if (tangentOf(indicator) === graph.zero || isContinuous(graph, sides)) return [];
    if (isInLoop(indicator)) {
      throw new InputError(
        `${title}: the force jumps with ${text} at each entry of an array or term of a sum, and derivatives cannot be carried through those. Round the jump off, such as sign(v) to tanh(v/1e-3), or write the model in scalars.`,
      );
    }
    return [
      crossing(`${text} rises`, indicator, isZero, negative, positive),
      crossing(`${text} falls`, graph.scale(-1, indicator), isZero, positive, negative),
    ];
  });
}
