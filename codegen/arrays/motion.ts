// The equations of motion of a model with sums, as contributions to the rates.
import { type Contribution, gradientOf } from "../algebra/contributions.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { arrayOf, atSite, entry, indicesOf, isTotal, masked, open, partials } from "../algebra/indexed.js";
import { type Range, rangeOf, siteOf, sitesOf, total } from "../algebra/indexed.js";
import { poissonColumns } from "../derive/field.js";
import { roundoffOf } from "../derive/roundoff.js";
import type { Problem } from "../language/problem.js";
import { withTangentContributions } from "./tangent.js";

/** A formula in each round of some nested loops. */
export interface Summand {
  readonly ranges: readonly Range[];
  readonly value: Expr;
}

/** The terms of an expression, with constant factors carried into the sums that they multiply. */
export function summandsOf(graph: Graph, expr: Expr, ranges: readonly Range[] = [], scale = graph.one): Summand[] {
  const varying = expr.args.filter((arg) => arg.varies);
  if (expr.varies && expr.kind === "sum")
    return graph.termsOf(expr).flatMap(([weight, term]) => summandsOf(graph, term, ranges, graph.scale(weight, scale)));
  if (expr.kind === "product" && varying.length === 1 && expr.exponents[expr.args.indexOf(varying[0])] === 1)
    return summandsOf(graph, varying[0], ranges, graph.multiply(scale, graph.divide(expr, varying[0])));
  if (!isTotal(expr)) return [{ ranges, value: graph.multiply(scale, expr) }];
  const [range, summand] = open(graph, expr, ranges.length);
  return summandsOf(graph, summand, [...ranges, range], scale);
}

/** One contribution for each of some formulas that are for all of a variable. */
export function everywhere({ graph, shapes }: Problem, formulas: Iterable<readonly [Name, Expr]>): Contribution[] {
  return [...formulas].map(([variable, value]) => ({
    ranges: sitesOf(graph, shapes.get(variable)),
    target: siteOf(graph, shapes, variable),
    value,
  }));
}

/** ẋᵢ = Σⱼ {xᵢ, xⱼ}·∂H/∂xⱼ within each site, and the model's own rates. */
export function motionOf(problem: Problem): Contribution[] {
  const { graph, variables, hamiltonian, rates } = problem;
  const columns = poissonColumns(problem);
  const flow = gradientOf(graph, hamiltonian).flatMap(({ ranges, target, value }) =>
    (columns.get(arrayOf(target).index) ?? []).map(([row, , bracket]) => ({
      ranges,
      target: entry(graph, variables[row], indicesOf(target)),
      value: graph.multiply(atSite(graph, bracket, indicesOf(target)), value),
    })),
  );
  return withTangentContributions(problem, [...flow, ...everywhere(problem, rates)]);
}

/** A bound on an expression's rounding error, in epsilons. A sum carries in the errors of all its terms. */
export function roundoffThroughSums(graph: Graph, expr: Expr): Expr {
  const [plain, meanings] = masked(graph, expr);
  const carried = partials(graph, expr, (part) => isTotal(part) && part.varies).map(([sum, slope]) => {
    const inside = isTotal(sum) ? total(graph, roundoffThroughSums(graph, sum.args[0]), [rangeOf(sum)]) : graph.zero;
    return graph.multiply(graph.call("abs", slope), inside);
  });
  return graph.add([graph.substitute(roundoffOf(graph, [plain])[0], meanings), ...carried]);
}

/** Whether the rate of each entry of each coordinate is one product of its own momentum and constants. */
export function hasDiagonalMass({ graph, variables }: Problem, field: readonly Contribution[]): boolean {
  const middle = variables.length / 2;
  return variables.slice(0, middle).every((coordinate, i) => {
    const [only, other] = field.filter(({ target }) => arrayOf(target) === coordinate);
    if (!only || other || only.ranges.length !== indicesOf(only.target).length) return false;
    const momentum = entry(graph, variables[middle + i], indicesOf(only.target));
    return !graph.divide(only.value, momentum).varies;
  });
}
