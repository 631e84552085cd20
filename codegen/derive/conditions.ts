// What a run must know of a model's events and singularities. See Conditions in src/system.ts.
import type { Conditions, EventRule } from "../../src/system.js";
import { type Expr, factorsOf, type Graph, isCall, type Name, numberIn } from "../algebra/graph.js";
import { isEntry, isTotal } from "../algebra/indexed.js";
import { rangeOf } from "../algebra/range.js";
import { walk } from "../algebra/walk.js";
import type { Problem } from "../language/problem.js";

/** Higher powers can make a pulse. */
const HIGHEST_PLAIN_POWER = 4;

/** Makes the kernels, as plain programs or as loops. */
interface Kernels<K> {
  readonly list: (about: string, values: readonly Expr[]) => K;
  readonly assigned: (about: string, values: ReadonlyMap<Name, Expr>) => K;
}

type KernelKeys = "condition" | "set" | "span";
type With<K> = Pick<Conditions, "singularities"> & {
  events: (Omit<EventRule, KernelKeys> & Partial<Record<KernelKeys, K>>)[];
  indicators: K;
};

/** Anything but low powers, roots and absolute values. */
function isSharp(indicator: Expr): boolean {
  return walk([indicator], (part) => !part.varies).some((part) =>
    part.kind === "call"
      ? !(isEntry(part) || isTotal(part) || isCall(part, "abs"))
      : factorsOf(part).some(([base, power]) => base.varies && (power < 0 || power > HIGHEST_PLAIN_POWER)),
  );
}

/** Positive if the indicator can be on both sides of zero. Undefined if nothing says that it cannot. */
function spanOf(graph: Graph, indicator: Expr): Expr | undefined {
  const { least, most } = rangeOf(graph, indicator);
  const [below, above] = [least && graph.scale(-1, least), most];
  const span = below && above ? graph.select(below, above, graph.zero) : (below ?? above);
  return indicator.varies && span && !(numberIn(span)! > 0) ? span : undefined;
}

export function conditionsOf<K>({ graph, events, singularities }: Problem, { list, assigned }: Kernels<K>): With<K> {
  return {
    events: events.map(({ name, stop, bothWays, indicator, isCoarse, condition, set }) => {
      const span = spanOf(graph, indicator);
      return {
        ...{ name, stop, bothWays },
        ...(!isCoarse && isSharp(indicator) && { sharp: true }),
        ...(condition && { condition: list("Positive where an event's condition holds.", [condition]) }),
        ...(set && { set: assigned("The variables that an event changes.", set) }),
        ...(span && { span: list("Positive if an event's indicator can change sign.", [span]) }),
      };
    }),
    singularities: singularities.map(({ indicator, ...rule }) => ({
      ...rule,
      varies: indicator.varies && !rule.fatal,
    })),
    indicators: list(
      "The indicator of each event, then of each singularity.",
      [...events, ...singularities].map(({ indicator }) => indicator),
    ),
  };
}
