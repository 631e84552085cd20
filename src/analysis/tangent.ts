// Runs that carry a tangent vector. They are compiled from the system's model when first needed.
import { delayName, placesOf, rateName, tangentName, tangentProblem } from "../../codegen/derive/tangent.js";
import { systemInMemory } from "../../codegen/emit/memory.js";
import { readModel } from "../../codegen/language/read.js";
import type { Start } from "../run/start.js";
import type { System } from "../system.js";

export { delayName, placesOf, rateName, tangentName };

const compiled = new WeakMap<System, Map<string, System>>();

/** The system with a tangent for each variable, and for the parameters in `by`. */
export function tangentSystem(system: System, by: readonly string[] = []): System {
  const known = compiled.get(system) ?? new Map<string, System>();
  const key = by.toSorted().join();
  if (!known.has(key)) known.set(key, systemInMemory(tangentProblem(readModel(system.model), by)));
  compiled.set(system, known);
  return known.get(key)!;
}

/** Starting values of a tangent system, from lists in the order of the primal system's variables. */
export function withTangent(
  { variables }: System,
  state: ArrayLike<number>,
  tangent: ArrayLike<number>,
): Record<string, number> {
  const values: Record<string, number> = {};
  variables.forEach((name, i) => ([values[name], values[tangentName(name)]] = [state[i], tangent[i]]));
  return values;
}

/** The inverse of `withTangent`. */
export function apart({ variables }: System, values: Record<string, number>): { state: number[]; tangent: number[] } {
  return { state: variables.map((name) => values[name]), tangent: variables.map((name) => values[tangentName(name)]) };
}

/** The start of a tangent system. The tangent is in the inner variables, as the primal system's state is. */
export function tangentStart(system: System, { parameters, state }: Start, tangent: readonly number[]): Start {
  const [place, both] = [placesOf(system), new Float64Array(state.length + tangent.length)];
  state.forEach((x, i) => (both[place(i)] = x));
  tangent.forEach((x, i) => (both[place(i, true)] = x));
  return { parameters, state: both };
}
