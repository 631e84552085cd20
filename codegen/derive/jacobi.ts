import { InputError } from "../../src/errors.js";
import { gradients } from "../algebra/derivative.js";
import { evaluate } from "../algebra/evaluate.js";
import type { Expr } from "../algebra/graph.js";
import { append } from "../algebra/lists.js";
import type { Problem } from "../language/problem.js";
import { samplePoints } from "../language/samples.js";
import { poissonColumns } from "./field.js";
import { roundoffOf } from "./roundoff.js";

/** Refuses brackets for which {a, {b, c}} + {b, {c, a}} + {c, {a, b}} is not zero: they define no Hamiltonian system. */
export function checkJacobi(problem: Problem): void {
  const { graph, brackets, variables, model } = problem;
  if (brackets.every(([, , value]) => !value.varies)) return;
  const columns = poissonColumns(problem);

  const cycles = new Map<string, Expr[]>();
  gradients(
    graph,
    brackets.map(([, , value]) => value),
    variables,
  ).forEach((gradient, n) => {
    const [j, k] = brackets[n];
    for (const [{ index }, derivative] of gradient) {
      for (const [i, , outer] of columns.get(index) ?? []) {
        const parity = Math.sign((j - i) * (k - j) * (k - i));
        const names = [i, j, k].sort((a, b) => a - b).map((m) => variables[m].label);
        if (parity !== 0) append(cycles, names.join(", "), graph.multiply(graph.number(parity), outer, derivative));
      }
    }
  });

  const sums = [...cycles.values()].map((terms) => graph.add(terms));
  const bounds = roundoffOf(graph, sums);
  for (const point of samplePoints(problem)) {
    const [values, errors] = [evaluate(sums, point), evaluate(bounds, point)];
    const broken = [...cycles.keys()].find((_, i) => Math.abs(values[i]) > 1e3 * Number.EPSILON * errors[i]);
    if (broken === undefined) continue;
    throw new InputError(
      `${model.name}: brackets: the Jacobi identity fails for ${broken}. ` +
        "Check the signs of their brackets, and that none is missing: a pair that is not listed has the bracket 0.",
    );
  }
}
