// The built-in functions by the names that formulas use for them.
import { type FunctionName, records } from "../algebra/functions.js";
import type { FunctionRecord } from "../algebra/functions/record.js";
import type { Expr, Graph } from "../algebra/graph.js";
import { plainForms } from "./names.js";

export interface Builtin {
  readonly kind: "builtin";
  readonly name: string;
  readonly arity: readonly [least: number, most: number];
  readonly build: (graph: Graph, args: Expr[]) => Expr;
}

function builtinOf(name: string, { arity = [1, 1], expand }: FunctionRecord): Builtin {
  const build: Builtin["build"] = (graph, args) =>
    expand?.(graph, ...args) ?? graph.call(name as FunctionName, ...args);
  return { kind: "builtin", name, arity, build };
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
  if (spelling.normalize("NFKC") === "Π" || /^[a-z].*[A-Z]/.test(plain)) return undefined;
  return bySpelling.get(plain.toLowerCase().replace(/^arc?(?=sin|cos|tan)/, "a"));
}
