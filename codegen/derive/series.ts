// Taylor recurrences for any order (Jorba and Zou 2005). Coefficient k of an operation is linear in its operands'
// coefficients k, plus a convolution of lower ones. So one kernel adds up all the convolutions, and one finishes the row.
import type { Recurrences } from "../../src/system.js";
import type { Call, Expr, Graph, Name } from "../algebra/graph.js";
import { remember } from "../algebra/lists.js";
import { partial } from "../algebra/partial.js";
import { walk } from "../algebra/walk.js";
import { lowerExpressions } from "../lower/expressions.js";
import { factorOut } from "../lower/factor.js";
import { type Op, Operations } from "../lower/operations.js";
import { breaksOf, guardsOf } from "./breaks.js";
import { assign, type Assignment, Program } from "./program.js";

/** The calls under the roots with their derivatives, then the calls in those, until nothing is new: sin brings cos. */
function callsWithSlopes(graph: Graph, roots: readonly Expr[]): Map<Call, Expr[]> {
  const calls = new Map<Call, Expr[]>();
  const seen = new Set<Expr>();
  for (let pending = roots; pending.length > 0;) {
    const fresh = walk(pending, (expr) => !expr.varies || seen.has(expr));
    for (const expr of fresh) seen.add(expr);
    pending = fresh.flatMap((expr) => {
      if (expr.kind !== "call" || expr.callee === "pow") return [];
      calls.set(
        expr,
        expr.args.map((arg, i) => (arg.varies ? partial(graph, expr, i) : graph.zero)),
      );
      return calls.get(expr)!;
    });
  }
  return calls;
}

function asExpr(graph: Graph, op: Op, args: readonly Expr[]): Expr {
  const [a, b] = args;
  switch (op.kind) {
    case "number":
      return graph.number(op.value);
    case "read":
      return op.varies ? graph.name("first", op.name.index) : op.name;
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
    default:
      return graph.call(op.kind, ...args);
  }
}

export function recurrencesOf(graph: Graph, state: readonly Name[], functions: readonly Expr[]): Recurrences<Program> {
  const outputs = factorOut(graph, functions);
  const parts = walk(outputs, (expr) => !expr.varies);
  const breaks = new Set(parts.flatMap((expr) => breaksOf(graph, expr)));
  const guards = new Set(parts.flatMap((expr) => guardsOf(graph, expr)));
  const shown = [...outputs, ...breaks, ...guards];
  const calls = callsWithSlopes(graph, shown);
  const roots = [...shown, ...calls.keys(), ...[...calls.values()].flat()];
  const lowered = lowerExpressions(graph, new Operations(), roots, true);
  const opOf = new Map(roots.map((root, i) => [root, lowered[i]]));
  const slopes = new Map([...calls].map(([call, list]) => [opOf.get(call)!, list.map((slope) => opOf.get(slope)!)]));
  const order = walk(lowered);

  const values = new Map<Op, Expr>();
  for (const op of order)
    values.set(
      op,
      asExpr(
        graph,
        op,
        op.args.map((arg) => values.get(arg)!),
      ),
    );

  // A row keeps what is shown, then whatever a convolution needs.
  const kept = lowered.slice(0, shown.length);
  const slots = new Map(kept.map((op, i) => [op, state.length + i]));
  const slotOf = (op: Op): number =>
    op.kind === "read" ? op.name.index : remember(slots, op, () => state.length + kept.push(op) - 1);
  const first = (op: Op): Expr => (op.varies ? graph.name("first", slotOf(op)) : values.get(op)!);

  const [ratio, share] = [graph.name("weights", 0), graph.name("weights", 1)];
  const sums: Assignment[] = [];
  /** Σ weight(j/k)·aⱼ·bₖ₋ⱼ over 0 < j < k. */
  const convolution = (a: Op, b: Op, weight: (ratio: Expr) => Expr): Expr => {
    const term = (from: string, to: string, at: Expr): Expr =>
      graph.multiply(share, weight(at), graph.name(from, slotOf(a)), graph.name(to, slotOf(b)));
    const sum = graph.name("sums", sums.length);
    sums.push([
      sum,
      graph.add([sum, term("low", "high", ratio), term("high", "low", graph.subtract(graph.one, ratio))]),
    ]);
    return sum;
  };

  const coefficients = new Map<Op, Expr>();
  const at = (op: Op): Expr => coefficients.get(op) ?? graph.zero;
  const coefficientOf = (op: Op): Expr => {
    const [a, b] = op.args;
    if (op.kind === "read") return graph.name("next", op.name.index);
    if (op.kind === "+" || op.kind === "-" || op.kind === "negate") return asExpr(graph, op, op.args.map(at));
    if (op.kind === "*") {
      if (!a.varies || !b.varies) return graph.multiply(...op.args.map((arg) => (arg.varies ? at(arg) : first(arg))));
      return graph.add([
        graph.multiply(first(a), at(b)),
        graph.multiply(first(b), at(a)),
        convolution(a, b, () => graph.one),
      ]);
    }
    if (op.kind === "pow") {
      // From u·y′ = α·y·u′. Where u is 0 this gives 0 instead of NaN; the method checks its step against the field.
      const weight = (r: Expr): Expr => graph.subtract(graph.multiply(graph.add([first(b), graph.one]), r), graph.one);
      const magnitude = graph.add([graph.call("abs", first(a)), graph.number(1e-300)]);
      const scaled = graph.add([graph.multiply(first(b), first(op), at(a)), convolution(a, op, weight)]);
      return graph.multiply(scaled, divisor(graph.divide(graph.call("sign", first(a)), magnitude)));
    }
    // From y′ = f′(u)·u′.
    return graph.add(
      slopes
        .get(op)!
        .flatMap((slope, i) => [
          graph.multiply(first(slope), at(op.args[i])),
          ...(slope.varies && op.args[i].varies && slope.kind !== "sign"
            ? [convolution(op.args[i], slope, (r) => r)]
            : []),
        ]),
    );
  };
  const divisors = new Map<Expr, Name>();
  const divisor = (value: Expr): Name => remember(divisors, value, () => graph.name("divisor", divisors.size));
  for (const op of order) if (op.varies) coefficients.set(op, coefficientOf(op));

  const row = (array: string, valueOf: (op: Op) => Expr): Assignment[] =>
    kept.map((op, i) => [graph.name(array, state.length + i), valueOf(op)]);
  const width = state.length + kept.length;
  const cell = ({ index }: Name): Name => graph.name("first", width + index);
  return {
    outputs: outputs.length,
    breaks: breaks.size,
    guards: guards.size,
    width: width + divisors.size,
    sums: sums.length,
    start: new Program(
      "The coefficients of order 0.",
      ["first"],
      [
        assign(row("first", (op) => values.get(op)!)),
        assign([...divisors].map(([value, name]) => [cell(name), value])),
      ],
    ),
    convolve: new Program(
      "The terms of the convolutions that pair two orders.",
      ["low", "high", "weights", "sums"],
      [assign(sums)],
    ),
    finish: new Program(
      "The coefficients of the next order.",
      ["first", "sums", "next"],
      [assign([...divisors.values()].map((name) => [name, cell(name)])), assign(row("next", at))],
    ),
  };
}
