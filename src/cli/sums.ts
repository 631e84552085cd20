// The equations of a model with sums, as `inspect` shows them: what each term of a sum adds to the rates.
import { type Contribution, derivativesBy, gradientOf } from "../../codegen/algebra/contributions.js";
import type { Expr } from "../../codegen/algebra/graph.js";
import { arrayOf, atSite, indicesOf, unwrapped } from "../../codegen/algebra/indexed.js";
import { describe } from "../../codegen/algebra/notation.js";
import { everywhere, motionOf } from "../../codegen/arrays/motion.js";
import type { Problem } from "../../codegen/language/problem.js";

export type Equation = [left: string, right: Expr, note?: string];

/** `left` names the quantity that a contribution goes to. */
function printed({ graph }: Problem, parts: readonly Contribution[], left: (target: Expr) => string): Equation[] {
  const text = (expr: Expr): string => describe(graph, expr);
  const sorted = parts.toSorted((a, b) => arrayOf(a.target).index - arrayOf(b.target).index);
  return sorted.map(({ ranges, target, value }) => {
    const isAlone = parts.filter((other) => arrayOf(other.target) === arrayOf(target)).length === 1;
    const loops = ranges.map(({ index, from, to }) => `${index.label} = ${text(from)}..${text(to)}`);
    const adds = !isAlone || ranges.length > indicesOf(target).length;
    return [
      `${left(unwrapped(graph, target))}${adds ? " +" : ""}`,
      value,
      loops.length > 0 ? `,  for ${loops.join(", ")}` : "",
    ];
  });
}

/** A left side that ends in + is one of several terms. A Lagrangian's are Euler and Lagrange's, without the forces. */
export function loopedEquations(problem: Problem): Equation[] {
  const { graph, variables, shapes, lagrangian } = problem;
  const text = (expr: Expr): string => describe(graph, unwrapped(graph, expr));
  if (!lagrangian) return printed(problem, motionOf(problem), (target) => `d${text(target)}/dt`);
  const count = variables.length / 2;
  const momenta = derivativesBy(graph, shapes, lagrangian, variables.slice(count));
  const forces = gradientOf(graph, lagrangian).filter(({ target }) => arrayOf(target).index < count);
  const free = variables.slice(0, count).filter((q) => !forces.some(({ target }) => arrayOf(target) === q));
  return printed(
    problem,
    [...forces, ...everywhere(problem, new Map(free.map((q) => [q, graph.zero])))],
    (target) => `d(${text(atSite(graph, momenta[arrayOf(target).index], indicesOf(target)))})/dt`,
  );
}
