import type { Table } from "./functions/spline.js";

/** A formula, or a plain number. */
export type Formula = string | number;

/** The entries of an array in the order of their index, nested for two indices. */
export type List = readonly number[] | readonly (readonly number[])[];

/** `a < b` and `a > b` fire on turning true; `a = b` fires at each crossing. */
interface ModelEvent {
  readonly when: string;
  /** An inequality that must hold at the crossing. */
  readonly if?: string;
  /** New values of variables, assigned at once from the values before the event. */
  readonly set?: Readonly<Record<string, Formula>>;
  /** Whether the run ends here. A number n ends it at the nth time. */
  readonly stop?: boolean | number;
}

/** A dynamical system as plain data. docs/models.md is its manual. */
export interface Model {
  /** By default, the file's name. */
  readonly name?: string;
  /** With `momenta` or `velocities`, in the same order. */
  readonly coordinates?: readonly string[];
  readonly momenta?: readonly string[];
  readonly velocities?: readonly string[];
  /** With `brackets`, such as `{ "Lx, Ly": "Lz" }`, or with `rates`: the variables of a non-canonical system. */
  readonly variables?: readonly string[];
  readonly brackets?: Readonly<Record<string, Formula>>;
  readonly parameters?: Readonly<Record<string, number | List>>;
  /** What lies past the ends of an array such as `"q[1..N]"`: a value, or "periodic". */
  readonly boundaries?: Readonly<Record<string, Formula>>;
  /** Named formulas (`r`) and functions (`"V(s)"`). */
  readonly definitions?: Readonly<Record<string, Formula>>;
  /** Functions given by their values, or by the name of a file of two columns, which lies beside the model's file. */
  readonly tables?: Readonly<Record<string, Table | string>>;
  readonly hamiltonian?: string;
  /** In place of `hamiltonian`, in the coordinates and `velocities`. */
  readonly lagrangian?: string;
  /** Generalised forces, by coordinate. */
  readonly forces?: Readonly<Record<string, Formula>>;
  /** Time derivatives, by variable. They are added to those from H or L, if there is one. */
  readonly rates?: Readonly<Record<string, Formula>>;
  /** Numbers, or formulas of parameters and of other starts. The other variables start at 0. */
  readonly initial?: Readonly<Record<string, Formula | List>>;
  readonly observables?: Readonly<Record<string, Formula>>;
  readonly events?: Readonly<Record<string, ModelEvent>>;
  /** The model's own bad places. A run that reaches one, fails or drifts quotes the advice. */
  readonly singularities?: readonly { readonly when: string; readonly advice: string }[];
}
