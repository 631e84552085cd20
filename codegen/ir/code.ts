// Code: a program with every decision made. The printers spell it in TypeScript or WebAssembly, with the same bits.

/**
 * A `real` is a double and a `mask` the result of comparing two; in lanes, each run has its own. The other types are the
 * same for all runs. An `index` is a 32-bit integer, or the result of comparing two.
 */
export type Type = "real" | "mask" | "index" | "array" | "kernel" | "record";

export type Operator =
  | ("+" | "-" | "*" | "/" | "%" | "negate" | "abs" | "sqrt" | "floor")
  | ("<" | "<=" | ">" | ">=" | "===" | "!==" | "&&" | "||" | "!")
  /** (test, if it holds, otherwise). Both values are computed. */
  | "select"
  /** Conversions to these types. */
  | ("real" | "index" | "mask")
  /** See src/primitives.ts. */
  | ("larger" | "smaller" | "some" | "twoTo" | "exponentOf");

export interface Variable {
  readonly kind: "variable";
  readonly type: Type;
  readonly name: string;
}

/** What can be assigned. */
export type Place =
  | Variable
  | { readonly kind: "cell"; readonly type: "real"; readonly array: Value; readonly index: Value }
  | { readonly kind: "field"; readonly type: Type; readonly record: Value; readonly slot: number };

export type Value =
  | Place
  | { readonly kind: "number"; readonly type: Type; readonly value: number }
  | { readonly kind: "operation"; readonly type: Type; readonly operator: Operator; readonly args: readonly Value[] }
  /** Of a routine, of a function of src/functions, or of one of Math. */
  | { readonly kind: "call"; readonly type: Type; readonly callee: string; readonly args: readonly Value[] };

export interface Loop {
  readonly kind: "for";
  readonly counter: Variable;
  readonly from: Value;
  /** The loop runs while `counter relation to`. */
  readonly relation: "<" | ">=";
  readonly to: Value;
  readonly step: Value;
  /**
   * Above 0, the rounds are independent, and up to so many vectors of them are done at once. The step is then 1, an index
   * that mentions the counter grows by 1 with it, and an outer variable changes only by `x = larger(x, …)` or `smaller`,
   * or, if this is 1, by `x = x ± …`. The even and the odd rounds of such a sum are added up apart, as a vector does.
   */
  readonly parallel: number;
  readonly body: readonly Statement[];
}

export type Statement =
  | { readonly kind: "declare"; readonly variable: Variable; readonly value?: Value }
  /** A new array of zeros. Only at the top of a kernel's setup. */
  | { readonly kind: "allocate"; readonly variable: Variable; readonly length: Value }
  | { readonly kind: "set"; readonly target: Place; readonly value: Value }
  | { readonly kind: "if"; readonly test: Value; readonly body: readonly Statement[] }
  | { readonly kind: "while"; readonly test: Value; readonly body: readonly Statement[] }
  | Loop
  /** Calls a routine by its name, or a kernel. A kernel runs in all lanes, whatever the branch. */
  | { readonly kind: "run"; readonly callee: string | Value; readonly args: readonly Value[] }
  /** A piece of a large kernel, printed as a function. It sees only the kernel's arguments and its setup. */
  | { readonly kind: "part"; readonly body: readonly Statement[] }
  | { readonly kind: "note"; readonly text: string };

export interface Routine {
  readonly name: string;
  readonly args: readonly Variable[];
  readonly body: readonly Statement[];
  readonly result?: Value;
}

/** A kernel. `setup` runs once, on the array `parameters`, and `body` sees what it declares at its top. */
export interface Code {
  readonly about: string;
  /** Up to four arrays and indices. */
  readonly args: readonly Variable[];
  readonly setup: readonly Statement[];
  readonly body: readonly Statement[];
}

export const variable = (name: string, type: Type): Variable => ({ kind: "variable", type, name });
export const number = (value: number, type: Type = "real"): Value => ({ kind: "number", type, value });

export function operation(type: Type, operator: Operator, ...args: Value[]): Value {
  return { kind: "operation", type, operator, args };
}

export function cell(array: Value, index: Value | number): Place {
  return { kind: "cell", type: "real", array, index: typeof index === "number" ? number(index, "index") : index };
}

export const PARAMETERS = variable("parameters", "array");

/** The statements and all those nested in them, in the order of the text. */
export function statementsIn(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) => ("body" in statement ? [statement, ...statementsIn(statement.body)] : statement));
}

/** The outer variables to which a parallel loop adds. */
export function sumsOf({ parallel, body }: Loop): Variable[] {
  return body.flatMap((s) => {
    const adds = parallel > 0 && s.kind === "set" && s.value.kind === "operation" && /^[+-]$/.test(s.value.operator);
    const isOuter = (name: string): boolean => !body.some((d) => d.kind === "declare" && d.variable.name === name);
    return adds && s.target.kind === "variable" && isOuter(s.target.name) ? s.target : [];
  });
}

/** Calls `visit` on a value and on all those inside it. */
export function visitValue(value: Value, visit: (value: Value) => void): void {
  const inner = "args" in value ? value.args : value.kind === "cell" ? [value.array, value.index] : [];
  for (const part of value.kind === "field" ? [value.record] : inner) visitValue(part, visit);
  visit(value);
}

/** Calls `visit` on every value that the statements read or assign. */
export function visitValues(body: readonly Statement[], visit: (value: Value) => void): void {
  for (const s of statementsIn(body)) {
    if (s.kind === "set") visitValue(s.target, visit);
    if ("value" in s && s.value) visitValue(s.value, visit);
    if ("test" in s) visitValue(s.test, visit);
    if (s.kind === "allocate") visitValue(s.length, visit);
    if (s.kind === "for") for (const value of [s.from, s.to, s.step]) visitValue(value, visit);
    if (s.kind === "run") for (const value of s.args) visitValue(value, visit);
  }
}
