// The one interface between generated code and the runtime: generated code 2. A later kernel is an optional key.
//
// A state is a Float64Array of the variables, the time and, if the energy is not conserved, the work done so far. Time
// is one more coordinate, whose rate is 1, so every method handles a driven model at full order. Canonical variables
// are the coordinates, then the momenta.
import type { Layout } from "./arrays/layout.js";
import type { Plain } from "./arrays/names.js";
import type { List, Model } from "./model.js";

/**
 * Takes the parameters' values, computes what depends on them alone, and returns the kernel, which allocates nothing.
 */
export interface Factory<K = Kernel> {
  (parameters: Float64Array): K;
  /** The same kernel in WebAssembly, for one run and for lanes. Generated code has only the first. */
  binary?: () => Uint8Array<ArrayBuffer>;
  lanesBinary?: () => Uint8Array<ArrayBuffer>;
}

export type Kernel = (state: Float64Array, out: Float64Array) => void;

/**
 * Writes the change of the state in a step. The first `length` entries of `table` are its times, scaled with the step.
 */
export type StepKernel = (state: Float64Array, table: Float64Array, increment: Float64Array, length: number) => void;

/** Writes to `out` from the entry `at` on. */
export type RowKernel = (state: Float64Array, out: Float64Array, at: number) => void;

/** Fills row k of a series. See Recurrences. */
export type SeriesKernel = (motion: Float64Array, table: Float64Array, cells: Float64Array, k: number) => void;

/** A matrix without its structural zeros. `values` writes entry (rows[i], columns[i]) to out[i]. */
export interface SparseMatrix {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  readonly values: Factory;
}

/** The velocities or the forces of a canonical system. */
export interface HalfField {
  /** The substitutions that solve an implicit stage in this half exactly, or 0 if no finite number does. */
  readonly substitutions: number;
  /** Each rate is a constant times the partner of its variable, as p/m is. */
  readonly diagonal?: boolean;
  /**
   * Writes this half of the field and leaves the rest alone. Time goes with the velocities, and work with the forces.
   */
  readonly rates: Factory;
}

/** What a step must not pass unseen, although the state does not show it yet. */
export interface StepLimits {
  /** Values at whose zeros a formula changes, such as the argument of `abs`. */
  readonly breaks: number;
  /** Functions that vary smoothly only as long as no pole, wall or pulse is near, such as 1/r. */
  readonly guards: number;
}

/** The first entries of a series' `cells`. The runtime writes the first three, and `start` the degree. */
export const ORDER = 0;
export const PER_ORDER = 1;
export const SPEED = 2;
export const DEGREE = 3;
export const SUMS = 4;

/**
 * Taylor recurrences for some functions of the state. Row k of `motion` has the state's coefficients of order k. Row k
 * of `table` has those of the `outputs`, the breaks and the guards, and ends with the first factors of the `products`
 * and then their second factors. `cells` has k, 1/k, a speed, the functions' degree as polynomials in their smooth
 * parts, each product's convolution of the orders 1 to k − 1, and what the kernels keep of order 0.
 */
export interface Recurrences extends StepLimits {
  /** The field's series has none. It writes row k + 1 of `motion` instead, as the speed times its coefficients. */
  readonly outputs: number;
  readonly products: number;
  readonly width: number;
  readonly cells: number;
  /** The functions read only the entries of a state from the first of these to before the second. */
  readonly reads?: readonly number[];
  /** For order 0. */
  readonly start: Factory<SeriesKernel>;
  readonly next: Factory<SeriesKernel>;
}

/** H as a sum of parts whose flows are exact. */
export interface Splitting {
  readonly flows: number;
  /** Flow 0 is a drift that is quadratic in what flow 1 kicks, so Runge–Kutta–Nyström coefficients hold. */
  readonly nystrom: boolean;
  /** The table has a time for flow 0, then in turn for a Strang step of the others and for flow 0. */
  readonly step: Factory<StepKernel>;
}

export interface EventRule {
  readonly name: string;
  /** A number n stops at the nth time. */
  readonly stop: boolean | number;
  readonly bothWays: boolean;
  /** Writes a number that is positive where the event's `if` holds. */
  readonly condition?: Factory;
  /** Writes the variables that the event changes. */
  readonly set?: Factory;
  /**
   * The indicator has poles, pulses, periods or jumps, so its values at the ends of a step say nothing of those
   * between.
   */
  readonly sharp?: boolean;
  /** Writes a number that is positive if the indicator can change sign at all. */
  readonly span?: Factory;
}

/**
 * What happens where an event indicator, a function of the state, passes zero. An inequality holds where it is positive.
 */
export interface Conditions {
  readonly events: readonly EventRule[];
  /**
   * A drift or a failure may come from one that `varies` with the state. A `fatal` one, a table's end, fails the run.
   */
  readonly singularities: readonly {
    readonly when: string;
    readonly advice: string;
    readonly varies: boolean;
    readonly fatal?: boolean;
  }[];
  /** The indicator of each event, then of each singularity. */
  readonly indicators: Factory;
}

/** The most terms of one sum. More would take minutes for each evaluation. */
export const MOST_TERMS = 1e10;

/** A check of an array's index, of a limit of a sum, or of the count of its terms, and its place in the model. */
export interface Check {
  readonly where: string;
  readonly text: string;
  readonly array?: string;
  readonly dimension?: number;
  readonly counts?: boolean;
}

/**
 * A model with arrays or sums has kernels for every size, and `sized` makes of it a system of one. Until then its
 * `size` counts only the time and the work, and its matrices list no entries. Arrays follow the scalar parameters.
 */
export interface Sizing {
  /** The number of indices of each array. */
  readonly dimensions: Readonly<Record<string, number>>;
  /** The parameters on which a size or an index depends. */
  readonly sizes: readonly string[];
  /** The starts that the model gives as lists. */
  readonly lists: Readonly<Record<string, List>>;
  /** Writes the first and the last value of each index of each array, from the scalar parameters alone. */
  readonly ends: Factory;
  readonly checks: readonly Check[];
  /** Writes the number, from 1, of the first check that fails, and the value at fault. */
  readonly firstFault: Factory;
}

/** What a sized system knows besides. Its `variables` and `parameters` name each entry. */
export interface Arrays {
  readonly variables: Layout;
  readonly parameters: Layout;
  /** The parameters for which it was sized. */
  readonly values: Float64Array;
}

/** Where the energy may jump. The first two kernels write a checksum of the branches that its formula takes. */
export interface Jumps {
  /** Of the branches that the time alone chooses, kinks included. */
  readonly inTime: Factory;
  readonly inVariables: Factory;
  /** The sum of the terms that may jump, and its rounding error in epsilons. */
  readonly terms: Factory;
  /** The same for a checksum of ∂L/∂v, if that may jump and the state has velocities. `inVariables` has its branches. */
  readonly momenta?: Factory;
  /** The operations that may jump in a variable, for a message. */
  readonly parts: readonly string[];
}

/** All that the compiler derives. The field is the base; a model may or may not have H, brackets and flows besides. */
export interface Equations {
  /** The length of a state. */
  readonly size: number;
  readonly sizing?: Sizing;
  /** The rate of each entry of the state. */
  readonly field: Factory;
  /** The field's rounding error, in units of the machine epsilon. */
  readonly roundoff: Factory;
  /** The field's derivatives by the variables. Time and work have no row and no column. */
  readonly jacobian: SparseMatrix;
  /** The field, then its breaks, its guards and its degree. Null in generated code 1. */
  readonly guardedField: (StepLimits & { readonly values: Factory<RowKernel> }) | null;
  readonly fieldSeries: Recurrences;
  /** About how many convolutions the field's series needs, which is known without deriving it. */
  readonly nonlinearity: number;
  /** The table has a row [reach, weight] for each stage, which takes a slope at state + reach · the previous slope. */
  readonly tableau: Factory<StepKernel>;

  /** Completes a start in the shown variables: writes each one whose entry of `given` is 0. */
  readonly initial: Factory<(given: Float64Array, start: Float64Array) => void>;
  /** For a Lagrangian whose runs integrate momenta: from the shown variables to the inner ones, and back. */
  readonly legendre: { readonly toMomenta: Factory; readonly toVelocities: Factory } | null;
  readonly observables: Factory;
  readonly conditions: Conditions;
  readonly indicatorSeries: Recurrences;

  /** False without H or L. */
  readonly hasEnergy: boolean;
  /** The model has forces or rates of its own. */
  readonly forced: boolean;
  /** H, the sum of the sizes of its terms, and H without its constant terms. All are 0 if there is no energy. */
  readonly energy: Factory;
  /** Null if the energy has no jump, and no kink in time. */
  readonly jumps: Jumps | null;
  /** The Poisson brackets of the variables: the motion from H is this matrix times the gradient of H. */
  readonly brackets: SparseMatrix;
  /** Null unless the system is canonical. */
  readonly halves: { readonly velocity: HalfField; readonly force: HalfField } | null;
  /** Null if the motion does not split. */
  readonly splitting: Splitting | null;
}

/** What is known of a system without running any of its code. */
export interface Outline<V extends string = string, P extends string = string, O extends string = string> {
  readonly name: string;
  /** The model that this was compiled from. */
  readonly model: Model;
  readonly variables: readonly V[];
  /** The default values. */
  readonly parameters: Readonly<Record<P, number>>;
  readonly observables: readonly O[];
  readonly canonical: boolean;
  /** Nothing that moves the system has `t`. */
  readonly autonomous: boolean;
}

/**
 * A compiled model, typed by the names of its variables, parameters and observables, and by whether it has an energy.
 */
export interface System<
  V extends string = string,
  P extends string = string,
  O extends string = string,
  E extends boolean = boolean,
> extends Outline<Plain<V>, Plain<P>, O> {
  /** For precess alone, as `arrays` is: either may change in any release. */
  readonly equations: Equations & { readonly hasEnergy: E };
  readonly arrays?: Arrays;
}
