// The list of all that the compiler derives from a model.
import type { Equations, HalfField, Outline, SparseMatrix } from "../../src/system.js";
import type { Expr, Name } from "../algebra/graph.js";
import type { Problem } from "../language/problem.js";
import { type Entry, fieldOf, jacobianOf, poissonMatrix, stateOf, termsOf, variablesIn } from "./field.js";
import { splitIntoFlows } from "./flows.js";
import { assign, load, Program, store } from "./program.js";
import { roundoffOf } from "./roundoff.js";
import { recurrencesOf } from "./series.js";
import { compositionStep, tableauStep } from "./steps.js";
import { sweepsToSolve } from "./sweeps.js";

/** How to derive each of the equations, so that only those that are needed cost anything. */
export type Derivations = { readonly [Key in keyof Equations]: () => Equations<Program>[Key] };

export function outlineOf(problem: Problem): Outline {
  const { model, variables, observables, canonical, hamiltonian, brackets, time } = problem;
  return {
    name: model.name,
    model,
    variables: variables.map(({ label }) => label),
    parameters: { ...model.parameters },
    observables: observables.map(({ name }) => name),
    canonical,
    autonomous: !variablesIn([hamiltonian, ...brackets.map(([, , value]) => value)]).includes(time),
  };
}

export function derivations(problem: Problem): Derivations {
  const { graph, events, singularities } = problem;
  const state = stateOf(problem);
  const terms = termsOf(problem);
  const gaps = [...events, ...singularities].map(({ gap }) => gap);
  let rates: Expr[] | undefined;
  const field = (): Expr[] => (rates ??= fieldOf(problem, terms));

  const ofState = (about: string, values: readonly Expr[]): Program =>
    new Program(about, ["state", "out"], [load(graph, state, "state"), store(graph, values, "out")]);
  const matrix = (about: string, entries: readonly Entry[]): SparseMatrix<Program> => ({
    rows: entries.map(([row]) => row),
    columns: entries.map(([, column]) => column),
    values: ofState(
      about,
      entries.map(([, , value]) => value),
    ),
  });
  const half = (about: string, unknowns: readonly Name[]): HalfField<Program> => ({
    sweeps: sweepsToSolve(
      unknowns,
      unknowns.map(({ index }) => field()[index]),
    ),
    rates: new Program(
      about,
      ["state", "out"],
      [load(graph, state, "state"), assign(unknowns.map(({ index }) => [graph.name("out", index), field()[index]]))],
    ),
  });

  return {
    initial: () => new Program("The starting values.", ["out"], [store(graph, problem.initial, "out")]),
    energy: () =>
      ofState("H, and the size of its terms.", [
        problem.hamiltonian,
        graph.add(terms.map((term) => graph.call("abs", term))),
      ]),
    observables: () =>
      ofState(
        "The observables.",
        problem.observables.map(({ value }) => value),
      ),
    field: () => ofState("The equations of motion.", field()),
    roundoff: () => ofState("A bound on the field's rounding error, in epsilons.", roundoffOf(graph, field())),
    jacobian: () => matrix("The field's derivatives that are not always zero.", jacobianOf(problem, field())),
    brackets: () => matrix("The Poisson brackets that are not always zero.", poissonMatrix(problem)),
    halves: () => {
      if (!problem.canonical) return null;
      const count = problem.variables.length / 2;
      return {
        velocity: half("The rates of the coordinates and the time.", state.toSpliced(count, count)),
        force: half("The rates of the momenta.", state.slice(count, -1)),
      };
    },
    tableau: () => tableauStep(problem, field()),
    splitting: () => {
      const split = splitIntoFlows(problem, terms);
      return split
        ? { flows: split.flows.length, nystrom: split.nystrom, step: compositionStep(problem, split.flows) }
        : null;
    },
    fieldSeries: () => recurrencesOf(graph, state, field()),
    conditions: () => ({
      events: events.map(({ name, stop, bothWays }) => ({ name, stop: stop !== false, bothWays })),
      singularities: singularities.map(({ when, advice, gap }) => ({ when, advice, varies: gap.varies })),
      gaps: ofState("The gap of each event, then of each singularity.", gaps),
    }),
    gapSeries: () => recurrencesOf(graph, state, gaps),
  };
}
