import { gradients } from "../algebra/derivative.js";
import type { Expr, Name } from "../algebra/graph.js";
import { append } from "../algebra/lists.js";
import { cancels } from "../algebra/polynomial.js";
import { walk } from "../algebra/walk.js";
import type { Problem } from "../language/problem.js";

export type Entry = readonly [row: number, column: number, value: Expr];

/** The rates of the variables that move under some flow. */
export type Rates = ReadonlyMap<Name, Expr>;

/** The variables and the time, in the order of a state. */
export function stateOf({ variables, time }: Problem): Name[] {
  return [...variables, time];
}

/** The variables, and the time, that some expressions depend on. */
export function variablesIn(roots: Iterable<Expr>): Name[] {
  return walk(roots, (expr) => !expr.varies).filter((expr) => expr.kind === "name");
}

/** The indicators as an adaptive step follows them. A constant stands in for one that needs no series. */
export function followedIndicators({ graph, events, singularities }: Problem): Expr[] {
  return [
    ...events.map(({ indicator, isCoarse }) => (isCoarse ? graph.one : indicator)),
    ...singularities.map(({ indicator }) => indicator),
  ];
}

/** Both halves of the antisymmetric matrix of brackets. */
export function poissonMatrix({ graph, brackets }: Problem): Entry[] {
  return brackets.flatMap(([i, j, value]): Entry[] => [
    [i, j, value],
    [j, i, graph.scale(-1, value)],
  ]);
}

export function poissonColumns(problem: Problem): Map<number, Entry[]> {
  const columns = new Map<number, Entry[]>();
  for (const entry of poissonMatrix(problem)) append(columns, entry[1], entry);
  return columns;
}

/** The flow of each generator G: ẋᵢ = Σⱼ {xᵢ, xⱼ}·∂G/∂xⱼ. */
export function flowsOf(problem: Problem, generators: readonly Expr[]): Rates[] {
  const { graph, variables, canonical } = problem;
  const columns = poissonColumns(problem);
  return gradients(graph, generators, variables).map((gradient) => {
    const terms = new Map<Name, Expr[]>();
    for (const [{ index }, derivative] of gradient) {
      for (const [row, , bracket] of columns.get(index) ?? []) {
        append(terms, variables[row], graph.multiply(bracket, derivative));
      }
    }
    const rates = [...terms].map(([variable, list]) => [variable, graph.add(list)] as const);
    // Only brackets that depend on the state can cancel, as in L × L.
    return new Map(rates.filter(([, rate]) => rate !== graph.zero && (canonical || !cancels(graph, rate))));
  });
}

/** The rate of each entry of the state. */
export function fieldOf(problem: Problem, terms: readonly Expr[]): Expr[] {
  const { graph, variables, canonical, hamiltonian, legendre, rates, variation } = problem;
  if (variation) {
    const { field, seeds, tangentOf } = variation;
    const both = new Map(field);
    for (const [name, rate] of field) if (seeds.has(name)) both.set(seeds.get(name)!, tangentOf(rate));
    return stateOf(problem).map((name) => both.get(name)!);
  }
  // Term by term, a Casimir in H is seen to move nothing.
  const flows = legendre
    ? [new Map(variables.map((variable, i) => [variable, legendre.field[i]]))]
    : flowsOf(problem, canonical ? [hamiltonian] : terms);
  const parts = new Map<Name, Expr[]>();
  for (const flow of [...flows, rates]) for (const [variable, rate] of flow) append(parts, variable, rate);
  return [...variables.map((variable) => graph.add(parts.get(variable) ?? [])), graph.one];
}

export function jacobianOf({ graph, variables }: Problem, field: readonly Expr[]): Entry[] {
  return gradients(graph, field, variables).flatMap((gradient, row) =>
    [...gradient].map(([{ index }, value]): Entry => [row, index, value]).sort((a, b) => a[1] - b[1]),
  );
}

/**
 * The terms of H, or of another sum, that depend on the state, with constant factors carried into the sums that they
 * multiply.
 */
export function termsOf({ graph, hamiltonian }: Problem, sum = hamiltonian): Expr[] {
  const scales = new Map<Expr, Expr[]>([[sum, [graph.one]]]);
  const terms: Expr[] = [];
  for (const expr of walk([sum], (node) => !node.varies).reverse()) {
    if (!scales.has(expr)) continue;
    const scale = graph.add(scales.get(expr)!);
    const varying = expr.args.filter((arg) => arg.varies);
    if (expr.kind === "sum") {
      expr.args.forEach((arg, i) => append(scales, arg, graph.scale(expr.weights[i], scale)));
    } else if (expr.kind === "product" && varying.length === 1 && expr.exponents[expr.args.indexOf(varying[0])] === 1) {
      append(scales, varying[0], graph.multiply(scale, graph.divide(expr, varying[0])));
    } else if (scale !== graph.zero) {
      terms.push(graph.multiply(scale, expr));
    }
  }
  return terms.reverse();
}
