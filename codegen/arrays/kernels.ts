// The pieces of which the kernels of a model with sums are made.
import type { Contribution } from "../algebra/contributions.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { arrayOf, indicesOf, linear, loopIndex, type Range } from "../algebra/indexed.js";
import type { Problem } from "../language/problem.js";
import { gathered } from "./gather.js";
import { Loops, type Step, type Task } from "./loops.js";
import type { Summand } from "./motion.js";
import { cell, Storage } from "./storage.js";

/** Gives the cell for an address. */
export type Destination = (address: Expr) => Expr;

/** Stores that set some cells, and then others that add to them. */
export interface Filling {
  readonly first: readonly Task[];
  readonly then: readonly Task[];
}

/** Builds the steps of one kernel. */
export class Kernel {
  readonly graph: Graph;
  readonly storage: Storage;
  readonly read: (expr: Expr) => Expr;
  private readonly loops: Loops;

  /** It finds the variables in the array `source`. */
  constructor(problem: Problem, source = "state") {
    this.graph = problem.graph;
    this.storage = new Storage(problem);
    this.read = this.storage.reader(source);
    this.loops = new Loops(this.graph);
  }

  into(array: string, first: Expr = this.graph.zero): Destination {
    return (address) => cell(this.graph, array, linear(this.graph, [1, first], [1, address]));
  }

  /** The loop over the first so many cells of an array. */
  over(length: Expr): Range {
    const { graph } = this;
    return { index: loopIndex(graph, 0), from: graph.zero, to: linear(graph, [1, length], [-1, graph.one]) };
  }

  /** The tasks may still be in terms of the model's variables. */
  steps(tasks: readonly Task[]): Step[] {
    const { read } = this;
    const resolved = tasks.map(({ ranges, target, value, ...rest }) => ({
      ranges: ranges.map(({ index, from, to }) => ({ index, from: read(from), to: read(to) })),
      ...{ ...rest, target: read(target), value: read(value) },
    }));
    return this.loops.arrange(resolved);
  }

  /** Sets each cell from the first on to the sum of its summands. */
  columns(columns: readonly (readonly Summand[])[], into: Destination): Filling {
    const { graph } = this;
    const targets = columns.map((_, i) => into(graph.number(i)));
    const plain = (summands: readonly Summand[]): Expr[] => summands.flatMap((s) => (s.ranges.length ? [] : s.value));
    return {
      first: columns.map((summands, i) => ({ ranges: [], target: targets[i], value: graph.add(plain(summands)) })),
      then: columns.flatMap((summands, i) =>
        summands
          .filter(({ ranges }) => ranges.length > 0)
          .map((summand) => ({ ...summand, target: targets[i], adds: true })),
      ),
    };
  }

  /** Sets all entries of some variables to the sums of their contributions. */
  gathered(variables: readonly Name[], all: readonly Contribution[], into: Destination): Filling {
    const parts = variables.map((variable) => {
      const own = all.filter(({ target }) => arrayOf(target) === variable);
      return gathered(this.graph, this.storage.all(variable), own);
    });
    const placed = ({ target, ...rest }: Task): Task => ({ ...rest, target: into(this.storage.address(target)) });
    return {
      first: parts.flatMap(({ sets }) => sets.map(placed)),
      then: parts.flatMap(({ adds }) =>
        adds.map((part) => ({ ...placed(part), column: indicesOf(part.target).at(-1), adds: true })),
      ),
    };
  }

  /** The steps for what `columns` and `gathered` return. */
  filled(...parts: Filling[]): Step[] {
    return [...this.steps(parts.flatMap(({ first }) => first)), ...this.steps(parts.flatMap(({ then }) => then))];
  }
}
