// Runs that carry a tangent vector. They are compiled from the system's model when first needed.
import { remember } from "../../codegen/algebra/lists.js";
import { delayName, placesOf, tangentName, tangentProblem } from "../../codegen/derive/tangent.js";
import { systemInMemory } from "../../codegen/emit/memory.js";
import { interpret } from "../../codegen/language/interpret.js";
import type { Problem } from "../../codegen/language/problem.js";
import { sized } from "../arrays/sized.js";
import { InputError, RunError } from "../errors.js";
import type { Model } from "../model.js";
import type { Integrator } from "../run/integrator.js";
import { reportOf } from "../run/report.js";
import { brief, type Run, stateOf } from "../run/result.js";
import type { System } from "../system.js";
import { longest } from "./linear/matrices.js";

export { delayName, tangentName };

/** A run that fails with a tangent as long as this has failed of it. */
const OVERFLOWING = 1e200;

const compiled = new WeakMap<Model, Map<string, System>>();

function checkCompiles(): void {
  try {
    new Function("");
  } catch {
    throw new InputError(
      "this analysis compiles the model's derivatives, and here code may not be made from text. Allow 'unsafe-eval' in the page's Content-Security-Policy, or run it in Node.",
    );
  }
}

/** A system that is derived from the model of another, at the same sizes. It is compiled once for each `key`. */
export function derivedSystem({ model, arrays }: System, key: string, derive: (primal: Problem) => Problem): System {
  const known = compiled.get(model) ?? new Map<string, System>();
  compiled.set(model, known);
  const general = remember(known, key, () => (checkCompiles(), systemInMemory(derive(interpret(model)))));
  return sized(general, arrays?.parameters.read(arrays.values));
}

/** The system with a tangent for each variable, and for the parameters in `by`. */
export function tangentSystem(system: System, by: readonly string[] = []): System {
  return derivedSystem(system, `tangent ${by.toSorted()}`, (primal) => tangentProblem(primal, by));
}

/** A state of a tangent system. Its variables and its tangent are both shown, or both inner. */
export function joined(
  tangents: System,
  state: ArrayLike<number>,
  tangent: ArrayLike<number>,
  t: number,
): Float64Array {
  const { length } = tangents.variables;
  const [place, both] = [placesOf(tangents, length / 2), new Float64Array(tangents.equations.size)];
  for (let i = 0; i < length / 2; i++) [both[place(i)], both[place(i, true)]] = [state[i], tangent[i]];
  both[length] = t;
  return both;
}

/** The inverse of `joined`. */
export function apart(tangents: System, both: ArrayLike<number>): { state: number[]; tangent: number[] } {
  const length = tangents.variables.length / 2;
  const place = placesOf(tangents, length);
  const [state, tangent] = [false, true].map((isTangent) =>
    Array.from({ length }, (_, i) => both[place(i, isTangent)]),
  );
  return { state, tangent };
}

/** Throws the RunError of a run with a tangent, if it has failed, in terms of the system itself. */
export function checkFailure(system: System, run: Integrator, options: Run["options"]): void {
  const { status, t } = run.log;
  if (status !== "failed") return;
  const { failure, ...report } = reportOf(run);
  const { state, tangent } = apart(run.system, run.shown(run.present));
  const overflow = `the derivatives of ${system.name} overflow at t = ${brief(t)}: the motion is chaotic or unstable. Use a shorter time, or lyapunov.`;
  throw new RunError(longest(tangent) > OVERFLOWING ? overflow : failure!, {
    ...{ status, t, state: stateOf(system, state), steps: run.steps, options, ...report },
    ...{ times: new Float64Array(), series: {}, events: [], seconds: NaN },
  });
}

/** The same system in the variables that users see. */
export function inVelocities(system: System): System {
  if (!system.equations.legendre) return system;
  return derivedSystem(system, "in velocities", ({ legendre }) => legendre!.inVelocities());
}

/** Gives the rates of the variables that users see, from their values. */
export function shownField(
  system: System,
  parameters: Float64Array,
): (state: readonly number[], t: number) => number[] {
  const { equations } = inVelocities(system);
  const field = equations.field(parameters);
  const [point, rates] = [0, 1].map(() => new Float64Array(equations.size));
  return (state, t) => {
    point.set([...state, t]);
    field(point, rates);
    return [...rates.subarray(0, state.length)];
  };
}
