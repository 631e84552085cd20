import { InputError } from "../errors.js";
import type { MethodOptions } from "./options.js";
import type { System } from "../system.js";
import type { Engine } from "../engine/engine.js";
import type { Action, Index } from "../primitives.js";
import type { Path } from "./path.js";

export type MethodOption = Exclude<keyof MethodOptions, "method">;

/**
 * Writes the change of the state over a time h, which may be negative, and leaves the state alone. Samples and events
 * call it with shorter steps from the same state, so it must remember nothing between calls. May throw StepFailure.
 */
export type Step = (state: Float64Array, h: number, increment: Float64Array) => void;

/** A polynomial of some degree in time/`path.unit` that follows the step, by rows. The rows up to `order` are 0. */
export interface Polynomial {
  readonly motion: Float64Array;
  readonly degree: number;
  readonly order: number;
  /** Writes the polynomial, if the step has not. */
  readonly trace?: Action;
}

/** What a method that chooses its own steps has besides. */
export interface Adaptive extends Polynomial {
  /** Tries a step of about `path.trial`, and writes its length, increment and verdict, and the next trial. */
  readonly plan: Action;
}

/** Takes so many fixed steps, and writes the variables of `path.next` and `path.nextCarry`, with the bits of single steps. */
export type Burst = (count: Index) => void;

/** A method as programs on a path, which WebAssembly can run, alone or in lanes. */
export interface Stepper {
  /** Writes `path.increment` for the length `path.h`. An adaptive method has planned a step at least as long. */
  readonly step: Action;
  readonly adaptive?: Adaptive;
  readonly burst?: Burst;
  /** Drops what it has kept of earlier steps to save work, as the parameters have changed. */
  readonly forget?: () => void;
}

export interface Facts {
  /** On a general H. Null where the tolerance chooses it. */
  readonly order: number | null;
  /** Keeps the brackets of canonical variables, to round-off. Only `split` keeps other brackets too. */
  readonly symplectic: boolean;
  /** A step back undoes a step forward, to round-off. */
  readonly symmetric: boolean;
}

/** A record of facts plus a step. Except in `complete`, the options are those that `complete` returned. */
export interface Method {
  readonly about: string;
  /** Every option that it may use. */
  readonly options: readonly MethodOption[];
  /** Fills in the defaults. Throws InputError if the options do not fit each other or the system. */
  readonly complete?: (options: MethodOptions, system: System) => MethodOptions;
  readonly facts: (options: MethodOptions) => Facts;
  readonly warnings?: (options: MethodOptions, system: System) => string[];
  /** A method has its step as a plain function, as programs, or as both. A run prefers the programs. */
  readonly step?: (system: System, parameters: Float64Array, options: MethodOptions) => Step;
  /** False where `stepper` does not serve. */
  readonly hasStepper?: (system: System, options: MethodOptions) => boolean;
  readonly stepper?: (engine: Engine, path: Path, system: System, options: MethodOptions) => Stepper;
}

/** A method that can be the kernel of `mpe`. */
export interface Extrapolable extends Method {
  /** The order up to which the step agrees with a symmetric one: on this system, or else on a general H. */
  readonly symmetricOrder: (options: MethodOptions, system?: System) => number;
}

export function withTolerance(options: MethodOptions): MethodOptions {
  return { ...options, tolerance: options.tolerance ?? 1e-12 };
}

/** The order asked for, or else 6. */
export function orderAmong(orders: readonly number[], { method, order = 6 }: MethodOptions): number {
  if (orders.includes(order)) return order;
  throw new InputError(`${method} has no order ${order}. Choose from: ${orders.join(", ")}.`);
}
