// The variational equations, as a problem like any other: the same motion, and a tangent vector that it carries along.
// So every method integrates them, alone or in lanes. The tangent of x is named d(x), which no model can write.
import type { Outline } from "../../src/system.js";
import { derivativesBy } from "../algebra/contributions.js";
import { forwardMode, renaming } from "../algebra/forward.js";
import { type Expr, Graph, type Name } from "../algebra/graph.js";
import { type Bounds, siteOf } from "../algebra/indexed.js";
import { assign, type Block, Program } from "../ir/program.js";
import { withTangents } from "../ir/tangent.js";
import { hasLoops } from "../language/arrays.js";
import type { Problem } from "../language/problem.js";
import { fieldOf, poissonMatrix, termsOf } from "./field.js";
import { delayOf, jumpEvents, type Variation, withSaltation } from "./saltation.js";

/** That of the entry q[3] is d(q)[3]. */
export const tangentName = (name: string): string => name.replace(/^[^[]+/, "d($&)");
/** An observable: how much later the neighbouring run meets an event that stops it. */
export const delayName = (event: string): string => `delay(${event})`;

/**
 * The place of each entry of a state, or of its tangent, in the state of the tangent problem. Tangents follow their
 * variables, in each half of a canonical state. The time and the work come last, and have none. `count` is the number
 * of variables without their tangents.
 */
export function placesOf(
  { canonical, variables }: Problem | Outline,
  count = variables.length,
): (index: number, isTangent?: boolean) => number {
  const half = canonical ? count / 2 : count;
  return (index, isTangent = false) =>
    index + Math.min(count, half * Math.floor(index / half)) + (isTangent ? half : 0);
}

/** The families of names that follow the order of a state. */
const STATES = ["variable", "state", "increment"];

/** Takes the names of a problem and of its programs to the graph of its tangent problem. */
function lifting(graph: Graph, primal: Problem): (name: Name) => Name {
  const place = placesOf(primal);
  return ({ family, index, label }) => graph.name(family, STATES.includes(family) ? place(index) : index, label);
}

/** A step program of the primal problem, as one of the tangent problem. */
export function tangentStep({ graph, variation }: Problem, { about, signature, body }: Program): Program {
  const { primal, seeds } = variation!;
  const [place, lifted] = [placesOf(primal), lifting(graph, primal)];
  const lift = renaming(graph, lifted);
  const cells = STATES.flatMap((family) =>
    primal.variables.map((_, i) => [graph.name(family, place(i)), graph.name(family, place(i, true))] as const),
  );
  const move = (block: Block): Block => {
    if (block.kind === "assign")
      return assign(block.assignments.map(([target, value]) => [lifted(target), lift(value)]));
    return { ...block, body: block.body.map(move), ...(block.kind === "if" && { register: lifted(block.register) }) };
  };
  return withTangents(graph, new Program(about, signature, body.map(move)), new Map([...seeds, ...cells]));
}

/** The rate of each variable. That of an array is a formula for all its entries. */
function ratesOf(problem: Problem): Expr[] {
  if (!hasLoops(problem)) return fieldOf(problem, termsOf(problem));
  const { graph, shapes, hamiltonian, variables, rates } = problem;
  const slopes = derivativesBy(graph, shapes, hamiltonian, variables);
  const parts = variables.map((variable) => [rates.get(variable) ?? graph.zero]);
  for (const [row, column, bracket] of poissonMatrix(problem)) parts[row].push(graph.multiply(bracket, slopes[column]));
  return parts.map((terms) => graph.add(terms));
}

/** Each parameter that is named in `by` gets a tangent too, which is one more parameter, and 0 by default. */
export function tangentProblem(primal: Problem, by: readonly string[] = []): Problem {
  const graph = new Graph();
  const [place, lifted] = [placesOf(primal), lifting(graph, primal)];
  const lift = renaming(graph, lifted);
  const liftAll = (values: ReadonlyMap<Name, Expr>): Map<Name, Expr> =>
    new Map([...values].map(([name, value]) => [lifted(name), lift(value)]));
  const liftEnds = ({ from, to }: Bounds): Bounds => ({ from: lift(from), to: lift(to) });

  const [own, time, constants] = [primal.variables.map(lifted), lifted(primal.time), primal.parameters.map(lifted)];
  const tangents = new Map(own.map((x, i) => [x, graph.name("variable", place(i, true), tangentName(x.label))]));
  const varied = constants.filter(({ label }) => by.includes(label));
  const directions = varied.map(({ label }, i) => graph.name("parameter", constants.length + i, tangentName(label)));
  const seeds = new Map([...tangents, ...varied.map((name, i) => [name, directions[i]] as const)]);
  const shapes = new Map([...primal.shapes].map(([name, bounds]) => [lifted(name), bounds.map(liftEnds)]));
  for (const [name, seed] of seeds) if (shapes.has(name)) shapes.set(seed, shapes.get(name)!);
  const tangentOf = forwardMode(graph, (name) =>
    seeds.has(name) ? siteOf(graph, shapes, seeds.get(name)!) : graph.zero,
  );

  /** A list with an entry for each variable, in the order of the new state. */
  const interleave = <T>(values: readonly T[], others: readonly T[]): T[] => {
    const list: T[] = [];
    own.forEach((_, i) => ([list[place(i)], list[place(i, true)]] = [values[i], others[i]]));
    return list;
  };
  const withTangents = (values: readonly Expr[]): Expr[] =>
    interleave(values.map(lift), values.map(lift).map(tangentOf));

  const rates = ratesOf(primal);
  const field = new Map(own.map((x, i) => [x, lift(rates[i])])).set(time, graph.one);
  const variation: Variation = { graph, shapes, field, tangents, tangentOf };
  const events = primal.events
    .filter(({ stop, set }) => stop || set)
    .map(({ indicator, condition, set, ...event }) => ({
      ...event,
      indicator: lift(indicator),
      condition: condition && lift(condition),
      set: set && withSaltation(variation, lift(indicator), liftAll(set)),
    }));
  const defaults = { ...primal.model.parameters, ...Object.fromEntries(directions.map(({ label }) => [label, 0])) };
  return {
    model: { ...primal.model, parameters: defaults },
    graph,
    variables: interleave(own, [...tangents.values()]),
    time,
    parameters: [...constants, ...directions],
    shapes,
    uses: primal.uses.map(({ where, value, ranges }) => ({
      where,
      value: lift(value),
      ranges: ranges.map((range) => ({ ...liftEnds(range), index: lifted(range.index) })),
    })),
    lists: primal.lists,
    canonical: primal.canonical,
    brackets: primal.brackets.map(([i, j, value]) => [place(i), place(j), lift(value)]),
    hamiltonian: lift(primal.hamiltonian),
    energy: primal.energy && lift(primal.energy),
    momenta: primal.momenta?.map(lift),
    rates: liftAll(primal.rates),
    forced: primal.forced,
    power: lift(primal.power),
    legendre: primal.legendre && {
      toMomenta: withTangents(primal.legendre.toMomenta),
      toVelocities: withTangents(primal.legendre.toVelocities),
      field: withTangents(primal.legendre.field),
      inVelocities: () => tangentProblem(primal.legendre!.inVelocities(), by),
    },
    variation: { primal, seeds, tangentOf, field },
    initial: withTangents(primal.initial),
    startOrder: primal.startOrder.flatMap((i) => [place(i), place(i, true)]),
    observables: events
      .filter(({ stop }) => stop)
      .map(({ name, indicator }) => ({ name: delayName(name), value: delayOf(variation, indicator) })),
    events: [...events, ...jumpEvents(variation, primal.model.name)],
    singularities: primal.singularities.map((singularity) => ({
      ...singularity,
      indicator: lift(singularity.indicator),
    })),
    definitions: new Map(),
    derivatives: [],
  };
}
