// The nodes of the expression graph.
import type { FunctionName } from "./functions.js";

export interface Node {
  readonly id: number;
  /** Depends on the structure alone, so that operands keep their order whatever was built before them. */
  readonly hash: number;
  readonly depth: number;
  /** False if it depends on nothing but parameters. */
  readonly varies: boolean;
  readonly args: readonly Expr[];
  /** Belongs to `walk`. */
  visit: number;
}

/** A parameter, a variable, or a program's own register or array cell: entry `index` of `family`. */
export interface Name extends Node {
  readonly kind: "name";
  readonly family: string;
  readonly index: number;
  /** For people. It has no effect on any result. */
  readonly label: string;
}

/** constant + Σ weights[i]·args[i]. A number is a sum without terms. */
export interface Sum extends Node {
  readonly kind: "sum";
  readonly constant: number;
  readonly weights: readonly number[];
}

/** Π args[i]^exponents[i] */
export interface Product extends Node {
  readonly kind: "product";
  readonly exponents: readonly number[];
}

export interface Call extends Node {
  readonly kind: "call";
  readonly callee: FunctionName;
  /**
   * For a `select`, how many orders of derivative, from the 0th, are known to agree where it switches: 0 for `if`, 1 for
   * `max`, and SEAM. It is 0 for other calls.
   */
  readonly smoothness: number;
}

/** The smoothness of a select between two forms of one function: first as it was written, then one that is more accurate. */
export const SEAM = Infinity;

export type Expr = Name | Sum | Product | Call;
export type Term = readonly [weight: number, expr: Expr];
export type Factor = readonly [base: Expr, exponent: number];

/** The value of a plain number, or undefined for anything else. */
export function numberIn(expr: Expr): number | undefined {
  return expr.kind === "sum" && expr.args.length === 0 ? expr.constant : undefined;
}

export function factorsOf(expr: Expr): Factor[] {
  if (expr.kind === "product") return expr.args.map((base, i) => [base, expr.exponents[i]]);
  return numberIn(expr) === 1 ? [] : [[expr, 1]];
}

export function isCall<Callee extends FunctionName>(
  expr: Expr,
  callee: Callee,
): expr is Call & { readonly callee: Callee } {
  return expr.kind === "call" && expr.callee === callee;
}
