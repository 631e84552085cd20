import type { Name } from "../algebra/graph.js";
import type { Builtin } from "./builtins.js";
import type { Source, Span } from "./source.js";

/** A named formula. It is a function if it has arguments. */
export interface Definition {
  readonly kind: "definition";
  readonly name: string;
  readonly args: readonly string[];
  readonly source: Source;
}

/** Its ends and its boundary are definitions, so that they may use others. */
export interface ArrayMeaning {
  readonly kind: "array";
  readonly name: string;
  readonly value: Name;
  readonly ends: readonly (readonly [from: Definition, to: Definition])[];
  boundary?: Definition | "periodic";
}

/** The index of one sum. */
export interface Index {
  readonly name: string;
}

/** An end that is not given is that of the arrays in the summand. */
export interface Limits {
  readonly index: Index;
  readonly from?: Tree;
  readonly to?: Tree;
  readonly except?: Tree;
}

/** What a name in a formula stands for. */
export type Meaning =
  | { readonly kind: "variable" | "parameter" | "argument"; readonly name: string; readonly value: Name }
  | { readonly kind: "event"; readonly name: string }
  | ArrayMeaning
  | Definition
  /** The function of a table. */
  | Builtin;

/** A formula as it was written, with its names looked up. */
export type Tree = Span &
  (
    | { readonly kind: "number"; readonly value: number }
    | { readonly kind: "name"; readonly value: Name }
    | { readonly kind: "sum"; readonly terms: readonly (readonly [sign: number, term: Tree])[] }
    | { readonly kind: "product"; readonly factors: readonly (readonly [factor: Tree, exponent: number])[] }
    | { readonly kind: "power"; readonly base: Tree; readonly exponent: Tree }
    | { readonly kind: "call"; readonly callee: Builtin | Definition; readonly args: readonly Tree[] }
    | { readonly kind: "diff"; readonly of: Tree; readonly by: Name; readonly order?: Tree }
    | { readonly kind: "index"; readonly index: Index }
    | { readonly kind: "total"; readonly limits: Limits; readonly summand: Tree }
    | {
        readonly kind: "entry";
        readonly array: Name;
        readonly indices: readonly Tree[];
        readonly ends: readonly (readonly Tree[])[];
        readonly boundary?: Tree | "periodic";
      }
  );
