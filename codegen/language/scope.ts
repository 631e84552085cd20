import { InputError } from "../../src/errors.js";
import type { Formula, Model } from "../../src/model.js";
import { unknownName } from "../../src/suggest.js";
import { along } from "../algebra/along.js";
import { remember } from "../algebra/lists.js";
import { Graph, type Expr, type Name } from "../algebra/graph.js";
import { walk } from "../algebra/walk.js";
import { Builder, placeholder } from "./build.js";
import type { Builtin } from "./builtins.js";
import type { AcceptsHeading } from "./heading.js";
import { jacobiEnergy } from "./lagrangian.js";
import { count, limits } from "./limits.js";
import { isName, Names, plainForms } from "./names.js";
import { inOrderOfUse } from "./order.js";
import { parseComparison, parseFormula } from "./parse.js";
import { clip, quote, refuse, type Source } from "./source.js";
import type { Definition, Meaning, Tree } from "./syntax.js";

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
      this.energy = this.derived("energy", this.lagrangian, (value) => jacobiEnergy(this.graph, value, velocities));
    } else if (model.hamiltonian !== undefined) {
      const source = this.source("hamiltonian", model.hamiltonian);
      this.energy = { kind: "definition", name: "energy", args: [], source };
    }
    if (this.energy) this.names.declare("energy", this.energy);
    this.definitions = this.declareFormulas("definitions", model.definitions);
    this.observables = this.declareFormulas("observables", model.observables);
    for (const name of Object.keys(model.events ?? {})) this.declare("events", { kind: "event", name });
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

  formula(source: Source): Expr {
    return this.build(source, parseFormula(source, this.names).tree);
  }

  /** The gap is positive where an inequality holds. */
  condition(source: Source, relations: "<>" | "<>="): { gap: Expr; bothWays: boolean } {
    const { left, relation, right } = parseComparison(source, this.names, relations);
    const sign = relation === "<" ? -1 : 1;
    const terms = [[sign, left] as const, [-sign, right] as const];
    const gap = this.build(source, { kind: "sum", terms, start: left.start, end: right.end });
    return { gap, bothWays: relation === "=" };
  }

  /** The variable that a key names. A refusal offers the `choices`. */
  variable(where: string, name: string, kind = "variable", choices?: readonly string[]): Name {
    const [meaning, other] = this.names.find(name);
    if (meaning?.kind === "variable" && meaning.value !== this.time && !other) return meaning.value;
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

  private declareValue(section: string, kind: "variable" | "parameter", name: string, family: Name[]): void {
    const value = this.graph.name(kind, family.length, name);
    this.declare(section, { kind, name, value });
    family.push(value);
  }

  private declareFormulas(section: string, formulas: Model["definitions"] = {}): Definition[] {
    return Object.entries(formulas).map(([key, formula]) => {
      const signature = section === "definitions" ? /^([^()]*)\(([^()]*)\)$/.exec(key) : null;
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
    if (meaning.kind === "variable") return this.names.get(this.velocities.get(meaning.value)?.label ?? "");
    if (meaning.kind !== "definition" || meaning.args.length > 0) return undefined;
    const { graph, velocities, time } = this;
    const name = `${meaning.name}'`;
    return remember(this.dotted, meaning, () =>
      this.derived(name, meaning, (value) => {
        const velocity = this.variablesIn(value).find((variable) => !velocities.has(variable));
        if (!velocity) return along(graph, [value], new Map<Name, Expr>(velocities).set(time, graph.one))[0];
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
      this.defined.add(definition);
      this.parsed.delete(definition);
    }
  }
}
