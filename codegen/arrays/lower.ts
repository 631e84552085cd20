// Turns a program with loops into code. Each operation is done in the outermost loop in which its value is fixed.
import { type Expr, type Graph, isCall, type Name, numberIn } from "../algebra/graph.js";
import { arrayOf, entry, isEntry, isWrap, lengthOf, linear, rewriter } from "../algebra/indexed.js";
import { remember, tally } from "../algebra/lists.js";
import { walk } from "../algebra/walk.js";
import { cell, type Code, number, operation, PARAMETERS, type Place, type Statement } from "../ir/code.js";
import { type Loop, sumsOf, type Value, variable } from "../ir/code.js";
import { lowerExpressions } from "../ir/expressions.js";
import { factorOut } from "../ir/factor.js";
import { identifiers } from "../ir/identifiers.js";
import { type Op, Operations } from "../ir/operations.js";
import { formulaOf } from "../ir/statements.js";
import type { Problem } from "../language/problem.js";
import type { LoopProgram, Step, Store } from "./loops.js";
import { Storage } from "./storage.js";

/** The statements at one depth: the setup, the kernel's body, or a loop's. */
interface Frame {
  readonly statements: Statement[];
  /** The arrays and registers that are assigned anywhere inside it. */
  readonly written: ReadonlySet<Name>;
  readonly counters: readonly Name[];
}

/** A value, and the depth of the outermost frame that can compute it. */
interface Lowered {
  readonly value: Value;
  readonly depth: number;
}

const SETUP = 0;
/** A loop of so few statements takes two vectors at once, as counting and addresses would be much of its work. */
const SHORT_BODY = 12;
/** i/n is computed as i·(1/n), which may fall an ulp short of a whole number. */
const SHORTFALL = 4 * Number.EPSILON;

function writtenIn(steps: readonly Step[]): Name[] {
  return steps.flatMap((step) =>
    step.kind === "loop"
      ? writtenIn(step.body)
      : step.kind === "stores"
        ? step.stores.map((s) => arrayOf(s.target))
        : [],
  );
}

/** Folds negations into additions and subtractions. */
function signed(value: Value): Value {
  if (value.kind !== "operation") return value;
  const { operator, args } = value;
  const [a, b] = args.map((arg) => (arg.kind === "operation" && arg.operator === "negate" ? arg.args[0] : undefined));
  const [first] = args;
  if (operator === "negate" && first.kind === "operation" && first.operator === "-")
    return operation("real", "-", first.args[1], first.args[0]);
  if (b && (operator === "+" || operator === "-"))
    return signed(operation("real", operator === "+" ? "-" : "+", first, b));
  if (a && operator === "+") return operation("real", "-", args[1], a);
  return a && operator === "negate" ? a : value;
}

class Writer {
  private readonly frames: Frame[] = [{ statements: [], written: new Set(), counters: [] }];
  private readonly ops = new Operations();
  private readonly identifier: (name: Name) => string;
  /** The cell that each name stands for. */
  private readonly cells = new Map<Name, Expr>();
  private readonly plain: (expr: Expr) => Expr;
  /** Only what the setup has computed outlives a step. */
  private known = new Map<Op | Expr, Lowered>();
  private uses = new Map<Op, number>();
  private declares = true;
  private readonly counts = { k: 0, v: 0 };

  constructor(
    private readonly graph: Graph,
    private readonly program: LoopProgram,
    private readonly storage: Storage,
  ) {
    const arrays = program.args.filter((arg) => typeof arg === "string");
    this.identifier = identifiers([...arrays, ...Object.keys(program.scratch)]);
    const floor = (u: Expr): Expr => graph.call("floor", graph.add([u, graph.scale(SHORTFALL, graph.call("abs", u))]));
    this.plain = rewriter(graph, (part) => {
      if (isCall(part, "floor") && !part.varies) return floor(part.args[0]);
      if (isWrap(part)) {
        const [index, from, to] = part.args;
        const length = lengthOf(graph, { from, to });
        const turns = graph.divide(linear(graph, [1, index], [-1, from], [1 / 2, graph.one]), length);
        return graph.subtract(index, graph.multiply(length, graph.call("floor", turns)));
      }
      if (!isEntry(part)) return part;
      const flat = entry(graph, arrayOf(part), [linear(graph, [1, part.args[1]])]);
      const name = graph.name(part.varies ? "cell" : "constantCell", flat.id);
      this.cells.set(name, flat);
      return name;
    });
  }

  code(): Code {
    const { about, args, steps, scratch } = this.program;
    const named = args.map((arg) =>
      typeof arg === "string" ? variable(arg, "array") : variable(this.identifier(arg), "index"),
    );
    // The memory is measured before the setup has run, so a length reads nothing but parameters.
    this.declares = false;
    const arrays = Object.entries(scratch).map(([name, length]): Statement => {
      return { kind: "allocate", variable: variable(name, "array"), length: this.whole(this.plain(length)).value };
    });
    this.declares = true;
    this.known.clear();
    const body = this.block(
      steps,
      args.filter((arg) => typeof arg !== "string"),
    );
    return { about, args: named, setup: [...arrays, ...this.frames[SETUP].statements], body };
  }

  private block(steps: readonly Step[], counters: readonly Name[]): Statement[] {
    const statements: Statement[] = [];
    this.frames.push({ statements, written: new Set(writtenIn(steps)), counters });
    for (const step of steps) {
      this.known = new Map([...this.known].filter(([, { depth }]) => depth === SETUP));
      if (step.kind === "note") statements.push(step);
      else if (step.kind === "stores") statements.push(...this.stores(step.stores));
      else statements.push(this.loop(step));
    }
    this.frames.pop();
    return statements;
  }

  private loop({ range, body, parallel }: Step & { kind: "loop" }): Statement {
    const ends = [range.from, this.graph.add([range.to, this.graph.one])];
    const [from, to] = ends.map((end) => this.whole(this.plain(end)).value);
    const head = { counter: variable(this.identifier(range.index), "index"), from, to, step: number(1, "index") };
    const loop: Loop = { kind: "for", ...head, relation: "<", parallel: 1, body: this.block(body, [range.index]) };
    const isShort = loop.body.length <= SHORT_BODY && sumsOf(loop).length === 0;
    return { ...loop, parallel: !parallel ? 0 : isShort ? 2 : 1 };
  }

  private stores(stores: readonly Store[]): Statement[] {
    const values = this.reals(
      stores.map(({ value }) => this.plain(value)),
      this.frames.length - 1,
    );
    return stores.map(({ target, adds }, i): Statement => {
      const [place, { value }] = [this.place(this.plain(target) as Name).value as Place, values[i]];
      if (adds) return { kind: "set", target: place, value: signed(operation("real", "+", place, value)) };
      return place.kind === "variable"
        ? { kind: "declare", variable: place, value }
        : { kind: "set", target: place, value };
    });
  }

  /** For use at some depth. */
  private reals(exprs: readonly Expr[], depth: number): Lowered[] {
    const roots = lowerExpressions(this.graph, this.ops, factorOut(this.graph, exprs));
    const outer = this.uses;
    this.uses = tally([...roots, ...walk(roots).flatMap((op) => op.args)]);
    const lowered = roots.map((op) => this.kept(op, this.real(op), depth));
    this.uses = outer;
    return lowered;
  }

  private real(op: Op): Lowered {
    if (op.kind === "number") return { value: number(op.value), depth: SETUP };
    return remember(this.known, op, () => {
      if (op.kind === "read") return this.place(op.name);
      const args = op.args.map((arg) => this.real(arg));
      const depth = Math.max(...args.map((arg) => arg.depth));
      const operands = op.args.map((arg, i) => this.kept(arg, args[i], depth).value);
      return { value: signed(formulaOf(op.kind, operands)), depth };
    });
  }

  /** A value gets a name if it is used twice, or deeper than it is computed, or if a store may change it. */
  private kept(op: Op, lowered: Lowered, usedAt: number): Lowered {
    const { value, depth } = this.known.get(op) ?? lowered;
    const read = op.kind === "read" ? op.name : undefined;
    const changes = read && this.frames.at(-1)!.written.has(arrayOf(this.cells.get(read) ?? read));
    const needed = this.uses.get(op)! > 1 || depth < usedAt || changes || read?.family === "parameter";
    if (!needed || !this.declares || value.kind === "number" || value.kind === "variable") return { value, depth };
    return this.declare(op, { value, depth }, read?.family === "parameter" ? this.identifier(read) : undefined);
  }

  private declare(key: Op | Expr, { value, depth }: Lowered, label?: string): Lowered {
    const prefix = depth === SETUP ? "k" : "v";
    const named = variable(label ?? `${prefix}${++this.counts[prefix]}`, value.type);
    this.frames[depth].statements.push({ kind: "declare", variable: named, value });
    this.known.set(key, { value: named, depth });
    return { value: named, depth };
  }

  private place(name: Name): Lowered {
    if (name.family === "parameter")
      return { value: cell(PARAMETERS, numberIn(this.storage.address(name))!), depth: SETUP };
    if (name.family.startsWith("index")) {
      const { value, depth } = this.whole(name);
      return { value: operation("real", "real", value), depth };
    }
    const stored = this.cells.get(name);
    const array = arrayOf(stored ?? name);
    const changing = Math.max(
      SETUP + Number(name.varies),
      this.frames.findLastIndex(({ written }) => written.has(array)),
    );
    if (!stored) return { value: variable(this.identifier(name), "real"), depth: changing };
    const { value, depth } = this.whole(stored.args[1]);
    return {
      value: cell(array.varies ? variable(array.label, "array") : PARAMETERS, value),
      depth: Math.max(depth, changing),
    };
  }

  /** An address or the end of a loop. Counters are added as integers, and the rest is computed once and converted. */
  private whole(expr: Expr): Lowered {
    const { graph } = this;
    const depthOf = (term: Expr): number => this.frames.findIndex(({ counters }) => counters.includes(term as Name));
    const terms = graph.termsOf(linear(graph, [1, expr]));
    const counted = terms.filter(([weight, term]) => depthOf(term) > 0 && Number.isInteger(weight));
    const rest = graph.sum(terms.filter((term) => !counted.includes(term)));
    const constant = numberIn(rest);
    const base =
      constant === undefined ? this.converted(rest) : { value: number(Math.abs(constant), "index"), depth: SETUP };
    const parts = counted.map(([weight, term]): [sign: number, Value] => {
      const counter = variable(this.identifier(term as Name), "index");
      return [
        weight,
        Math.abs(weight) === 1 ? counter : operation("index", "*", number(Math.abs(weight), "index"), counter),
      ];
    });
    if (constant !== 0) parts.push([constant ?? 1, base.value]);
    parts.sort(([a], [b]) => Math.sign(b) - Math.sign(a));
    const first = parts[0]?.[0] > 0 ? parts.shift()![1] : number(0, "index");
    return {
      value: parts.reduce((sum, [sign, part]) => operation("index", sign > 0 ? "+" : "-", sum, part), first),
      depth: Math.max(base.depth, ...counted.map(([, term]) => depthOf(term))),
    };
  }

  private converted(expr: Expr): Lowered {
    const { graph } = this;
    const isExact = (part: Expr): boolean =>
      part.kind === "product"
        ? part.exponents.every((n) => n > 0 && n % 1 === 0)
        : graph.termsOf(part).every(([w]) => w % 1 === 0);
    const exact = walk([expr], (part) => isCall(part, "floor")).every(
      (part) => isExact(part) && (part.kind !== "call" || part.callee === "select"),
    );
    return remember(this.known, expr, () => {
      const [{ value, depth }] = this.reals(
        [exact ? expr : graph.call("floor", graph.add([expr, graph.number(1 / 2)]))],
        SETUP,
      );
      const index = { value: operation("index", "index", value), depth };
      return this.declares ? this.declare(expr, index) : index;
    });
  }
}

export function lowerLoops(problem: Problem, program: LoopProgram): Code {
  return new Writer(problem.graph, program, new Storage(problem)).code();
}
