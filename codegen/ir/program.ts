// A program: what a kernel computes, as assignments of the graph's expressions. `lower` turns it into code.
import type { Expr, Graph, Name } from "../algebra/graph.js";

/** A target is a cell of one of the program's arrays, or a register: any name whose family is not an array. */
export type Assignment<V = Expr> = readonly [target: Name, value: V];

export type Block<V = Expr> =
  /** The values share their subexpressions. None may read the target of another. */
  | { readonly kind: "assign"; readonly assignments: readonly Assignment<V>[]; readonly note?: string }
  /** Counts from `from`, by `step`, while below the index argument `to`. */
  | {
      readonly kind: "loop";
      readonly counter: string;
      readonly from: number;
      readonly to: string;
      readonly step: number;
      readonly body: readonly Block<V>[];
    }
  /** Runs the body where the register exceeds the bound. */
  | { readonly kind: "if"; readonly register: Name; readonly bound: number; readonly body: readonly Block<V>[] };

/** A family of names whose entry i is `array[stride·counter + first + i]`. The counter is a loop's, or the index. */
export interface Row {
  readonly array: string;
  readonly counter?: string;
  readonly stride?: number;
  readonly first?: number;
}

export interface Signature {
  /** The kernel's first arguments. Entry i of one is graph.name(array, i). */
  readonly arrays: readonly string[];
  /** The name of a last argument, which is a whole number. */
  readonly index?: string;
  readonly rows?: Readonly<Record<string, Row>>;
}

export class Program {
  constructor(
    readonly about: string,
    readonly signature: Signature,
    readonly body: readonly Block[],
  ) {}
}

/** Some of a system's equations, with a program in place of each kernel. */
export type Derived<T, P = Program> = T extends (...args: never[]) => unknown
  ? P
  : T extends object
    ? { readonly [Key in keyof T]: Derived<T[Key], P> }
    : T;

/** The same data, with each program replaced. `path` has the keys that lead to it. */
export function mapPrograms(
  data: unknown,
  replace: (program: Program, path: string[]) => unknown,
  path: string[] = [],
): unknown {
  if (typeof data !== "object" || data === null) return data;
  // All else is in lists and plain records.
  if (!Array.isArray(data) && Object.getPrototypeOf(data) !== Object.prototype) return replace(data as Program, path);
  if (Array.isArray(data))
    return typeof data[0] === "object" ? data.map((item, i) => mapPrograms(item, replace, [...path, `${i}`])) : data;
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [key, mapPrograms(value, replace, [...path, key])]),
  );
}

export function isCell({ arrays, rows = {} }: Signature, { family }: Name): boolean {
  return arrays.includes(family) || Object.hasOwn(rows, family);
}

export function assign(assignments: readonly Assignment[], note?: string): Block {
  return { kind: "assign", assignments, note };
}

/** Reads each variable from its cell of an array. */
export function load(graph: Graph, variables: readonly Name[], array: string): Block {
  return assign(variables.map((variable) => [variable, graph.name(array, variable.index)]));
}

/** Writes the values to the first cells of an array. */
export function store(graph: Graph, values: readonly Expr[], array: string): Block {
  return assign(values.map((value, i) => [graph.name(array, i), value]));
}

/** The blocks and all those nested in them, in the order of the text. */
export function flatten<V>(body: readonly Block<V>[]): Block<V>[] {
  return body.flatMap((block) => (block.kind === "assign" ? [block] : [block, ...flatten(block.body)]));
}

export function assignmentsIn<V>(body: readonly Block<V>[]): Assignment<V>[] {
  return flatten(body).flatMap((block) => (block.kind === "assign" ? block.assignments : []));
}

/** The same blocks with other assignments. */
export function rewrite<A, B>(
  body: readonly Block<A>[],
  change: (assignments: readonly Assignment<A>[]) => Assignment<B>[],
): Block<B>[] {
  return body.map((block) =>
    block.kind === "assign"
      ? { ...block, assignments: change(block.assignments) }
      : { ...block, body: rewrite(block.body, change) },
  );
}
