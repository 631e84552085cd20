// What an event does to a tangent. A neighbouring run meets the event a little later, and spends that delay under the
// field before the event in place of the field after it (Aizerman and Gantmakher 1958).
import { forwardMode, renaming } from "../algebra/forward.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import type { Problem } from "../language/problem.js";
import { sidesOf } from "./breaks.js";

type Event = Problem["events"][number];

/** A field, and a direction in which to differentiate. */
export interface Variation {
  readonly graph: Graph;
  /** The rate of each variable, and of the time. */
  readonly field: ReadonlyMap<Name, Expr>;
  /** The tangent of each variable. */
  readonly tangents: ReadonlyMap<Name, Name>;
  readonly tangentOf: (expr: Expr) => Expr;
}

export function rateAlong(graph: Graph, field: Variation["field"]): (expr: Expr) => Expr {
  return forwardMode(graph, (name) => field.get(name) ?? graph.zero);
}

/** How much later the neighbouring run passes the zero of a gap. */
export function delayOf({ graph, field, tangentOf }: Variation, gap: Expr): Expr {
  const shift = tangentOf(gap);
  return shift === graph.zero ? shift : graph.scale(-1, graph.divide(shift, rateAlong(graph, field)(gap)));
}

/** An event's assignments, and those of the tangents. */
export function withSaltation(variation: Variation, gap: Expr, set: NonNullable<Event["set"]>): Map<Name, Expr> {
  const { graph, field, tangents, tangentOf } = variation;
  const [delay, rateOf] = [delayOf(variation, gap), rateAlong(graph, field)];
  const after = renaming(graph, (name) => set.get(name) ?? name);
  const moved = [...tangents].map(([variable, tangent]) => {
    const value = after(variable);
    const jump = graph.subtract(rateOf(value), after(field.get(variable)!));
    return [tangent, graph.add([tangentOf(value), graph.multiply(jump, delay)])] as const;
  });
  return new Map([...set, ...moved.filter(([tangent, value]) => value !== tangent)]);
}

/** An event for each way of crossing each surface on which the field jumps, as that of abs(x) does. */
export function jumpEvents(variation: Variation): Event[] {
  const { graph, field, tangents, tangentOf } = variation;
  const names = [...field.keys()];
  const crossing = (name: string, gap: Expr, condition: Expr | undefined, before: Expr[], after: Expr[]): Event => {
    const delay = delayOf({ ...variation, field: new Map(names.map((name, i) => [name, before[i]])) }, gap);
    const set = names.flatMap((variable, i) => {
      if (before[i] === after[i]) return [];
      const tangent = tangents.get(variable)!;
      return [[tangent, graph.add([tangent, graph.multiply(graph.subtract(before[i], after[i]), delay)])] as const];
    });
    return { name, gap, bothWays: false, stop: false, condition, set: new Map(set) };
  };
  return sidesOf(graph, [...field.values()])
    .filter(({ gap }) => tangentOf(gap) !== graph.zero)
    .flatMap(({ gap, isZero, positive, negative, text }) => [
      crossing(`${text} rises`, gap, isZero, negative, positive),
      crossing(`${text} falls`, graph.scale(-1, gap), isZero, positive, negative),
    ]);
}
