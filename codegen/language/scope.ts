import { InputError } from "../../src/errors.js";
import type { Table } from "../../src/functions/spline.js";
import type { Formula, List, Model } from "../../src/model.js";
import { unknownName } from "../../src/suggest.js";
import { along } from "../algebra/along.js";
import { type Bounds, isIndexed, type Range, siteOf } from "../algebra/indexed.js";
import { remember } from "../algebra/lists.js";
import { Graph, type Expr, type Name } from "../algebra/graph.js";
import { walk } from "../algebra/walk.js";
import { cutKey } from "./arrays.js";
import { Builder, placeholder } from "./build.js";
import type { Builtin } from "./builtins.js";
import type { AcceptsHeading } from "./heading.js";
import { jacobiEnergy } from "./lagrangian.js";
import { count, limits } from "./limits.js";
import { isName, Names, plainForms } from "./names.js";
import { inOrderOfUse } from "./order.js";
import { parseComparison, parseFormula } from "./parse.js";
import type { Problem } from "./problem.js";
import { clip, quote, refuse, type Source } from "./source.js";
import type { ArrayMeaning, Definition, Meaning, Tree } from "./syntax.js";
import { tableFault, tableFunction } from "./tables.js";

const reserved = new Map([
  ["t", "the time"],
  ["energy", "the value of H, or of Jacobi's integral"],
  ["__proto__", "JavaScript"],
]);

interface Parsed {
  readonly tree: Tree;
  readonly uses: ReadonlyMap<Definition, Tree>;
}

/** The names that a model declares, and the formulas read among them. */
export class Scope {
  readonly graph = new Graph();
  readonly builder = new Builder(this.graph);
  readonly variables: Name[] = [];
  readonly parameters: Name[] = [];
  readonly time: Name;
  readonly lagrangian?: Definition;
  readonly energy?: Definition;
  readonly definitions: Definition[];
  readonly observables: Definition[];
  readonly shapes = new Map<Name, Bounds[]>();
  readonly uses: Problem["uses"][number][] = [];
  readonly lists: Record<string, List> = {};
  private readonly arrays: ArrayMeaning[] = [];
  private readonly names: Names<Meaning>;
  /** The velocity of each coordinate, if the model has a Lagrangian. */
  private readonly velocities = new Map<Name, Name>();
  /** The time derivative of each definition that has been written with a dot. */
  private readonly dotted = new Map<Definition, Definition>();
  private readonly parsed = new Map<Definition, Parsed>();
  private readonly defined = new Set<Definition>();
  private readonly sections = new Map<string, string>();
  private characters = 0;

  /** `prefix` begins each message. */
  constructor(
    model: Model,
    private readonly prefix: string,
  ) {
    this.names = new Names<Meaning>(undefined, model.velocities && ((meaning) => this.rateOf(meaning)));
    for (const section of ["coordinates", "momenta", "velocities", "variables"] as const) {
      for (const name of model[section] ?? []) this.declareValue(section, "variable", name, this.variables);
    }
    this.time = this.graph.name("variable", this.variables.length, "t");
    this.names.declare("t", { kind: "variable", name: "t", value: this.time });
    for (const name of Object.keys(model.parameters ?? {})) {
      this.declareValue("parameters", "parameter", name, this.parameters);
    }
    if (model.lagrangian !== undefined) {
      const velocities = this.variables.slice(this.variables.length / 2);
      velocities.forEach((velocity, i) => this.velocities.set(this.variables[i], velocity));
      const source = this.source("lagrangian", model.lagrangian);
      this.lagrangian = { kind: "definition", name: "lagrangian", args: [], source };
      this.energy = this.derived("energy", this.lagrangian, (value) =>
        jacobiEnergy(this.graph, this.shapes, value, velocities),
      );
    } else if (model.hamiltonian !== undefined) {
      const source = this.source("hamiltonian", model.hamiltonian);
      this.energy = { kind: "definition", name: "energy", args: [], source };
    }
    if (this.energy) this.names.declare("energy", this.energy);
    for (const [name, table] of Object.entries(model.tables ?? {})) this.declareTable(name, table);
    this.definitions = this.declareFormulas("definitions", model.definitions);
    this.observables = this.declareFormulas("observables", model.observables);
    for (const name of Object.keys(model.events ?? {})) this.declare("events", { kind: "event", name });
    const boundaries = Object.entries(model.boundaries ?? {}).flatMap((entry) => this.declareBoundary(...entry));
    this.define([...this.arrays.flatMap(({ ends }) => ends.flat()), ...boundaries]);
    for (const { value, ends } of this.arrays) {
      const values = ends.map((pair) => pair.map((end) => this.end(end)));
      this.shapes.set(
        value,
        values.map(([from, to]) => ({ from, to })),
      );
    }
    this.define([...this.definitions, ...(this.energy ? [this.energy] : []), ...this.observables]);
  }

  refuse(where: string, message: string): never {
    throw new InputError(`${this.prefix}${where}: ${message}`);
  }

  source(where: string, formula: Formula): Source {
    const text = String(formula);
    this.characters += text.length;
    if (this.characters > limits.characters) {
      this.refuse(where, `the formulas are longer than the limit of ${count(limits.characters)} characters in all.`);
    }
    return { where: this.prefix + where, text };
  }

  /** `indices` are those of the formula's key, as the i of "q[i]". */
  formula(source: Source, indices: ReadonlyMap<string, Name> = new Map()): Expr {
    const names = new Names(this.names);
    for (const [name, value] of indices) names.declare(name, { kind: "argument", name, value });
    return this.build(source, parseFormula(source, names).tree);
  }

  knows(name: string): boolean {
    return this.names.find(name).length > 0;
  }

  /** Notes a formula whose indices a run must check, and the loops around it. */
  use(where: string, value: Expr, ranges: readonly Range[] = []): void {
    if (value.args.length > 0) this.uses.push({ where, value, ranges });
  }

  /** The indicator is positive where an inequality holds. */
  condition(source: Source, relations: "<>" | "<>="): { indicator: Expr; bothWays: boolean } {
    const { left, relation, right } = parseComparison(source, this.names, relations);
    const sign = relation === "<" ? -1 : 1;
    const terms = [[sign, left] as const, [-sign, right] as const];
    const indicator = this.build(source, { kind: "sum", terms, start: left.start, end: right.end });
    this.use(source.where.slice(this.prefix.length), indicator);
    return { indicator, bothWays: relation === "=" };
  }

  /** The variable that a key names. A refusal offers the `choices`. */
  variable(where: string, name: string, kind = "variable", choices?: readonly string[]): Name {
    const [meaning, other] = this.names.find(name);
    if (meaning && "value" in meaning && meaning.value.varies && meaning.value !== this.time && !other)
      return meaning.value;
    const labels = choices ?? this.variables.map(({ label }) => label);
    const section = this.sections.get(name);
    this.refuse(where, unknownName(kind, clip(name), labels) + (section ? ` "${name}" is in ${section}.` : ""));
  }

  private checkName(section: string, name: string): void {
    if (name.length > limits.nameLength) {
      this.refuse(section, `${quote(name)} is longer than the limit of ${limits.nameLength} characters. Shorten it.`);
    }
    if (!isName(name)) this.refuse(section, `${quote(name)} is not a name. Use a letter, then letters, digits or _.`);
  }

  private declare(section: string, meaning: Meaning): void {
    const { name } = meaning;
    this.checkName(section, name);
    if (reserved.has(name))
      this.refuse(section, `"${name}" is reserved for ${reserved.get(name)}. Choose another name.`);
    const earlier = this.sections.get(name);
    if (earlier)
      this.refuse(section, `"${name}" is already in ${earlier}. Names are unique across a model: rename one.`);
    if (this.sections.set(name, section).size > limits.names) {
      this.refuse(section, `the model has more names than the limit of ${count(limits.names)}.`);
    }
    this.names.declare(name, meaning);
  }

  private declareValue(section: string, kind: "variable" | "parameter", key: string, family: Name[]): void {
    const [name, ...ranges] = cutKey(key);
    const value = this.graph.name(kind, family.length, name);
    const ends = ranges.map((range) => {
      const [from, to, extra] = range.split(/\.\.|:/).map((end) => this.unnamed(`${section}.${clip(key)}`, end));
      if (to && !extra && ranges.length <= 2) return [from, to] as const;
      const fix = `Write "${name}[1..N]", or "${name}[1..n, 1..n]".`;
      return this.refuse(section, `${quote(key)}: an array has one or two indices, each with both its ends. ${fix}`);
    });
    if (ends.length > 0) this.arrays.push({ kind: "array", name, value, ends });
    this.declare(section, ends.length > 0 ? this.arrays.at(-1)! : { kind, name, value });
    family.push(value);
  }

  private unnamed(where: string, formula: Formula): Definition {
    return { kind: "definition", name: where, args: [], source: this.source(where, formula) };
  }

  private declareBoundary(key: string, formula: Formula): Definition[] {
    const [array] = this.names.find(cutKey(key)[0]);
    const choices = this.arrays.map(({ name }) => name);
    if (array?.kind !== "array" || cutKey(key).some((index, i) => i > 0 && (!isName(index) || this.knows(index)))) {
      const fix = 'An array has one boundary, such as { "q": 0 } or { "q": "periodic" }.';
      this.refuse("boundaries", `${unknownName("array", clip(key), choices)} ${fix}`);
    }
    if (
      /^(fixed|free|open|dirichlet|neumann|reflecting|cyclic|wrap)$/i.test(`${formula}`) &&
      !this.knows(`${formula}`)
    ) {
      const fix = 'Give the value past the ends, such as 0, or "periodic". For free ends, give none and sum to N-1.';
      this.refuse(`boundaries.${clip(key)}`, `${quote(`${formula}`)} is not a boundary. ${fix}`);
    }
    array.boundary = /^periodic$/i.test(`${formula}`) ? "periodic" : this.unnamed(`boundaries.${clip(key)}`, formula);
    return array.boundary === "periodic" ? [] : [array.boundary];
  }

  private end(definition: Definition): Expr {
    const value = this.builder.valueOf(definition);
    if (!value.varies && !walk([value]).some(isIndexed)) return value;
    return this.refuse(definition.name, "the ends of an array may use only numbers and scalar parameters.");
  }

  private declareFormulas(section: string, formulas: Model["definitions"] = {}): Definition[] {
    return Object.entries(formulas).map(([key, formula]) => {
      const signature = section === "definitions" ? /^([^()[\]]*)[([]([^()[\]]*)[)\]]$/.exec(key) : null;
      const [name, args] = signature
        ? [signature[1].trim(), signature[2].split(",").map((arg) => arg.trim())]
        : [key, []];
      for (const arg of args) this.checkName(`${section}.${clip(key)}`, arg);
      if (new Set(args).size < args.length) this.refuse(section, `${quote(key)} repeats an argument. Rename one.`);
      const source = this.source(`${section}.${clip(key)}`, formula);
      const definition: Definition = { kind: "definition", name, args, source };
      this.declare(section, definition);
      return definition;
    });
  }

  private declareTable(name: string, table: Table | string): void {
    const where = `tables.${clip(name)}`;
    if (typeof table === "string") {
      this.refuse(where, `${quote(table)} is a file, which only the command line reads. Give { x: […], y: […] }.`);
    }
    const fault = tableFault(table);
    if (fault) this.refuse(where, fault);
    this.declare(
      "tables",
      tableFunction(name, table, (message) => this.refuse(where, message)),
    );
  }

  private parse(definition: Definition): Parsed {
    const names = new Names(this.names);
    definition.args.forEach((name, i) =>
      names.declare(name, { kind: "argument", name, value: placeholder(this.graph, i) }),
    );
    const accepts: AcceptsHeading = (title = definition.name, args = definition.args) => {
      const [meaning] = names.find(title);
      if (definition === this.lagrangian) return !meaning || plainForms(title)[0] === "L";
      if (definition === this.energy) return !meaning || meaning === definition || /^[HE]$/.test(plainForms(title)[0]);
      return meaning === definition && (definition.args.length === 0 || args.join() === definition.args.join());
    };
    return parseFormula(definition.source, names, accepts);
  }

  /** A definition whose value is computed from that of another. */
  private derived(name: string, from: Definition, compute: (value: Expr) => Expr): Definition {
    const definition: Definition = { kind: "definition", name, args: [], source: from.source };
    const span = { start: 0, end: from.source.text.length };
    const use: Tree = { kind: "call", callee: from, args: [], ...span };
    const callee: Builtin = { kind: "builtin", name, arity: [1, 1], build: (_, [value]) => compute(value) };
    this.parsed.set(definition, { tree: { kind: "call", callee, args: [use], ...span }, uses: new Map([[from, use]]) });
    return definition;
  }

  /** What a name means with a dot or a prime: the velocity of a coordinate, or the total derivative of a definition. */
  private rateOf(meaning: Meaning): Meaning | undefined {
    if (meaning.kind === "variable" || meaning.kind === "array")
      return this.names.get(this.velocities.get(meaning.value)?.label ?? "");
    if (meaning.kind !== "definition" || meaning.args.length > 0) return undefined;
    const { graph, velocities, time } = this;
    const name = `${meaning.name}'`;
    return remember(this.dotted, meaning, () =>
      this.derived(name, meaning, (value) => {
        const velocity = this.variablesIn(value).find((variable) => !velocities.has(variable));
        const rates = new Map([...velocities].map(([q, v]) => [q, siteOf(graph, this.shapes, v)]));
        if (!velocity) return along(graph, [value], rates.set(time, graph.one))[0];
        const problem = `this depends on the velocity ${velocity.label}, so ${name} would need an acceleration.`;
        throw new InputError(`${meaning.source.where}: ${problem} Put dots only on formulas of coordinates and t.`);
      }),
    );
  }

  private variablesIn(value: Expr): Name[] {
    const names = walk([value], (expr) => !expr.varies).filter((expr) => expr.kind === "name");
    return names.filter((name) => name !== this.time);
  }

  /** Beside a Lagrangian, diff(x, t) is as likely to mean the velocity of x as its partial derivative. */
  private checkTimeDerivatives({ where }: Source, known: number): void {
    const { derivatives } = this.builder;
    if (!this.lagrangian || derivatives.size === known) return;
    for (const { of, by } of [...derivatives.values()].slice(known)) {
      if (by !== this.time || this.variablesIn(of).length === 0) continue;
      throw new InputError(
        `${where}: diff(…, t) of something that moves is ambiguous. For its velocity, name it in definitions, as x, ` +
          'and write x\'. For a partial derivative, define "dA(x, s)": "diff(A(x, s), s)" and write dA(x, t).',
      );
    }
  }

  private build(source: Source, tree: Tree): Expr {
    this.define(this.dotted.values());
    const known = this.builder.derivatives.size;
    const value = this.builder.formula(source, tree);
    this.checkTimeDerivatives(source, known);
    return value;
  }

  /** Builds each definition after those that it uses. */
  private define(definitions: Iterable<Definition>): void {
    const parsed = (definition: Definition): Parsed => remember(this.parsed, definition, () => this.parse(definition));
    const isNew = (definition: Definition): boolean => !this.defined.has(definition);
    const order = inOrderOfUse(
      [...definitions].filter(isNew),
      (definition) => [...parsed(definition).uses.keys()].filter(isNew),
      ([first, second], path) => {
        const problem = `"${first.name}" is defined in terms of itself: ${path(({ name }) => name)}`;
        refuse(first.source, parsed(first).uses.get(second)!, problem, "write one of them without the others.");
      },
    );
    for (const definition of order) {
      const known = this.builder.derivatives.size;
      this.builder.define(definition, parsed(definition).tree);
      this.checkTimeDerivatives(definition.source, known);
      const where = definition.source.where.slice(this.prefix.length);
      if (definition.args.length === 0) this.use(where, this.builder.valueOf(definition));
      this.defined.add(definition);
      this.parsed.delete(definition);
    }
  }
}
