// Taylor recurrences for a program with loops. Keeping the series of every pair would take memory that grows with the
// pairs, so each round of a loop expands its own formulas from order 0 again, in one small table that all rounds share.
import { DEGREE, ORDER, PER_ORDER, type Recurrences, SPEED, SUMS } from "../../src/system.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { arrayOf, isEntry, isWrap, linear, loopIndex, outermost, rewriter } from "../algebra/indexed.js";
import { remember } from "../algebra/lists.js";
import { recurrencesOf } from "../derive/series.js";
import { assignmentsIn, type Program } from "../ir/program.js";
import type { LoopedLimits } from "./limits.js";
import { argument, LoopProgram, type Looped, type Step, type Store } from "./loops.js";
import { cell } from "./storage.js";

/** Above the highest order of any method. */
const ORDERS = 42;

/** Turns steps that read `state` and write `rates` and `watched` into steps that do so for one order of their series. */
class Expander {
  /** The sizes of the scratch arrays. */
  readonly lengths = { sums: 0, rows: 0, firsts: 0 };
  private readonly registers = new Map<Expr, number>();

  constructor(
    private readonly graph: Graph,
    private readonly size: Expr,
    private readonly width: number,
    private readonly order: Expr,
  ) {}

  steps(steps: readonly Step[], depth = 0): Step[] {
    return steps.flatMap((step): Step[] => {
      if (step.kind === "loop") return [{ kind: "loop", range: step.range, body: this.steps(step.body, depth + 1) }];
      if (step.kind === "note") return [step];
      const [moving, constant] = [true, false].map((varies) => step.stores.filter((s) => s.target.varies === varies));
      return [{ kind: "stores", stores: constant }, ...this.stores(moving, depth)];
    });
  }

  private at(array: string, row: Expr, stride: Expr | number, column: Expr | number): Expr {
    const { graph } = this;
    const [length, place] = [stride, column].map((x) => (typeof x === "number" ? graph.number(x) : x));
    return cell(graph, array, linear(graph, [1, graph.multiply(row, length)], [1, place]));
  }

  /** The coefficient of a register, or of a cell of the state. */
  private coefficient(of: Expr, order: Expr): Expr {
    if (isEntry(of)) return this.at("motion", order, this.size, of.args[1]);
    const first = ORDERS * remember(this.registers, of, () => this.registers.size);
    this.lengths.sums = ORDERS * this.registers.size;
    return this.at("sums", order, 1, first);
  }

  private stores(stores: readonly Store[], depth: number): Step[] {
    const { graph, order, lengths } = this;
    const values = stores.map(({ value }) => value);
    const inputs = outermost(values, (part) => isEntry(part) || isWrap(part) || (part.kind === "name" && part.varies));
    const masks = inputs.map((input, i) => graph.name(input.varies ? "input" : "constantInput", i));
    const plain = values.map((value) => graph.substitute(value, new Map(inputs.map((input, i) => [input, masks[i]]))));
    const noLimits = { breaks: [], guards: [], degree: graph.one };
    const { start, next, products, width, cells } = recurrencesOf(graph, 0, plain, false, noLimits);
    lengths.rows = Math.max(lengths.rows, ORDERS * width);
    lengths.firsts = Math.max(lengths.firsts, cells);

    const [n, j, i] = [0, 1, 2].map((deeper) => loopIndex(graph, depth + deeper));
    const row = (of: Expr, column: Expr | number): Expr => this.at("rows", of, width, column);
    /** One of the programs for a scalar model, on the places that this one has for its names. */
    const placed = (program: Program, k: Expr): Step => {
      const places: Record<string, (index: number) => Expr> = {
        constantInput: (index) => inputs[index],
        motion: (index) => this.coefficient(inputs[index], graph.zero),
        now: (index) => this.coefficient(inputs[index], k),
        row: (index) => row(k, index),
        first: (index) => cell(graph, "firsts", SUMS + products + index),
        cells: (index) =>
          index === ORDER ? k : index === PER_ORDER ? graph.power(k, -1) : cell(graph, "firsts", index),
      };
      const place = rewriter(graph, (part) => (part.kind === "name" && places[part.family]?.(part.index)) || part);
      const wanted = assignmentsIn(program.body).filter(([{ family }]) => family !== "cells");
      return {
        kind: "stores",
        stores: wanted.map(([target, value]) => ({ target: place(target), value: place(value) })),
      };
    };
    const loop = (index: Name, from: number, to: Expr, ...body: Step[]): Step => {
      return { kind: "loop", range: { index, from: graph.number(from), to }, body };
    };
    const eachProduct = (value: Expr, adds: boolean): Step => {
      const store: Step = { kind: "stores", stores: [{ target: this.at("firsts", i, 1, SUMS), value, adds }] };
      return { ...loop(i, 0, graph.number(products - 1), store), ...{ parallel: true } };
    };
    const factor = (of: Expr, side: number): Expr => row(of, graph.add([i, graph.number(width - side * products)]));
    const term = graph.multiply(factor(j, 2), factor(graph.subtract(n, j), 1));
    const convolutions =
      products === 0
        ? []
        : [eachProduct(graph.zero, false), loop(j, 1, graph.subtract(n, graph.one), eachProduct(term, true))];

    const results = stores.map(({ target, adds }, column): Step => {
      const stored = (place: Expr, value: Expr): Step => ({ kind: "stores", stores: [{ target: place, value, adds }] });
      if (!isEntry(target)) return loop(n, 0, order, stored(this.coefficient(target, n), row(n, column)));
      if (arrayOf(target).label === "watched")
        return stored(this.at("table", order, this.width, target.args[1]), row(order, column));
      const ahead = this.at("motion", graph.add([order, graph.one]), this.size, target.args[1]);
      return stored(ahead, graph.multiply(cell(graph, "cells", SPEED), row(order, column)));
    });
    if (stores.length === 0) return [];
    const above = order === graph.zero ? [] : [loop(n, 1, order, ...convolutions, placed(next, n))];
    return [placed(start, graph.zero), ...above, ...results];
  }
}

/** `steps` write the field to `rates`, or some outputs to `watched`, and there the limits too. */
export function loopedRecurrences(
  graph: Graph,
  size: Expr,
  steps: readonly Step[],
  outputs: number,
  { breaks, guards, degree }: LoopedLimits,
): Looped<Recurrences> {
  const width = outputs + breaks + guards;
  const k = argument(graph, "order");
  const program = (about: string, order: Expr, ...others: Store[]): LoopProgram => {
    const expander = new Expander(graph, size, width, order);
    const body: Step[] = [...expander.steps(steps), { kind: "stores", stores: others }];
    const scratch = Object.entries(expander.lengths).flatMap(([name, length]) =>
      length ? [[name, graph.number(length)]] : [],
    );
    return new LoopProgram(about, ["motion", "table", "cells", k], body, Object.fromEntries(scratch));
  };
  return {
    ...{ outputs, breaks, guards, products: 0, width, cells: SUMS },
    start: program("The coefficients of order 0.", graph.zero, { target: cell(graph, "cells", DEGREE), value: degree }),
    next: program("The coefficients of a higher order.", k),
  };
}
