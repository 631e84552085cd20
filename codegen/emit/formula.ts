// A model's expressions as formulas in its own names.
import type { Expr } from "../algebra/graph.js";
import { Printer } from "../algebra/notation.js";
import type { Problem } from "../language/problem.js";

function declaredNames({ variables, parameters, model }: Problem): Set<string> {
  const keys = [model.definitions, model.tables, model.observables, model.events].flatMap((names) =>
    Object.keys(names ?? {}),
  );
  const labels = [...variables, ...parameters].map(({ label }) => label);
  return new Set([...labels, ...keys.map((name) => name.split(/[([]/)[0].trim())]);
}

/** A formula for each root, and the named parts that they use: the model's own definitions, and u1, u2, …. */
export function printFormulas(
  problem: Problem,
  roots: readonly Expr[],
): { formulas: string[]; where: [name: string, formula: string][] } {
  const printer = new Printer(problem.graph, roots, {
    definitions: problem.definitions,
    declared: declaredNames(problem),
  });
  const formulas = roots.map((root) => printer.text(root));
  const wordsIn = (text: string): string[] => text.split(/[-+*/^(), [\].]+/);
  const used = new Set(formulas.flatMap(wordsIn));
  for (const word of used) for (const inner of wordsIn(printer.parts.get(word) ?? "")) used.add(inner);
  return { formulas, where: [...printer.parts].filter(([name]) => used.has(name)) };
}
