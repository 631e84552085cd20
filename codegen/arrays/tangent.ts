// What the loops of a tangent problem do beside those of its primal one. Any other problem has none of this.
import type { Contribution } from "../algebra/contributions.js";
import { forwardMode } from "../algebra/forward.js";
import type { Expr, Name } from "../algebra/graph.js";
import type { Problem } from "../language/problem.js";

/** Some contributions, and then their tangents. */
export function withTangentContributions({ graph, variation }: Problem, parts: Contribution[]): Contribution[] {
  if (!variation) return parts;
  const { tangentOf } = variation;
  const tangents = parts.map(({ ranges, target, value }) => ({
    ranges,
    target: tangentOf(target),
    value: tangentOf(value),
  }));
  return [...parts, ...tangents.filter(({ target, value }) => target !== graph.zero && value !== graph.zero)];
}

type Change = readonly [variable: Name, change: Expr];

/** The slopes and the changes of a site in an exact flow, each with its tangent. See LoopedFlow. */
export function withTangentSite(
  { graph, variation }: Problem,
  slopes: ReadonlyMap<Name, Name>,
  changes: readonly Change[],
): { slopes: ReadonlyMap<Name, Name>; changes: readonly Change[] } {
  if (!variation) return { slopes, changes };
  const [seeds, both] = [new Map(variation.seeds), new Map(slopes)];
  for (const [name, slope] of slopes) {
    const tangent = seeds.get(name)!;
    both.set(tangent, graph.name(slope.family, tangent.index));
    seeds.set(slope, both.get(tangent)!);
  }
  const tangentOf = forwardMode(graph, (name) => seeds.get(name) ?? graph.zero);
  const tangents = changes.flatMap(([name, change]): Change[] =>
    seeds.has(name) ? [[seeds.get(name)!, tangentOf(change)]] : [],
  );
  return { slopes: both, changes: [...changes, ...tangents] };
}
