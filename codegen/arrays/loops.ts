// Arranges work into loops. Equal loops run as one, each sum is computed as far out as it can be, and an innermost loop
// is cut so that most of it needs no test for a boundary and can be done two rounds at a time.
import { type Expr, type Graph, type Name, numberIn } from "../algebra/graph.js";
import { type Bounds, isEntry, isTotal, isWrap, larger, linear, open, outermost } from "../algebra/indexed.js";
import { type Range, rewriter, smaller } from "../algebra/indexed.js";
import { append } from "../algebra/lists.js";
import type { Derived } from "../ir/program.js";
import { walk } from "../algebra/walk.js";

/** The target is a cell, or a register. A register is declared by the one store that sets it. */
export interface Store {
  readonly target: Expr;
  readonly value: Expr;
  readonly adds?: boolean;
}

/** A store in each round of some nested loops. */
export interface Task extends Store {
  readonly ranges: readonly Range[];
  /** The target's last index in the model. Stores to neighbouring entries of an array cannot share a vector. */
  readonly column?: Expr;
  /** Its last loop has only a few rounds, beside a boundary. */
  readonly marginal?: boolean;
}

export type Step =
  /** All values are computed before any is stored. */
  | { readonly kind: "stores"; readonly stores: readonly Store[] }
  | { readonly kind: "loop"; readonly range: Range; readonly body: readonly Step[]; readonly parallel?: boolean }
  | { readonly kind: "note"; readonly text: string };

/** A kernel with loops, before `lowerLoops` has turned it into code. */
export class LoopProgram {
  constructor(
    readonly about: string,
    /** Arrays by their names, and whole numbers as the names that stand for them. */
    readonly args: readonly (string | Name)[],
    readonly steps: readonly Step[],
    /** The length of each array that the kernel keeps for its own work. */
    readonly scratch: Readonly<Record<string, Expr>> = {},
  ) {}
}

/** Some of a system's equations, with a program in place of each kernel. */
export type Looped<T> = Derived<T, LoopProgram>;

const COUNTERS = ["at", "length", "order", "row"] as const;

/** A whole number that belongs to the kernel and not to the model, and so is fixed in all the model's loops. */
export function argument(graph: Graph, name: (typeof COUNTERS)[number]): Name {
  return graph.name("indexArgument", COUNTERS.indexOf(name), name);
}

export const mentions = (expr: Expr, index: Name): boolean => walk([expr]).includes(index);

/** An expression as weight·index + rest, if it is that with a whole weight. */
export function affine(graph: Graph, expr: Expr, index: Name): { weight: number; rest: Expr } | undefined {
  const [weight = 0] = graph.termsOf(linear(graph, [1, expr])).find(([, term]) => term === index) ?? [];
  const rest = linear(graph, [1, expr], [-weight, index]);
  return Number.isInteger(weight) && !mentions(rest, index) ? { weight, rest } : undefined;
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return [...groups.values()];
}

export class Loops {
  private registers = 0;

  constructor(private readonly graph: Graph) {}

  register(varies = true): Name {
    const number = ++this.registers;
    return this.graph.name(varies ? "register" : "constantRegister", number, `sum${number}`);
  }

  /** The tasks may be done in any order. Their first ranges are the `outer` loops, which are open already. */
  arrange(given: readonly Task[], outer: readonly Range[] = []): Step[] {
    const depth = outer.length;
    const { steps, tasks } = this.withoutSums(this.withinBounds(given, outer), outer);
    const here = tasks.filter(({ ranges }) => ranges.length === depth);
    const stores = groupBy(here, ({ target }) => target).map((same) => ({
      ...same[0],
      value: this.graph.add(same.map(({ value }) => value)),
    }));
    const deeper = tasks.filter(({ ranges }) => ranges.length > depth);
    const loops = groupBy(deeper, ({ ranges }) => `${ranges[depth].from.id} ${ranges[depth].to.id}`).flatMap((group) =>
      this.loop(group, outer),
    );
    return [...steps, ...(stores.length > 0 ? [{ kind: "stores" as const, stores }] : []), ...loops];
  }

  private rewritten(tasks: readonly Task[], change: (expr: Expr) => Expr): Task[] {
    return tasks.map(({ ranges, target, value, column, ...rest }) => ({
      ranges: ranges.map(({ index, from, to }) => ({ index, from: change(from), to: change(to) })),
      ...{ ...rest, target: change(target), value: change(value), column: column && change(column) },
    }));
  }

  /** Whether an expression cannot be negative in any round of the loops. */
  private neverNegative(expr: Expr, ranges: readonly Range[]): boolean {
    const least = ranges.reduceRight((bound, { index, from, to }) => {
      const line = affine(this.graph, bound, index);
      return line ? linear(this.graph, [1, line.rest], [line.weight, line.weight > 0 ? from : to]) : bound;
    }, expr);
    return numberIn(least)! >= 0;
  }

  /** Drops the tests for boundaries that the loops cannot reach. */
  private withinBounds(tasks: readonly Task[], ranges: readonly Range[]): Task[] {
    const { graph } = this;
    const drop = rewriter(graph, (part) => {
      if (!isWrap(part)) return part;
      const [index, from, to] = part.args;
      const margins = [linear(graph, [1, index], [-1, from]), linear(graph, [1, to], [-1, index])];
      return margins.every((margin) => this.neverNegative(margin, ranges)) ? index : part;
    });
    return this.rewritten(tasks, drop);
  }

  /** Computes every sum that needs no index but those of the open loops, inner ones first. */
  private withoutSums(tasks: readonly Task[], outer: readonly Range[]): { steps: Step[]; tasks: readonly Task[] } {
    const { graph } = this;
    const free = new Map<Expr, Expr[]>();
    const ready = new Set<Expr>();
    const waiting = new Set<Expr>();
    const roots = tasks.flatMap(({ target, value, ranges }) => [
      target,
      value,
      ...ranges.flatMap((r) => [r.from, r.to]),
    ]);
    for (const part of walk(roots)) {
      const isIndex = part.kind === "name" && part.family === "index" && !outer.some(({ index }) => index === part);
      const inside = new Set(isIndex ? [part] : part.args.flatMap((arg) => free.get(arg)!));
      if (isTotal(part)) inside.delete(part.args[1]);
      free.set(part, [...inside]);
      if (part.args.some((arg) => ready.has(arg) || waiting.has(arg))) waiting.add(part);
      else if (isTotal(part) && inside.size === 0) ready.add(part);
    }
    if (ready.size === 0) return { steps: [], tasks };

    const registers = new Map([...ready].map((sum) => [sum, this.register(sum.varies)]));
    const adding = [...ready].filter(isTotal).map((sum): Task => {
      const [range, value] = open(graph, sum, outer.length);
      return { ranges: [...outer, range], target: registers.get(sum)!, value, adds: true };
    });
    const first = [this.zeroed(registers.values()), ...this.arrange(adding, outer)];
    const rest = this.withoutSums(
      this.rewritten(tasks, (expr) => graph.substitute(expr, registers)),
      outer,
    );
    return { steps: [...first, ...rest.steps], tasks: rest.tasks };
  }

  private zeroed(registers: Iterable<Name>): Step {
    return { kind: "stores", stores: [...registers].map((target) => ({ target, value: this.graph.zero })) };
  }

  private loop(given: readonly Task[], outer: readonly Range[]): Step[] {
    const { graph } = this;
    const range = given[0].ranges[outer.length];
    const ranges = [...outer, range];
    const tasks = this.withinBounds(given, ranges);
    const isOuter = tasks.some((task) => task.ranges.length > ranges.length || walk([task.value]).some(isTotal));
    if (isOuter || tasks.every(({ marginal }) => marginal)) {
      return [{ kind: "loop", range, body: this.arrange(tasks, ranges) }];
    }

    // What all rounds add to one cell is gathered in a register.
    const fixed = tasks.filter(({ target, adds }) => adds && isEntry(target) && !mentions(target, range.index));
    const registers = new Map([...new Set(fixed.map(({ target }) => target))].map((cell) => [cell, this.register()]));
    const gathered = tasks.map((task) => ({ ...task, target: registers.get(task.target) ?? task.target }));
    const shiftOf = ({ column }: Task): Expr | undefined =>
      column && mentions(column, range.index)
        ? (affine(graph, isWrap(column) ? column.args[0] : column, range.index)?.rest ?? column)
        : undefined;
    const usual = gathered.map(shiftOf).find((shift) => shift);
    const loops = groupBy(gathered, (task) => shiftOf(task) ?? usual).flatMap((group) => this.cut(group, ranges));
    if (registers.size === 0) return loops;
    const stores = [...registers].map(([target, value]) => ({ target, value, adds: true }));
    return [this.zeroed(registers.values()), ...loops, { kind: "stores", stores }];
  }

  /** An innermost loop as its first rounds, those that reach no boundary, and its last rounds. */
  private cut(tasks: readonly Task[], ranges: readonly Range[]): Step[] {
    const { graph } = this;
    const { index, from, to } = ranges.at(-1)!;
    const over = (bounds: Bounds, work: readonly Task[]): Step[] => {
      if (numberIn(linear(graph, [1, bounds.to], [-1, bounds.from]))! < 0) return [];
      const body = this.arrange(work, ranges);
      return [{ kind: "loop", range: { index, ...bounds }, body, parallel: this.isParallel(work, index) }];
    };
    const wraps = walk(tasks.flatMap(({ target, value }) => [target, value])).filter(
      (part) => isWrap(part) && affine(graph, part.args[0], index)?.weight === 1,
    );
    if (wraps.length === 0) return over({ from, to }, tasks);

    const reach = (end: 1 | 2): Expr[] =>
      wraps.map(({ args }) => linear(graph, [1, args[end]], [-1, args[0]], [1, index]));
    const first = reach(1).reduce((a, b) => larger(graph, a, b), from);
    const last = reach(2).reduce((a, b) => smaller(graph, a, b), to);
    const plus = (expr: Expr, step: number): Expr => linear(graph, [1, expr], [step, graph.one]);
    const inside = rewriter(graph, (part, old) => (wraps.includes(old) ? part.args[0] : part));
    return [
      ...(first === from ? [] : over({ from, to: smaller(graph, to, plus(first, -1)) }, tasks)),
      ...over({ from: first, to: last }, this.rewritten(tasks, inside)),
      ...(last === to ? [] : over({ from: larger(graph, first, plus(last, 1)), to }, tasks)),
    ];
  }

  /** The index may serve only to step through arrays, one cell a round. */
  private isParallel(tasks: readonly Task[], index: Name): boolean {
    const parts = outermost(
      tasks.flatMap(({ target, value }) => [target, value]),
      (part) => isEntry(part) || part === index,
    );
    const weightOf = (part: Expr): number | undefined =>
      isEntry(part) ? affine(this.graph, part.args[1], index)?.weight : undefined;
    return (
      parts.every((part) => weightOf(part) === 0 || weightOf(part) === 1) &&
      tasks.every(({ target, adds }) => (isEntry(target) ? weightOf(target) === 1 : adds))
    );
  }
}
