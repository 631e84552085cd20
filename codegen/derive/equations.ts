// The list of all that the compiler derives from a model.
import type { Equations, HalfField, Outline, SparseMatrix } from "../../src/system.js";
import type { Expr, Name } from "../algebra/graph.js";
import { assign, type Derived, load, Program, store } from "../ir/program.js";
import type { Problem } from "../language/problem.js";
import { conditionsOf } from "./conditions.js";
import { type Entry, fieldOf, followedIndicators, jacobianOf, poissonMatrix, termsOf, variablesIn } from "./field.js";
import { splitIntoFlows } from "./flows.js";
import { jumpsOf, mayJump } from "./jumps.js";
import { type Limits, limitsOf, nonlinearityOf } from "./limits.js";
import { roundoffOf } from "./roundoff.js";
import { recurrencesOf } from "./series.js";
import { compositionStep, tableauStep } from "./steps.js";
import { substitutionsToSolve } from "./substitutions.js";
import { tangentStep } from "./tangent.js";

/** How to derive each of the equations, so that only those that are needed cost anything. */
export type Derivations = { readonly [Key in Exclude<keyof Equations, "sizing">]: () => Derived<Equations[Key]> };

function isAutonomous({ hamiltonian, energy = hamiltonian, brackets, rates, legendre, time }: Problem): boolean {
  const motion = [hamiltonian, energy, ...brackets.map(([, , value]) => value), ...rates.values()];
  return !variablesIn([...motion, ...(legendre?.toMomenta ?? [])]).includes(time);
}

export function outlineOf(problem: Problem): Outline {
  const { model, variables, parameters, observables, canonical } = problem;
  return {
    name: model.name,
    model,
    variables: variables.map(({ label }) => label),
    parameters: Object.fromEntries(
      Object.values(model.parameters ?? {}).map((value, i) => [parameters[i].label, value as number]),
    ),
    observables: observables.map(({ name }) => name),
    canonical,
    autonomous: isAutonomous(problem),
  };
}

/** Each start in turn takes the value that was given, or else that of its formula. */
function startProgram({ graph, variables, initial, startOrder }: Problem): Program {
  const cells = new Map(variables.map((variable) => [variable, graph.name("start", variable.index)]));
  const stages = [
    startOrder.filter((i) => !initial[i].varies),
    ...startOrder.filter((i) => initial[i].varies).map((i) => [i]),
  ];
  const completed = (i: number): [Name, Expr] => {
    const cell = graph.name("start", i);
    return [cell, graph.select(graph.name("given", i), cell, graph.substitute(initial[i], cells))];
  };
  return new Program(
    "The starting values.",
    { arrays: ["given", "start"] },
    stages.map((stage) => assign(stage.map(completed))),
  );
}

/** The variables, the time and, if the energy is not conserved, the work. */
export function stateOf(problem: Problem): Name[] {
  const { graph, variables, time, energy, forced } = problem;
  const doesWork = energy !== undefined && (forced || !isAutonomous(problem));
  return [...variables, time, ...(doesWork ? [graph.name("variable", time.index + 1, "work")] : [])];
}

export function derivations(problem: Problem): Derivations {
  const { graph, variables, time, energy, legendre } = problem;
  const state = stateOf(problem);
  const work = state.slice(time.index + 1);
  const terms = termsOf(problem);
  let rates: Expr[] | undefined;
  const field = (): Expr[] => (rates ??= [...fieldOf(problem, terms), ...work.map(() => problem.power)]);
  const jumping = (): Expr[] => termsOf(problem, energy ?? graph.zero).filter((term) => mayJump(graph, term));
  // The field may show nothing of a jump of the energy, and a step must end there all the same.
  const limits = (): Limits => limitsOf(graph, [...field(), ...jumping()]);

  const signature = { arrays: ["state", "out"] };
  const ofState = (about: string, values: readonly Expr[]): Program =>
    new Program(about, signature, [load(graph, state, "state"), store(graph, values, "out")]);
  const someOfState = (about: string, values: Iterable<readonly [Name, Expr]>): Program =>
    new Program(about, signature, [
      load(graph, state, "state"),
      assign([...values].map(([{ index }, value]) => [graph.name("out", index), value])),
    ]);
  const matrix = (about: string, entries: readonly Entry[]): Derived<SparseMatrix> => ({
    rows: entries.map(([row]) => row),
    columns: entries.map(([, column]) => column),
    values: ofState(
      about,
      entries.map(([, , value]) => value),
    ),
  });
  const half = (about: string, unknowns: readonly Name[]): Derived<HalfField> => ({
    substitutions: substitutionsToSolve(
      unknowns.filter((name) => name !== work[0]),
      unknowns.filter((name) => name !== work[0]).map(({ index }) => field()[index]),
    ),
    rates: someOfState(
      about,
      unknowns.map((name) => [name, field()[name.index]]),
    ),
  });

  return {
    size: () => state.length,
    field: () => ofState("The equations of motion.", field()),
    roundoff: () => ofState("A bound on the field's rounding error, in epsilons.", roundoffOf(graph, field())),
    jacobian: () =>
      matrix("The field's derivatives that are not always zero.", jacobianOf(problem, field().slice(0, time.index))),
    guardedField: () => {
      const { breaks, guards, degree } = limits();
      const rows = { row: { array: "out", counter: "at" } };
      const body = [load(graph, state, "state"), store(graph, [...field(), ...breaks, ...guards, degree], "row")];
      const values = new Program(
        "The field, its breaks, its guards and its degree.",
        { ...signature, index: "at", rows },
        body,
      );
      return { breaks: breaks.length, guards: guards.length, values };
    },
    fieldSeries: () => recurrencesOf(graph, state.length, field(), true, limits()),
    nonlinearity: () => nonlinearityOf(field()),
    tableau: () => tableauStep(graph, state, field()),

    initial: () => startProgram(problem),
    legendre: () =>
      legendre
        ? {
            toMomenta: ofState("The coordinates and momenta, from the velocities.", legendre.toMomenta),
            toVelocities: ofState("The coordinates and velocities, from the momenta.", legendre.toVelocities),
          }
        : null,
    observables: () =>
      ofState(
        "The observables.",
        problem.observables.map(({ value }) => value),
      ),
    conditions: () => conditionsOf(problem, { list: ofState, assigned: someOfState }),
    indicatorSeries: () => recurrencesOf(graph, state.length, followedIndicators(problem), false),

    hasEnergy: () => energy !== undefined,
    forced: () => problem.forced,
    energy: () => {
      const parts = termsOf(problem, energy ?? graph.zero);
      const size = graph.add(parts.map((term) => graph.call("abs", term)));
      return ofState("H, the size of its terms, and H without its constant terms.", [
        energy ?? graph.zero,
        size,
        graph.add(parts),
      ]);
    },
    jumps: () => {
      const jumps = jumpsOf(problem);
      if (!jumps) return null;
      const rounded = (sum: Expr): Expr[] => [sum, ...roundoffOf(graph, [sum])];
      return {
        inTime: ofState("A checksum of the energy's branches in time.", [jumps.inTime]),
        inVariables: ofState("A checksum of its other branches.", [jumps.inVariables]),
        terms: ofState("Its terms that may jump, and their rounding error.", rounded(graph.add(jumping()))),
        ...(jumps.momenta && { momenta: ofState("The same of a checksum of the momenta.", rounded(jumps.momenta)) }),
        parts: jumps.parts,
      };
    },
    brackets: () => matrix("The Poisson brackets that are not always zero.", poissonMatrix(problem)),
    halves: () => {
      if (!problem.canonical || problem.rates.size > 0) return null;
      const count = variables.length / 2;
      return {
        velocity: half("The rates of the coordinates and the time.", [...variables.slice(0, count), time]),
        force: half("The rates of the momenta and the work.", [...variables.slice(count), ...work]),
      };
    },
    splitting: () => {
      if (problem.variation) {
        const own = derivations(problem.variation.primal).splitting();
        return own && { ...own, step: tangentStep(problem, own.step) };
      }
      const split = splitIntoFlows(problem, terms);
      return split
        ? { flows: split.flows.length, nystrom: split.nystrom, step: compositionStep(problem, state, split.flows) }
        : null;
    },
  };
}
