import { along } from "../algebra/along.js";
import { primitives } from "../algebra/functions.js";
import { numberIn, type Expr, type Graph, type Name } from "../algebra/graph.js";
import { isIndexed } from "../algebra/indexed.js";
import { Regular } from "../algebra/regular/regular.js";
import { walk } from "../algebra/walk.js";
import { count, limits } from "./limits.js";
import type { Problem } from "./problem.js";
import { clip, quote, refuse, type Source, type Span } from "./source.js";
import { Sums } from "./sums.js";
import type { Definition, Tree } from "./syntax.js";

/**
 * Stands for a function's argument. As a parameter it keeps x^n a `pow`, which `substitute` decides anew once n is
 * known. All functions share them, so handing one's arguments on to another costs nothing.
 */
export function placeholder(graph: Graph, position: number): Name {
  return graph.name("parameter", -1 - position, `argument${position + 1}`);
}

function isPlaceholder(expr: Expr): boolean {
  return expr.kind === "name" && expr.index < 0;
}

interface Body {
  readonly value: Expr;
  /** The arguments that stayed fixed while a `diff` varied a name of the model. */
  readonly held: ReadonlyMap<Name, ReadonlySet<Name>>;
  readonly calls: Map<string, Expr>;
  /** What a call must rebuild, and the parts just below it, which it can keep. */
  parts?: { readonly cost: number; readonly kept: readonly Expr[] };
}

function partsOf(body: Expr): NonNullable<Body["parts"]> {
  const rebuilt = new Set<Expr>();
  for (const expr of walk([body]))
    if (isPlaceholder(expr) || expr.args.some((arg) => rebuilt.has(arg))) rebuilt.add(expr);
  const operands = [body, ...[...rebuilt].flatMap((expr) => expr.args)];
  return { cost: operands.length, kept: operands.filter((expr) => !rebuilt.has(expr)) };
}

function isFinite(expr: Expr): boolean {
  if (expr.kind === "sum") return Number.isFinite(expr.constant) && expr.weights.every(Number.isFinite);
  return expr.kind !== "product" || expr.exponents.every(Number.isFinite);
}

/** Turns trees into the graph, writing out functions and derivatives, within the limits. */
export class Builder {
  readonly derivatives = new Map<string, Problem["derivatives"][number]>();
  /** Finished formulas are handed out in forms that keep their digits. */
  readonly regular: Regular;
  private readonly bodies = new Map<Definition, Body>();
  private readonly checked = new Set<Expr>();
  private work = 0;
  private expanded = 0;
  // These three belong to the formula being built.
  private source: Source = { where: "", text: "" };
  private args: readonly string[] = [];
  private held = new Map<Name, Set<Name>>();

  private readonly sums: Sums;

  constructor(private readonly graph: Graph) {
    this.sums = new Sums(
      graph,
      (tree) => this.build(tree),
      (...why) => refuse(this.source, ...why),
    );
    this.regular = new Regular(graph);
  }

  formula(source: Source, tree: Tree): Expr {
    return this.regular.formOf(this.asWritten(source, tree, []));
  }

  /** The definitions that it uses must be defined already. */
  define(definition: Definition, tree: Tree): void {
    const value = this.asWritten(definition.source, tree, definition.args);
    this.bodies.set(definition, { value, held: this.held, calls: new Map() });
  }

  valueOf(definition: Definition): Expr {
    return this.regular.formOf(this.bodies.get(definition)!.value);
  }

  private asWritten(source: Source, tree: Tree, args: readonly string[]): Expr {
    [this.source, this.args, this.held] = [source, args, new Map()];
    return this.build(tree);
  }

  private build(tree: Tree): Expr {
    return this.check(tree, this.combine(tree));
  }

  private combine(tree: Tree): Expr {
    const { graph } = this;
    switch (tree.kind) {
      case "number":
        return graph.number(tree.value);
      case "name":
        return tree.value;
      case "sum":
        return graph.sum(tree.terms.map(([sign, term]) => [sign, this.build(term)]));
      case "product":
        return graph.product(tree.factors.map(([factor, exponent]) => [this.operand(factor), exponent]));
      case "power":
        return graph.power(this.operand(tree.base), this.build(tree.exponent));
      case "index":
        return this.sums.index(tree.index);
      case "entry":
        return this.sums.entry(tree);
      case "total":
        return this.sums.total(tree);
      case "diff":
        return this.derivative(tree);
      case "call": {
        const args = tree.args.map((arg) => this.operand(arg));
        return tree.callee.kind === "builtin" ? tree.callee.build(graph, args) : this.apply(tree, tree.callee, args);
      }
    }
  }

  /** A product copies the factors of the products in it. */
  private operand(tree: Tree): Expr {
    const expr = this.build(tree);
    const [, unit] = this.graph.splitScale(expr);
    if (unit.kind === "product") this.spend(tree, unit.args.length);
    return expr;
  }

  private apply(call: Span, definition: Definition, args: Expr[]): Expr {
    const body = this.bodies.get(definition)!;
    for (const [argument, varied] of body.held) {
      const inside = this.survey(call, args[-1 - argument.index]);
      const moving = inside.find((expr) => varied.has(expr as Name)) as Name | undefined;
      if (moving) {
        const problem = `ambiguous: ${quote(definition.name)} differentiates by ${moving.label}, on which its argument depends`;
        refuse(this.source, call, problem, "differentiate by the function's own argument, or outside the function.");
      }
      this.hold(inside, varied);
    }
    const replacements = new Map<Expr, Expr>(args.map((arg, i) => [placeholder(this.graph, i), arg]));
    if ([...replacements].every(([from, to]) => from === to)) return body.value;
    const key = args.map((arg) => arg.id).join();
    if (!body.calls.has(key)) {
      if (!body.parts) this.survey(call, body.value);
      body.parts ??= partsOf(body.value);
      this.spend(call, body.parts.cost);
      for (const part of body.parts.kept) replacements.set(part, part);
      body.calls.set(
        key,
        this.expand(call, body.parts.cost, () => this.graph.substitute(body.value, replacements)),
      );
    }
    return body.calls.get(key)!;
  }

  private derivative(tree: Tree & { kind: "diff" }): Expr {
    const { by } = tree;
    const order = tree.order ? numberIn(this.build(tree.order)) : 1;
    if (order === undefined || !Number.isInteger(order) || order < 0 || order > limits.derivativeOrder) {
      const problem = `a derivative's order must be a whole number, up to the limit of ${limits.derivativeOrder}`;
      refuse(this.source, tree.order!, problem, "write diff(f, x, 2), or diff(diff(f, x), y) for a mixed derivative.");
    }
    let of = this.build(tree.of);
    const inside = this.survey(tree, of);
    const ownName = isPlaceholder(by) ? this.args[-1 - by.index] : undefined;
    if (ownName === undefined) this.hold(inside, [by]);
    if (inside.some((expr) => expr.kind === "name" && !isPlaceholder(expr) && expr.label === ownName)) {
      const problem = `ambiguous: this depends on the model's ${ownName}, which is not the argument ${ownName}`;
      refuse(
        this.source,
        tree.of,
        problem,
        "give the argument another name, and pass it on to what you differentiate.",
      );
    }
    for (let k = 0; k < order; k++) {
      const parts = this.survey(tree, of);
      // The product rule makes n products of n factors, each of them sorted, added up and checked.
      for (const part of parts) if (part.kind === "product") this.spend(tree, 4 * part.args.length ** 2);
      const is = this.expand(tree, parts.length, () => along(this.graph, [of], new Map([[by, this.graph.one]]))[0]);
      if (!isPlaceholder(by) && !parts.some((part) => isPlaceholder(part) || isIndexed(part)))
        this.derivatives.set(`${of.id} ${by.id}`, { of, by, is });
      of = is;
    }
    return of;
  }

  private hold(parts: readonly Expr[], varied: Iterable<Name>): void {
    for (const argument of parts.filter(isPlaceholder) as Name[]) {
      this.held.set(argument, new Set([...(this.held.get(argument) ?? []), ...varied]));
    }
  }

  /** All the parts of an expression, counted as work. */
  private survey(span: Span, expr: Expr): Expr[] {
    const parts = walk([expr]);
    for (const part of parts) this.spend(span, 1 + part.args.length);
    return parts;
  }

  private check(span: Span, expr: Expr): Expr {
    if (this.checked.has(expr)) return expr;
    const shallow = expr.args.every((arg) => this.checked.has(arg));
    for (const part of shallow ? [expr] : walk([expr], (node) => this.checked.has(node))) {
      if (!isFinite(part)) {
        const problem = `${clip(this.source.text.slice(span.start, span.end))} is not a finite real number`;
        refuse(this.source, span, problem, "look for a division by zero, an overflow, or a root or log of a negative.");
      }
      const constant = part.kind === "call" && part.args[0].varies && primitives[part.callee].constantFirst;
      if (constant)
        refuse(this.source, span, `${constant} cannot change during a run`, "use numbers and parameters in it.");
      this.checked.add(part);
      this.spend(span, part.args.length);
    }
    return expr;
  }

  private spend(span: Span, work: number): void {
    this.work += work;
    this.limit(span, this.work, limits.work, "operations");
    this.limit(span, this.graph.size, limits.parts, "parts");
  }

  private expand(span: Span, expectedParts: number, write: () => Expr): Expr {
    const before = this.graph.size;
    this.limit(span, this.expanded + expectedParts, limits.expandedParts, "parts from calls and derivatives");
    const expr = write();
    this.expanded += this.graph.size - before;
    return this.check(span, expr);
  }

  private limit(span: Span, size: number, limit: number, unit: string): void {
    if (size <= limit) return;
    const problem = `written out, the model is larger than the limit of ${count(limit)} ${unit}`;
    refuse(this.source, span, problem, "use fewer terms or nested calls, or lower derivatives.");
  }
}
