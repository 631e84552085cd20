import { InputError } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { along } from "../algebra/along.js";
import type { Expr, Name } from "../algebra/graph.js";
import { walk } from "../algebra/walk.js";
import { formFault } from "./form.js";
import { fromLagrangian } from "./lagrangian.js";
import type { Problem } from "./problem.js";
import { checkShape } from "./schema.js";
import { Scope } from "./scope.js";
import { clip, quote } from "./source.js";
import { startOrderOf } from "./starts.js";
import { safeTitle } from "./title.js";

function titleFault({ name }: Model): string | undefined {
  if (name === undefined || name === safeTitle(name)) return undefined;
  return `name: ${quote(name)} cannot be a folder's name, which generated code needs. Try "${safeTitle(name)}".`;
}

function readBrackets(scope: Scope, brackets: NonNullable<Model["brackets"]>): Problem["brackets"] {
  const pairs = new Map<string, readonly [number, number, Expr]>();
  for (const [key, formula] of Object.entries(brackets)) {
    const where = `brackets.${quote(key)}`;
    const names = key.replace(/^\s*\{(.*)\}\s*$/, "$1").split(",");
    if (names.length !== 2) scope.refuse(where, 'a key names two variables, such as "Lx, Ly".');
    const [i, j] = names.map((name) => scope.variable(where, name.trim()).index);
    const value = scope.formula(scope.source(where, formula));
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

/** A formula for each of some variables. */
function readByVariable(scope: Scope, section: string, formulas: Model["initial"] = {}): Map<Name, Expr> {
  const values = new Map<Name, Expr>();
  for (const [name, formula] of Object.entries(formulas)) {
    const where = `${section}.${clip(name)}`;
    const variable = scope.variable(section, name);
    if (values.has(variable)) scope.refuse(where, `"${variable.label}" is given twice. Remove one.`);
    values.set(variable, scope.formula(scope.source(where, formula)));
  }
  return values;
}

function readForces(scope: Scope, { forces = {}, coordinates = [] }: Model): Map<Name, Expr> {
  for (const name of Object.keys(forces)) {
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
    ...(guard !== undefined && { condition: scope.condition(scope.source(`events.${name}.if`, guard), "<>").gap }),
    ...(set && Object.keys(set).length > 0 && { set: readByVariable(scope, `events.${name}.set`, set) }),
  }));
}

/** Gives its motion to a problem that has only the model's own rates. Its energy is H, if it has one. */
function fromHamiltonian(scope: Scope, written: Problem, forces: ReadonlyMap<Name, Expr>): Problem {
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
    brackets:
      model.coordinates?.map((_, i, { length }) => [i, length + i, graph.one] as const) ??
      readBrackets(scope, model.brackets ?? {}),
    hamiltonian,
    rates,
    power: changes.size === 0 ? graph.zero : along(graph, [hamiltonian], changes)[0],
  };
}

/** Checks a model and reads its formulas. `origin`, such as a file's name, begins each message. */
export function readModel(data: unknown, origin?: string): Problem {
  const prefix = origin ? `${origin}: ` : "";
  const model = checkShape(data, prefix);
  const fault = titleFault(model) ?? formFault(model);
  if (fault) throw new InputError(prefix + fault);

  const scope = new Scope(model, prefix);
  const { graph, builder, variables, time, parameters } = scope;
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
    canonical: false,
    brackets: [],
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
      gap: scope.condition(scope.source(`singularities.${i}.when`, when), "<>").gap,
    })),
    definitions: new Map(
      scope.definitions.filter(({ args }) => args.length === 0).map((named) => [named.name, builder.valueOf(named)]),
    ),
    derivatives: [],
  };
  const problem = scope.lagrangian
    ? fromLagrangian(written, builder.valueOf(scope.lagrangian), forces, (why) => scope.refuse("lagrangian", why))
    : fromHamiltonian(scope, written, forces);
  return { ...problem, derivatives: [...builder.derivatives.values()] };
}
