import type { FunctionName } from "../algebra/functions.js";
import type { Name } from "../algebra/graph.js";
import { watchHeap } from "../algebra/heap.js";
import { remember } from "../algebra/lists.js";

export type Operator = "+" | "-" | "*" | "/" | "negate" | "sqrt" | FunctionName;

/** One machine operation. Equal ones are the same object. */
export type Op = {
  readonly id: number;
  readonly args: readonly Op[];
  /** False if it depends on parameters alone, and so is computed once for a run. */
  readonly varies: boolean;
  /** Roughly the clock cycle at which its value is there, on a processor that overlaps all it can. */
  readonly ready: number;
  /** Belongs to `walk`. */
  visit: number;
} & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "read"; readonly name: Name }
  | { readonly kind: Operator }
);

const cycles: Partial<Record<Operator, number>> = { "+": 3, "-": 3, "*": 3, negate: 1, abs: 1, "/": 13, sqrt: 20 };
const CYCLES_OF_A_CALL = 50;

/** Builds the operations of one program. */
export class Operations {
  private readonly numbers = new Map<number, Op>();
  private readonly reads = new Map<Name, Op>();
  /** For each operation, those that have it as their latest operand. */
  private readonly users: Op[][] = [];

  /** After an assignment, the same read may give another value. */
  forgetVarying(): void {
    for (const name of this.reads.keys()) if (name.varies) this.reads.delete(name);
  }

  number(value: number): Op {
    return remember(this.numbers, value, () => this.create({ kind: "number", value }, [], false, 0));
  }

  read(name: Name): Op {
    return remember(this.reads, name, () => this.create({ kind: "read", name }, [], name.varies, Number(name.varies)));
  }

  apply(kind: Operator, ...args: Op[]): Op {
    const users = this.users[args.reduce((latest, { id }) => Math.max(latest, id), 0)];
    const commutes = kind === "+" || kind === "*";
    for (const op of users) {
      if (op.kind !== kind) continue;
      if (op.args.every((arg, i) => arg === args[i])) return op;
      if (commutes && op.args[0] === args[1] && op.args[1] === args[0]) return op;
    }
    const varies = args.some((arg) => arg.varies);
    const latest = args.reduce((cycle, arg) => Math.max(cycle, arg.ready), 0);
    const ready = varies ? latest + (cycles[kind] ?? CYCLES_OF_A_CALL) : 0;
    users.push(this.create({ kind }, args, varies, ready));
    return users[users.length - 1];
  }

  /** All operations have the same fields, which keeps the passes over them fast. */
  private create(
    head: { kind: Op["kind"]; value?: number; name?: Name },
    args: Op[],
    varies: boolean,
    ready: number,
  ): Op {
    const { kind, value, name } = head;
    watchHeap(this.users.length);
    return { kind, value, name, id: this.users.push([]) - 1, args, varies, ready, visit: 0 } as Op;
  }

  /** By repeated squaring; the exponent is a positive whole number. */
  power(base: Op, exponent: number): Op {
    if (exponent === 1) return base;
    const half = Math.floor(exponent / 2);
    return this.apply("*", this.power(base, exponent - half), this.power(base, half));
  }
}

/** Joins the items two at a time, the earliest first, so that the result is ready soonest (Huffman 1952). */
export function joinEarliestFirst<T>(items: readonly T[], ready: (item: T) => number, join: (a: T, b: T) => T): T {
  if (items.length === 1) return items[0];
  const waiting = items.toSorted((a, b) => ready(a) - ready(b));
  const joined: T[] = [];
  let [i, j] = [0, 0];
  const next = (): T =>
    i === waiting.length || (j < joined.length && ready(joined[j]) < ready(waiting[i])) ? joined[j++] : waiting[i++];
  for (let left = items.length; left > 1; left--) joined.push(join(next(), next()));
  return next();
}
