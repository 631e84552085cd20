// Taylor recurrences for any order (Jorba and Zou 2005). Coefficient k of an operation is linear in its operands'
// coefficients k, plus a convolution of lower ones. Each convolution here is a plain product of two columns, so one
// vector loop of the runtime adds them all up, and only the rest of a row is straight-line code.
import { DEGREE, ORDER, PER_ORDER, type Recurrences, SPEED, SUMS } from "../../src/system.js";
import type { Call, Expr, Graph, Name } from "../algebra/graph.js";
import { remember } from "../algebra/lists.js";
import { partial } from "../algebra/partial.js";
import { walk } from "../algebra/walk.js";
import { lowerExpressions } from "../ir/expressions.js";
import { factorOut } from "../ir/factor.js";
import { type Op, Operations } from "../ir/operations.js";
import { assign, type Assignment, type Derived, Program } from "../ir/program.js";
import { variablesIn } from "./field.js";
import { limitsOf } from "./limits.js";

/** The derivatives of a Bessel function never close, so the chain is cut past the highest order that `taylor` uses. */
const LONGEST_CHAIN = 30;
/** Keeps a division by a base of 0 finite. The method then checks its step against the field. */
const TINY = 1e-300;

/** The calls under the roots with their derivatives, then the calls in those, until nothing is new: sin brings cos. */
function callsWithSlopes(graph: Graph, roots: readonly Expr[]): Map<Call, Expr[]> {
  const calls = new Map<Call, Expr[]>();
  const seen = new Set<Expr>();
  for (let pending = roots, depth = 0; pending.length > 0 && depth < LONGEST_CHAIN; depth++) {
    const fresh = walk(pending, (expr) => !expr.varies || seen.has(expr));
    for (const expr of fresh) seen.add(expr);
    pending = fresh.flatMap((expr) => {
      if (expr.kind !== "call" || expr.callee === "pow" || expr.callee === "select") return [];
      const slopes = expr.args.map((arg, i) => (arg.varies ? partial(graph, expr, i) : graph.zero));
      calls.set(expr, slopes);
      return slopes;
    });
  }
  return calls;
}

function asExpr(graph: Graph, op: Op, args: readonly Expr[]): Expr {
  const [a, b, c] = args;
  switch (op.kind) {
    case "number":
      return graph.number(op.value);
    case "read":
      return op.varies ? graph.name("motion", op.name.index) : op.name;
    case "+":
      return graph.add(args);
    case "-":
      return graph.subtract(a, b);
    case "negate":
      return graph.scale(-1, a);
    case "*":
      return graph.multiply(a, b);
    case "/":
      return graph.divide(a, b);
    case "sqrt":
      return graph.power(a, 1 / 2);
    case "pow":
      return graph.power(a, b);
    case "select":
      return graph.select(a, b, c);
    default:
      return graph.call(op.kind, ...args);
  }
}

/** A column's coefficient of order k. It is a function because a convolution may pair a value with a later one. */
type Column = () => Expr;

/** The coefficients of order 0 and of order k of some operations. */
class Expansion {
  readonly values = new Map<Op, Expr>();
  readonly coefficients = new Map<Op, Expr>();
  readonly products: (readonly [Column, Column])[] = [];
  /** What the rows above need of order 0, and the cell in which they find it. */
  readonly kept = new Map<Expr, Name>();
  /** The operations whose coefficients above order 0 are not all zero. */
  private readonly moving = new Set<Op>();
  private readonly logarithms = new Map<Op, Expr>();

  constructor(
    private readonly graph: Graph,
    order: readonly Op[],
    private readonly slopes: ReadonlyMap<Op, readonly Op[]>,
  ) {
    const isZero = (op?: Op): boolean => !op || (op.kind === "number" && op.value === 0);
    const isCall = (op: Op): boolean => !["+", "-", "negate", "*", "pow", "select"].includes(op.kind);
    for (const op of order) {
      const args = op.args.map((arg) => this.values.get(arg)!);
      this.values.set(op, asExpr(graph, op, args));
      const passes = (i: number): boolean =>
        isCall(op) ? !isZero(slopes.get(op)?.[i]) : op.kind !== "select" || i > 0;
      if (op.kind === "read" ? op.varies : op.args.some((arg, i) => this.moving.has(arg) && passes(i)))
        this.moving.add(op);
    }
    for (const op of this.moving) this.coefficients.set(op, this.coefficientOf(op));
  }

  readonly at = (op: Op): Expr => this.coefficients.get(op) ?? this.graph.zero;

  private keep(value: Expr): Expr {
    return value.varies ? remember(this.kept, value, () => this.graph.name("first", this.kept.size)) : value;
  }

  private first(op: Op): Expr {
    return this.keep(this.values.get(op)!);
  }

  private reciprocal(op: Op): Expr {
    const { graph } = this;
    const value = this.values.get(op)!;
    return this.keep(
      graph.divide(graph.call("sign", value), graph.add([graph.call("abs", value), graph.number(TINY)])),
    );
  }

  /** Σ aⱼ·bₖ₋ⱼ over 0 < j < k. */
  private convolution(a: Op | Column, b: Op | Column): Expr {
    const [left, right] = [a, b].map((factor) => (typeof factor === "function" ? factor : () => this.at(factor)));
    return this.graph.name("cells", SUMS + this.products.push([left, right]) - 1);
  }

  /** k·(log u)ₖ, from u·(log u)′ = u′. All the powers of u share it. */
  private logarithm(u: Op): Expr {
    const { graph } = this;
    return remember(this.logarithms, u, () => {
      const lower = this.convolution(() => this.logarithms.get(u)!, u);
      return graph.multiply(
        this.reciprocal(u),
        graph.subtract(graph.multiply(graph.name("cells", ORDER), this.at(u)), lower),
      );
    });
  }

  private power(y: Op, u: Op, exponent: Op): Expr {
    const { graph } = this;
    const value = exponent.kind === "number" ? exponent.value : NaN;
    // From u·y = 1, from y·y = u, and from y′ = α·y·(log u)′.
    if (value === -1) {
      const rest = graph.add([graph.multiply(this.first(y), this.at(u)), this.convolution(u, y)]);
      return graph.multiply(graph.number(-1), this.first(y), rest);
    }
    if (value === 1 / 2)
      return graph.multiply(
        graph.number(1 / 2),
        this.reciprocal(y),
        graph.subtract(this.at(u), this.convolution(y, y)),
      );
    const slope = this.logarithm(u);
    const sum = graph.add([graph.multiply(this.first(y), slope), this.convolution(() => slope, y)]);
    return graph.multiply(this.first(exponent), graph.name("cells", PER_ORDER), sum);
  }

  private coefficientOf(op: Op): Expr {
    const { graph, moving } = this;
    const [a, b, c] = op.args;
    if (op.kind === "read") return graph.name("now", op.name.index);
    if (op.kind === "+" || op.kind === "-" || op.kind === "negate") return asExpr(graph, op, op.args.map(this.at));
    if (op.kind === "select") return graph.select(this.first(a), this.at(b), this.at(c));
    if (op.kind === "pow") return this.power(op, a, b);
    const times = (factor: Op, of: Op): Expr =>
      moving.has(of) ? graph.multiply(this.first(factor), this.at(of)) : graph.zero;
    if (op.kind === "*")
      return graph.add([
        times(a, b),
        times(b, a),
        moving.has(a) && moving.has(b) ? this.convolution(a, b) : graph.zero,
      ]);
    // From y′ = f′(u)·u′.
    const terms = this.slopes.get(op)!.flatMap((slope, i) => {
      const u = op.args[i];
      if (!moving.has(slope) || !moving.has(u)) return [times(slope, u)];
      const lower = this.convolution(() => graph.multiply(graph.name("cells", ORDER), this.at(u)), slope);
      return [times(slope, u), graph.multiply(graph.name("cells", PER_ORDER), lower)];
    });
    return graph.add(terms);
  }
}

const even = (count: number): number => count + (count % 2);

/** The series of some functions of a state of that size. Those of a field continue the motion. */
export function recurrencesOf(
  graph: Graph,
  size: number,
  functions: readonly Expr[],
  isField: boolean,
  { breaks, guards, degree } = limitsOf(graph, functions),
): Derived<Recurrences> {
  const shown = factorOut(graph, [...functions, ...breaks, ...guards]);
  const calls = callsWithSlopes(graph, shown);
  const roots = [...shown, ...calls.keys(), ...[...calls.values()].flat()];
  const lowered = lowerExpressions(graph, new Operations(), roots, true);
  const opOf = new Map(roots.map((root, i) => [root, lowered[i]]));
  const slopes = new Map([...calls].map(([call, list]) => [opOf.get(call)!, list.map((slope) => opOf.get(slope)!)]));
  const { values, at, kept, ...expansion } = new Expansion(graph, walk(lowered), slopes);

  const rates = isField ? functions.length : 0;
  const [watched, products] = [even(shown.length - rates), even(expansion.products.length)];
  const width = watched + 2 * products;
  const results = (valueOf: (op: Op) => Expr): Assignment[] =>
    lowered
      .slice(0, shown.length)
      .map((op, i) =>
        i < rates
          ? [graph.name("ahead", i), graph.multiply(graph.name("cells", SPEED), valueOf(op))]
          : [graph.name("row", i - rates), valueOf(op)],
      );
  const factors = expansion.products.flatMap((pair, i) =>
    pair.map((column, side): Assignment => [graph.name("row", watched + side * products + i), column()]),
  );
  const signature = {
    arrays: ["motion", "table", "cells"],
    index: "k",
    rows: {
      first: { array: "cells", first: SUMS + products },
      now: { array: "motion", counter: "k", stride: size },
      ahead: { array: "motion", counter: "k", stride: size, first: size },
      row: { array: "table", counter: "k", stride: width },
    },
  };
  const read = variablesIn(functions).map(({ index }) => index);
  const firsts = [...kept].map(([value, name]): Assignment => [name, value]);
  return {
    outputs: functions.length - rates,
    breaks: breaks.length,
    guards: guards.length,
    products,
    width,
    cells: SUMS + products + kept.size,
    reads: [read.reduce((a, b) => Math.min(a, b), size), read.reduce((a, b) => Math.max(a, b + 1), 0)],
    start: new Program("The coefficients of order 0.", signature, [
      assign([...results((op) => values.get(op)!), ...firsts, [graph.name("cells", DEGREE), degree]]),
    ]),
    next: new Program("The coefficients of order k.", signature, [assign([...results(at), ...factors])]),
  };
}
