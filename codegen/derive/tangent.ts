// The variational equations, as a problem like any other: the same motion, and a tangent vector that it carries along.
// So every method integrates them, alone or in lanes. The tangent of x is named d(x), which no model can write.
import type { Outline } from "../../src/system.js";
import { forwardMode, renaming } from "../algebra/forward.js";
import { type Expr, Graph, type Name } from "../algebra/graph.js";
import { assign, type Block, Program } from "../ir/program.js";
import { withTangents } from "../ir/tangent.js";
import type { Problem } from "../language/problem.js";
import { fieldOf, termsOf } from "./field.js";
import { delayOf, jumpEvents, rateAlong, type Variation, withSaltation } from "./saltation.js";

export const tangentName = (name: string): string => `d(${name})`;
/** Observables: the rate of a variable, and how much later the neighbouring run meets an event that stops it. */
export const rateName = (variable: string): string => `rate(${variable})`;
export const delayName = (event: string): string => `delay(${event})`;

/**
 * The place of each entry of a state, or of its tangent, in the state of the tangent problem. Tangents follow their
 * variables, in each half of a canonical state. The time and the work come last, and have none.
 */
export function placesOf({ variables, canonical }: Problem | Outline): (index: number, isTangent?: boolean) => number {
  const half = canonical ? variables.length / 2 : variables.length;
  return (index, isTangent = false) =>
    index + Math.min(variables.length, half * Math.floor(index / half)) + (isTangent ? half : 0);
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

/** Each parameter that is named in `by` gets a tangent too, which is one more parameter, and 0 by default. */
export function tangentProblem(primal: Problem, by: readonly string[] = []): Problem {
  const graph = new Graph();
  const [place, lifted] = [placesOf(primal), lifting(graph, primal)];
  const lift = renaming(graph, lifted);
  const liftAll = (values: ReadonlyMap<Name, Expr>): Map<Name, Expr> =>
    new Map([...values].map(([name, value]) => [lifted(name), lift(value)]));

  const [own, time, constants] = [primal.variables.map(lifted), lifted(primal.time), primal.parameters.map(lifted)];
  const tangents = new Map(own.map((x, i) => [x, graph.name("variable", place(i, true), tangentName(x.label))]));
  const varied = constants.filter(({ label }) => by.includes(label));
  const directions = varied.map(({ label }, i) => graph.name("parameter", constants.length + i, tangentName(label)));
  const seeds = new Map([...tangents, ...varied.map((name, i) => [name, directions[i]] as const)]);
  const tangentOf = forwardMode(graph, (name) => seeds.get(name) ?? graph.zero);

  /** A list with an entry for each variable, in the order of the new state. */
  const interleave = <T>(values: readonly T[], others: readonly T[]): T[] => {
    const list: T[] = [];
    own.forEach((_, i) => ([list[place(i)], list[place(i, true)]] = [values[i], others[i]]));
    return list;
  };
  const withTangents = (values: readonly Expr[]): Expr[] =>
    interleave(values.map(lift), values.map(lift).map(tangentOf));

  const rates = fieldOf(primal, termsOf(primal)).slice(0, own.length);
  const field = new Map(own.map((x, i) => [x, lift(rates[i])])).set(time, graph.one);
  const variation: Variation = { graph, field, tangents, tangentOf };
  const events = primal.events
    .filter(({ stop, set }) => stop || set)
    .map(({ gap, condition, set, ...event }) => ({
      ...event,
      gap: lift(gap),
      condition: condition && lift(condition),
      set: set && withSaltation(variation, lift(gap), liftAll(set)),
    }));
  const shownRates = (primal.legendre?.toVelocities.map(lift) ?? own).map(rateAlong(graph, field));
  const defaults = { ...primal.model.parameters, ...Object.fromEntries(directions.map(({ label }) => [label, 0])) };
  return {
    model: { ...primal.model, parameters: defaults },
    graph,
    variables: interleave(own, [...tangents.values()]),
    time,
    parameters: [...constants, ...directions],
    shapes: new Map(),
    uses: [],
    lists: {},
    canonical: primal.canonical,
    brackets: primal.brackets.map(([i, j, value]) => [place(i), place(j), lift(value)]),
    hamiltonian: lift(primal.hamiltonian),
    energy: primal.energy && lift(primal.energy),
    rates: liftAll(primal.rates),
    forced: primal.forced,
    power: lift(primal.power),
    legendre: primal.legendre && {
      toMomenta: withTangents(primal.legendre.toMomenta),
      toVelocities: withTangents(primal.legendre.toVelocities),
      field: primal.legendre.field.map(lift),
      inVelocities: () => tangentProblem(primal.legendre!.inVelocities(), by),
    },
    variation: { primal, field: withTangents(rates), seeds },
    initial: withTangents(primal.initial),
    startOrder: primal.startOrder.flatMap((i) => [place(i), place(i, true)]),
    observables: [
      ...own.map(({ label }, i) => ({ name: rateName(label), value: shownRates[i] })),
      ...events
        .filter(({ stop }) => stop)
        .map(({ name, gap }) => ({ name: delayName(name), value: delayOf(variation, gap) })),
    ],
    events: [...events, ...jumpEvents(variation)],
    singularities: primal.singularities.map((singularity) => ({ ...singularity, gap: lift(singularity.gap) })),
    definitions: new Map(),
    derivatives: [],
  };
}
