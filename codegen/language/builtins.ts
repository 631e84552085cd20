// The built-in functions by the names that formulas use for them.
import { type FunctionName, records } from "../algebra/functions.js";
import type { FunctionRecord } from "../algebra/functions/record.js";
import type { Expr, Graph } from "../algebra/graph.js";
import { plainForms } from "./names.js";

export interface Builtin {
  readonly kind: "builtin";
  readonly name: string;
  readonly arity: readonly [least: number, most: number];
  readonly usage?: string;
  readonly build: (graph: Graph, args: Expr[]) => Expr;
}

function builtinOf(name: string, { arity = [1, 1], usage, expand }: FunctionRecord): Builtin {
  const build: Builtin["build"] = (graph, args) =>
    expand?.(graph, ...args) ?? graph.call(name as FunctionName, ...args);
  return { kind: "builtin", name, arity, usage, build };
}

export const euler = builtinOf("exp(1)", { arity: [0, 0], expand: (graph) => graph.number(Math.E) });

const bySpelling = new Map<string, Builtin>();
for (const [name, record] of Object.entries(records)) {
  if (record.listing === "internal") continue;
  const builtin = builtinOf(name, record);
  for (const spelling of [name, ...(record.spellings ?? [])]) bySpelling.set(spelling.toLowerCase(), builtin);
}

/** Those that the manual lists. `diff` is not among them: its second argument is a name, not a value. */
export const builtins: readonly Builtin[] = [...new Set(bySpelling.values())].filter(
  ({ name }) => !records[name].listing,
);

/** Finds a built-in by any of its spellings: asin, arcsin, ArcSin. */
export function findBuiltin(spelling: string): Builtin | undefined {
  if (spelling === "ℯ" || spelling === "ⅇ") return euler;
  const [plain] = plainForms(spelling);
  // Π and pI are names in their own right.
  if (spelling.normalize("NFKC") === "Π" || (/^[a-z].*[A-Z]/.test(plain) && !/^elliptic[KE]$/.test(plain)))
    return undefined;
  return bySpelling.get(plain.toLowerCase().replace(/^arc?(?=sin|cos|tan)/, "a"));
}

const sinc = (factor: number): Builtin =>
  builtinOf("sinc", {
    expand: (graph, u) => graph.divide(graph.call("sin", graph.scale(factor, u)), graph.scale(factor, u)),
  });

/** Libraries disagree on these names, so they are read only where a prefix or a bracket shows the library. */
const qualified: readonly (readonly [RegExp, Builtin])[] = [
  [/^(np|numpy|jnp|torch|Base|(\w+\.)?special)\.sinc$/, sinc(Math.PI)],
  [/^((sym|sympy|smp|mp|mpmath)\.sinc|Sinc\[)$/, sinc(1)],
  [/^(np|numpy|jnp|torch)\.remainder$/, findBuiltin("mod")!],
  [/^piecewise\($/, findBuiltin("if")!],
  [/special\.jn$/, findBuiltin("besselj")!],
  [/special\.gammainc$/, findBuiltin("gammap")!],
  [/special\.j0$/, findBuiltin("besselj0")!],
  [/special\.j1$/, findBuiltin("besselj1")!],
];

export function findQualified(written: string): Builtin | undefined {
  return qualified.find(([pattern]) => pattern.test(written))?.[1];
}

/** This list is closed, so that a new function never changes how a model that was written before it is read. */
const reserved = new Set(
  (
    "sin cos tan sec csc cot asin acos atan atan2 sinh cosh tanh sech csch coth asinh acosh atanh exp log log10 log2 " +
    "sqrt cbrt abs pow hypot pi square inv rational exp(1)"
  ).split(" "),
);

/** Whether a word looks like a built-in even where it may be something else: a parameter, or the start of a comment. */
export function isReserved(spelling: string): boolean {
  return reserved.has(findBuiltin(spelling)?.name ?? "");
}
