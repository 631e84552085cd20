// The Verlet methods move the coordinates and the momenta in turn.
import { InputError } from "../errors.js";
import type { MethodOptions } from "./options.js";
import type { Kernel, System } from "../system.js";

/** Some neighbouring variables that move while the others stand still. */
export interface Part {
  readonly first: number;
  readonly count: number;
  /** The places in a state of the time and of the work, if they move with them, or else 0. */
  readonly time: number;
  readonly work: number;
  readonly rates: Kernel;
}

export function workIn({ variables, equations }: System): number {
  return equations.size > variables.length + 1 ? variables.length + 1 : 0;
}

export interface Half extends Part {
  /** Substitutions that solve an implicit stage exactly, or 0 if no finite number does. */
  readonly substitutions: number;
}

/** The half that takes two half steps, then the half that takes the whole step between them. */
export function halvesOf(system: System, parameters: Float64Array, { form }: MethodOptions): [Half, Half] {
  const { velocity, force } = system.equations.halves!;
  const count = system.variables.length / 2;
  const coordinates = {
    first: 0,
    count,
    time: 2 * count,
    work: 0,
    rates: velocity.rates(parameters),
    substitutions: velocity.substitutions,
  };
  const momenta = {
    first: count,
    count,
    time: 0,
    work: workIn(system),
    rates: force.rates(parameters),
    substitutions: force.substitutions,
  };
  return form === "position" ? [coordinates, momenta] : [momenta, coordinates];
}

/** Whether so many substitutions solve the stages of both halves. One does if H is separable. */
export function solvedBySubstitution(system: System, most: number): boolean {
  return Object.values(system.equations.halves!).every((half) => half.substitutions > 0 && half.substitutions <= most);
}

/** For a method that follows H and nothing else. */
export function refuseForces({ method }: MethodOptions, { name, equations }: System): void {
  if (!equations.forced) return;
  throw new InputError(
    `${method} rests on H alone, so it cannot take the forces or rates of ${name}. Use gauss, rk4, or no step.`,
  );
}

/** The form asked for, or else the velocity form, if the system has coordinates and momenta. */
export function formAmong(forms: readonly string[], options: MethodOptions, system: System): MethodOptions["form"] {
  const { method, form = "velocity" } = options;
  refuseForces(options, system);
  if (!system.canonical && system.model.lagrangian !== undefined) {
    throw new InputError(
      `${method} needs momenta, which a Lagrangian has here only if it is quadratic in the velocities, and that of ${system.name} is not. Use gauss, rk4, or no step.`,
    );
  }
  if (!system.canonical) {
    throw new InputError(
      `${method} needs canonical coordinates and momenta, but ${system.name} has brackets of its own. Use ${system.equations.splitting ? "split, " : ""}gauss, midpoint, taylor, or mpe with kernel midpoint.`,
    );
  }
  if (forms.includes(form)) return form;
  throw new InputError(`${method} has no form "${form}". Choose from: ${forms.join(", ")}.`);
}

/** Adds h times the part's rates to an increment. */
export function shift(
  { first, count, time, work }: Part,
  h: number,
  rates: Float64Array,
  increment: Float64Array,
): void {
  for (let i = first; i < first + count; i++) increment[i] += h * rates[i];
  if (time) increment[time] += h;
  if (work) increment[work] += h * rates[work];
}

/** Writes and returns state + increment. */
export function moved(state: Float64Array, increment: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = state[i] + increment[i];
  return out;
}
