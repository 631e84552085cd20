import { InputError } from "../../src/errors.js";
import type { Formula, Model } from "../../src/model.js";
import { along } from "../algebra/along.js";
import type { Expr, Name } from "../algebra/graph.js";
import { arrayOf, entry, isIndexed, outermost, siteOf, sitesOf, unwrapped, total } from "../algebra/indexed.js";
import { walk } from "../algebra/walk.js";
import { cutAtCommas, cutKey, readByVariable, readKey, sameShape } from "./arrays.js";
import { formFault } from "./form.js";
import { fromLagrangian } from "./lagrangian.js";
import type { Problem } from "./problem.js";
import { Scope } from "./scope.js";
import { clip, quote } from "./source.js";
import { startOrderOf } from "./starts.js";
import { confined, rangeLimits } from "./tables.js";
import { safeTitle } from "./title.js";

function titleFault({ name }: Model): string | undefined {
  if (name === undefined || name === safeTitle(name)) return undefined;
  return `name: ${quote(name)} cannot be a folder's name, which generated code needs. Try "${safeTitle(name)}".`;
}

/** Brackets hold within a site: between the entries of equal arrays at one index, and in terms of those. */
function readBracket(scope: Scope, where: string, names: readonly string[], formula: Formula): Expr {
  const { graph, shapes } = scope;
  const [a, b] = names.map((name) => readKey(scope, "brackets", name));
  const value = scope.formula(scope.source(where, formula), new Map([...a.free, ...b.free]));
  scope.use(where, value, sitesOf(graph, shapes.get(a.variable)));
  const entries = [a, b].map(({ variable, indices }) => entry(graph, variable, indices));
  const atSite = (part: Expr): boolean => {
    const array = arrayOf(part);
    return unwrapped(graph, part) === siteOf(graph, shapes, array) && sameShape(scope, array, a.variable);
  };
  const parts = [...entries, ...outermost([value], isIndexed).filter((part) => part.varies)];
  if ([...a.free.keys()].join() === [...b.free.keys()].join() && parts.every(atSite)) return value;
  return scope.refuse(where, 'a bracket holds within one site of equal arrays, such as "Sx[i], Sy[i]": "Sz[i]".');
}

function readBrackets(scope: Scope, brackets: NonNullable<Model["brackets"]>): Problem["brackets"] {
  const pairs = new Map<string, readonly [number, number, Expr]>();
  for (const [key, formula] of Object.entries(brackets)) {
    const where = `brackets.${quote(key)}`;
    const names = cutAtCommas(key.replace(/^\s*\{(.*)\}\s*$/, "$1"));
    if (names.length !== 2) scope.refuse(where, 'a key names two variables, such as "Lx, Ly".');
    const [i, j] = names.map((name) => scope.variable(where, cutKey(name)[0]).index);
    const value = readBracket(scope, where, names, formula);
    if (i === j) {
      if (value !== scope.graph.zero) scope.refuse(where, "a variable's bracket with itself is always 0. Remove it.");
      continue;
    }
    if (pairs.has(`${i} ${j}`)) scope.refuse(where, "this pair is given twice. Remove one.");
    const mirror = pairs.get(`${j} ${i}`);
    if (!mirror) pairs.set(`${i} ${j}`, [i, j, value]);
    else if (scope.graph.sum([mirror[2], value].flatMap((expr) => scope.graph.termsOf(expr))) !== scope.graph.zero) {
      scope.refuse(
        where,
        "this pair is also given in the other order, and not as its negative. Remove one: antisymmetry is implied.",
      );
    }
  }
  return [...pairs.values()];
}

function readForces(scope: Scope, { forces = {}, coordinates = [] }: Model): Map<Name, Expr> {
  coordinates = coordinates.map((key) => cutKey(key)[0]);
  for (const [name] of Object.keys(forces).map(cutKey)) {
    const { index } = scope.variable("forces", name, "coordinate", coordinates);
    if (index < coordinates.length) continue;
    const fix = `Write "${coordinates[index - coordinates.length]}" in its place.`;
    scope.refuse("forces", `a force is listed under its coordinate, and ${quote(name)} is not one. ${fix}`);
  }
  return readByVariable(scope, "forces", forces);
}

function readEvents(scope: Scope, events: Model["events"] = {}): Problem["events"] {
  return Object.entries(events).map(([name, { when, if: guard, set, stop = false }]) => ({
    name,
    stop,
    ...scope.condition(scope.source(`events.${name}.when`, when), "<>="),
    ...(guard !== undefined && {
      condition: scope.condition(scope.source(`events.${name}.if`, guard), "<>").indicator,
    }),
    ...(set && Object.keys(set).length > 0 && { set: readByVariable(scope, `events.${name}.set`, set, true) }),
  }));
}

/** Gives its motion to a problem that has only the model's own rates. Its energy is H, if it has one. */
function fromHamiltonian(written: Problem, forces: ReadonlyMap<Name, Expr>): Problem {
  const { graph, variables, time, model, energy: hamiltonian = graph.zero } = written;
  const rates = new Map(written.rates);
  for (const [{ index }, force] of forces) {
    const momentum = variables[variables.length / 2 + index];
    rates.set(momentum, graph.add([rates.get(momentum) ?? graph.zero, force]));
  }
  const changes = walk([hamiltonian]).includes(time) ? new Map(rates).set(time, graph.one) : rates;
  return {
    ...written,
    canonical: model.coordinates !== undefined,
    brackets: model.coordinates?.map((_, i, { length }) => [i, length + i, graph.one] as const) ?? written.brackets,
    hamiltonian,
    rates,
    power: changes.size === 0 ? graph.zero : along(graph, [hamiltonian], changes)[0],
  };
}

/** Adds the singularities that the compiler finds: where the motion loses its digits, and where a table ends. */
function withLimits(
  { graph, builder, lagrangian, energy }: Scope,
  written: Problem,
  forces: ReadonlyMap<Name, Expr>,
): Problem {
  const { shapes, rates, brackets, variables } = written;
  const generator = lagrangian ?? energy;
  const formulas = [...forces, ...rates, ...brackets.map(([i, , value]) => [variables[i], value] as const)];
  const applied = formulas.map(([variable, value]) => total(graph, value, sitesOf(graph, shapes.get(variable))));
  const motion = generator ? [builder.valueOf(generator), ...applied] : applied;
  const singularities = [...written.singularities, ...builder.regular.lossesIn(motion)];
  if (!written.model.tables) return { ...written, singularities };
  const { observables, events, initial } = written;
  const watched = [...motion, ...observables.map(({ value }) => value), ...events.map(({ indicator }) => indicator)];
  return {
    ...written,
    singularities: [...singularities, ...rangeLimits(graph, watched)],
    initial: initial.map((start) => confined(graph, start)),
    events: events.map(({ set, condition, ...event }) => ({
      ...event,
      ...(condition && { condition: confined(graph, condition) }),
      ...(set && { set: new Map([...set].map(([name, value]) => [name, confined(graph, value)])) }),
    })),
  };
}

/** Reads the formulas of a model whose shape has been checked, as that of a system has. `prefix` begins each message. */
export function interpret(model: Model, prefix = ""): Problem {
  const fault = titleFault(model) ?? formFault(model);
  if (fault) throw new InputError(prefix + fault);

  const scope = new Scope(model, prefix);
  const { graph, builder, variables, time, parameters, shapes, uses, lists } = scope;
  model.coordinates?.forEach((key, i, { length }) => {
    if (sameShape(scope, variables[i], variables[length + i])) return;
    const partner = (model.momenta ?? model.velocities)![i];
    scope.refuse("coordinates", `${quote(key)} and ${quote(partner)} differ in their indices. Give both the same.`);
  });
  for (const [i, [key, value]] of Object.entries(model.parameters ?? {}).entries()) {
    if (typeof value === "number" || shapes.has(parameters[i])) continue;
    scope.refuse(`parameters.${clip(key)}`, `only an array takes a list. Declare it as "${key}[1..${value.length}]".`);
  }
  const proper = (values: Map<Name, Expr>): Map<Name, Expr> =>
    new Map([...values].filter(([, value]) => value !== graph.zero));
  const [forces, rates] = [readForces(scope, model), readByVariable(scope, "rates", model.rates)].map(proper);
  const starts = readByVariable(scope, "initial", model.initial);
  const initial = variables.map((variable) => starts.get(variable) ?? graph.zero);
  const written: Problem = {
    model: { name: "model", ...model },
    graph,
    variables,
    time,
    parameters,
    shapes,
    uses,
    lists,
    canonical: false,
    brackets: readBrackets(scope, model.brackets ?? {}),
    hamiltonian: graph.zero,
    energy: scope.energy && builder.valueOf(scope.energy),
    rates,
    forced: forces.size + rates.size > 0,
    power: graph.zero,
    initial,
    startOrder: startOrderOf(scope, initial),
    observables: scope.observables.map((observable) => ({ name: observable.name, value: builder.valueOf(observable) })),
    events: readEvents(scope, model.events),
    singularities: (model.singularities ?? []).map(({ when, advice }, i) => ({
      when,
      advice,
      indicator: scope.condition(scope.source(`singularities.${i}.when`, when), "<>").indicator,
    })),
    definitions: new Map(
      scope.definitions.filter(({ args }) => args.length === 0).map((named) => [named.name, builder.valueOf(named)]),
    ),
    derivatives: [],
  };
  const watched = withLimits(scope, written, forces);
  const problem = scope.lagrangian
    ? fromLagrangian(watched, builder.valueOf(scope.lagrangian), forces, (why) => scope.refuse("lagrangian", why))
    : fromHamiltonian(watched, forces);
  return { ...problem, derivatives: [...builder.derivatives.values()] };
}
