import { inTurn, overwriteEntries } from "../arrays/sized.js";
import { show } from "../check.js";
import { InputError } from "../errors.js";
import { unknownName } from "../suggest.js";
import type { System } from "../system.js";
import { type Options } from "./options.js";

export interface Start {
  /** In the order of `system.parameters`. */
  readonly parameters: Float64Array;
  readonly state: Float64Array;
}

function overwrite(
  values: Float64Array,
  system: System,
  option: "parameters" | "initial",
  given: object = {},
): number[] {
  const names = { parameters: Object.keys(system.parameters), initial: system.variables };
  const [kind, other] =
    option === "parameters" ? ["parameter", "initial" as const] : ["variable", "parameters" as const];
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  const indices = new Map(entries.length > 0 ? names[option].map((name, i) => [name, i]) : []);
  for (const [name, value] of entries) {
    if (!indices.has(name)) {
      if (names[other].includes(name)) throw new InputError(`"${name}" is not a ${kind}. Set it in ${other}.`);
      throw new InputError(unknownName(kind, name, names[option]));
    }
    if (!Number.isFinite(value)) throw new InputError(`${name} must be a finite number, but it is ${show(value)}.`);
    values[indices.get(name)!] = value;
  }
  return entries.map(([name]) => indices.get(name)!);
}

/**
 * Completes a state that has its time and the shown variables marked in `given`, and turns it into the inner variables.
 */
export function completeStart({ equations }: System, { parameters, state }: Start, given: Float64Array): void {
  equations.initial(parameters)(given, state);
  equations.legendre?.toMomenta(parameters)(state.slice(), state);
}

type StartOptions = Pick<Options, "from" | "parameters" | "initial">;

/** Just the values that were given, and which variables have one. */
export function givenStart(system: System, options: StartOptions): Start & { given: Float64Array } {
  const { arrays, equations } = system;
  const parameters = Float64Array.from(arrays?.values ?? Object.values(system.parameters));
  const [state, given] = [0, 1].map(() => new Float64Array(equations.size));
  if (arrays) {
    overwriteEntries(parameters, system, "parameters", options.parameters);
    const initial = { ...equations.sizing!.lists, ...Object.fromEntries(inTurn(options.initial)) };
    for (const { offset, length } of overwriteEntries(state, system, "initial", initial))
      given.fill(1, offset, offset + length);
  } else {
    overwrite(parameters, system, "parameters", options.parameters);
    for (const i of overwrite(state, system, "initial", options.initial)) given[i] = 1;
  }
  state[system.variables.length] = options.from ?? 0;
  return { parameters, state, given };
}

/**
 * The parameters and the first state, with the given values in place of the model's. They may lie outside H's domain.
 */
export function startOf(system: System, options: StartOptions): Start {
  const { given, ...start } = givenStart(system, options);
  completeStart(system, start, given);
  return start;
}

/** A copy of the parameters and the shown variables, with some values changed. */
export function changedStart(system: System, now: Start, parameters?: object, variables?: object): Start {
  const next = { parameters: now.parameters.slice(), state: now.state.slice() };
  const write = system.arrays ? overwriteEntries : overwrite;
  write(next.parameters, system, "parameters", parameters);
  write(next.state, system, "initial", variables);
  return next;
}

/** The advice of the model's singularities that hold at a state. */
export function adviceAt(system: System, { parameters, state }: Start): string[] {
  const { events, singularities, indicators } = system.equations.conditions;
  const values = new Float64Array(events.length + singularities.length);
  indicators(parameters)(state, values);
  return singularities
    .filter((_, i) => values[events.length + i] > 0)
    .map(({ when, advice }) => `Here ${when}: ${advice}`);
}

/** Refuses a start at which the variables, H or the field are not finite. */
export function checkStart(system: System, start: Start): void {
  const { parameters, state } = start;
  const [energy, rates] = [new Float64Array(3), new Float64Array(state.length)];
  system.equations.energy(parameters)(state, energy);
  system.equations.field(parameters)(state, rates);
  const [value, rate] = [state, rates].map((values) =>
    system.variables.findIndex((_, i) => !Number.isFinite(values[i])),
  );
  if (value < 0 && rate < 0 && Number.isFinite(energy[0])) return;
  const { model, equations } = system;
  const source = model.lagrangian !== undefined ? "L" : equations.hasEnergy ? "H" : "each rate";
  const velocities = state.slice();
  equations.legendre?.toVelocities(parameters)(state, velocities);
  const [cause, remedy] =
    value >= 0
      ? [`${system.variables[value]} is ${state[value]}`, `its formula has a value and ${source} is defined`]
      : !velocities.every(Number.isFinite)
        ? [
            "the mass matrix ∂²L/∂v² is singular",
            "each coordinate has inertia: no mass is 0, and no angle is on its axis",
          ]
        : Number.isFinite(energy[0])
          ? [
              `the rate of ${system.variables[rate]} is ${rates[rate]}`,
              `${source} is defined and smooth there${source === "L" ? ", and its mass matrix ∂²L/∂v² is not singular" : ""}`,
            ]
          : [`${source} is ${energy[0]}`, `${source} is defined and smooth there`];
  const advice = adviceAt(system, start);
  const fix = advice.length > 0 ? advice.join(" ") : `Change the initial values or the parameters so that ${remedy}.`;
  throw new InputError(`${system.name} cannot start here: ${cause} at the start. ${fix}`);
}
