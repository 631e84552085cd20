// How types know arrays from scalars: in a system's type, the name of an array ends in [] for each of its indices.
import type { Model } from "../model.js";

/** "q" for "q[]". */
export type Plain<Name extends string> = Name extends `${infer Stem}[]` ? Plain<Stem> : Name;

/** A value for each name: a T, a list of them, or a list of such lists. */
export type ByName<Name extends string, T = number> = {
  [Key in Name as Plain<Key>]: Key extends `${string}[][]` ? T[][] : Key extends `${string}[]` ? T[] : T;
};

type Row = readonly number[] | Float64Array;
type EntryOf<Name extends string> = Name extends `${string}[]` ? `${Plain<Name>}[${string}]` : never;

/** A name, or that of an entry. */
export type Named<Name extends string> = Plain<Name> | EntryOf<Name>;
/** The names of the scalars, and those of the entries of the arrays. */
export type Entries<Name extends string> = Name extends `${string}[]` ? EntryOf<Name> : Name;

/** Values for some of the names. An array takes a list or one number for all, and an entry may be named, as in "q[3]". */
export type Given<Name extends string> = {
  readonly [Key in Name as Plain<Key>]?: Key extends `${string}[][]`
    ? number | readonly Row[]
    : Key extends `${string}[]`
      ? number | Row
      : number;
} & { readonly [Key in EntryOf<Name>]?: number };

/** "u[][]" for "u[1..n, 1..n]". */
type Marked<Key> = Key extends `${infer Stem}[${infer Indices}]`
  ? `${Stem}[]${Indices extends `${string},${string}` ? "[]" : ""}`
  : Key & string;

export type VariablesOf<M extends Model> = Marked<
  Extract<M[keyof M & ("coordinates" | "momenta" | "velocities" | "variables")], readonly string[]>[number]
>;
export type ParametersOf<M extends Model> = Marked<keyof M["parameters"]>;
