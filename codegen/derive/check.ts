import { InputError } from "../../src/errors.js";
import { type Dual, evaluateDual } from "../algebra/dual.js";
import { evaluate } from "../algebra/evaluate.js";
import type { Expr, Name } from "../algebra/graph.js";
import { append } from "../algebra/lists.js";
import type { Problem } from "../language/problem.js";
import { samplePoints, scatter } from "../language/samples.js";
import { fieldOf, jacobianOf, poissonMatrix, termsOf } from "./field.js";
import { roundoffOf } from "./roundoff.js";

/** The derivative of each of `of` along a direction is the matching one of `are`. */
interface Claim {
  readonly what: string;
  readonly of: readonly Expr[];
  readonly along: ReadonlyMap<Name, Expr>;
  readonly are: readonly Expr[];
}

function claimsOf(problem: Problem, round: number): Claim[] {
  const { graph, variables, hamiltonian, derivatives } = problem;
  const field = fieldOf(problem, termsOf(problem)).slice(0, -1);
  const fromH = fieldOf({ ...problem, rates: new Map() }, termsOf(problem)).slice(0, -1);
  const mix = variables.map((_, i) => 0.5 + scatter(i, round));
  const timesMix = (entries: Iterable<readonly [number, number, Expr]>): Expr[] => {
    const rows = variables.map((): Expr[] => []);
    for (const [row, column, value] of entries) rows[row].push(graph.scale(mix[column], value));
    return rows.map((terms) => graph.add(terms));
  };
  const direction = (values: readonly Expr[]): Map<Name, Expr> => new Map(variables.map((v, i) => [v, values[i]]));
  const byName = new Map<Name, Problem["derivatives"][number][]>();
  for (const derivative of derivatives) append(byName, derivative.by, derivative);
  return [
    // With field = B·∇H and B antisymmetric, H changes along B·v at the rate −v·field.
    {
      what: "the field",
      of: [hamiltonian],
      along: direction(timesMix(poissonMatrix(problem))),
      are: [graph.sum(fromH.map((rate, i) => [-mix[i], rate]))],
    },
    {
      what: "the Jacobian",
      of: field,
      along: direction(mix.map((value) => graph.number(value))),
      are: timesMix(jacobianOf(problem, field)),
    },
    ...[...byName].map(([name, list]) => ({
      what: `a diff by ${name.label}`,
      of: list.map(({ of }) => of),
      along: new Map([[name, graph.one]]),
      are: list.map(({ is }) => is),
    })),
  ];
}

/** Holds the symbolic derivatives against dual numbers, along a different direction at each of a few points. */
export function checkDerivatives(problem: Problem): void {
  samplePoints(problem).forEach((point, round) => {
    for (const { what, of, along, are } of claimsOf(problem, round)) {
      const dualsAlong = (direction: readonly Expr[]): Dual[] => {
        const values = evaluate(direction, point);
        const components = new Map([...along.keys()].map((name, i) => [name, values[i]]));
        return evaluateDual(of, point, (name) => components.get(name) ?? 0);
      };
      const duals = dualsAlong([...along.values()]);
      // The direction has rounding errors of its own.
      const scales = dualsAlong(roundoffOf(problem.graph, [...along.values()]));
      const [values, errors] = [evaluate(are, point), evaluate(roundoffOf(problem.graph, are), point)];
      // Outside H's domain there is nothing to compare, and NaN passes.
      const wrong = duals.findIndex(
        ({ slope }, i) => Math.abs(values[i] - slope) > 1e-9 * (scales[i].size + errors[i]) + 1e-290,
      );
      if (wrong < 0) continue;
      throw new InputError(
        `${problem.model.name}: ${what} gives ${values[wrong]} where dual numbers give ${duals[wrong].slope}, so nothing was written. ` +
          "Write the formula in a form with less cancellation; if that does not help, report it as a fault in precess.",
      );
    }
  });
}
