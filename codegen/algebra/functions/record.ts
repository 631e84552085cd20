// What the compiler knows of a built-in function. A record is exported under the function's name.
import type { Call, Expr, Graph } from "../graph.js";
import { applyRule } from "../nerdamer.js";

type Rule<Result> = (graph: Graph, ...args: Expr[]) => Result;

/** How a formula calls the function. */
interface Notation {
  /** The least and the most arguments. By default, one. */
  readonly arity?: readonly [least: number, most: number];
  /** Its other names, in any case of letters. */
  readonly spellings?: readonly string[];
  /** What to write, for a call with too many or too few arguments. */
  readonly usage?: string;
  /** A foreign function is read but never suggested. Only the compiler can write an internal one. */
  readonly listing?: "foreign" | "internal";
  /** What a formula's call stands for, if not just that call. */
  readonly expand?: Rule<Expr>;
}

/** A function that is written out in terms of others, and so needs no calculus of its own. */
export interface Composite extends Notation {
  readonly expand: Rule<Expr>;
}

/** A surface on which a call's value jumps, with the value just on each side of it. */
export interface Discontinuity {
  /** Changes sign on the surface. */
  readonly indicator: Expr;
  /** Constant on each branch, if the indicator's sign does not change at exactly the same numbers. */
  readonly branch?: Expr;
  readonly positive: Expr;
  readonly negative: Expr;
}

/** The least and the greatest value, where they are known. They depend on parameters alone. */
export interface Range {
  readonly least?: Expr;
  readonly most?: Expr;
}

/** A function that the graph keeps as a call. Kernels find it by its name, in `Math` or else in src/functions. */
export interface Primitive extends Notation {
  readonly value: (...args: number[]) => number;
  /** By the argument number `index`. Taylor series follow from it too, by y′ = f′(u)·u′. */
  readonly derivative: (graph: Graph, call: Call, index: number) => Expr;
  /** The derivative by each argument, written independently of `derivative`, which it checks. */
  readonly slopes: (...args: number[]) => number[];
  /** A simpler expression with the same value, if there is one. */
  readonly simplify?: Rule<Expr | undefined>;
  /** It is made of pieces, so its series at one point says nothing of its value further off. */
  readonly piecewise?: boolean;
  /** Given only if the function never stays at an end of it, so that an event there can only touch. */
  readonly range?: Rule<Range>;
  readonly jump?: Rule<Discontinuity>;
  /** Values that change sign where a derivative jumps. */
  readonly kinks?: Rule<Expr[]>;
  /** Functions whose series converge only as far as the call is uneventful: up to a pole, a pulse or the next period. */
  readonly guards?: Rule<Expr[]>;
  /** What the first argument is called, if it must stay constant during a run. There is no derivative by it. */
  readonly constantFirst?: string;
  /** The same value in terms of exp or log, which rescale.ts can keep from overflowing. */
  readonly elementary?: Rule<Expr>;
  /** It tends to a limit as its argument grows without bound, in at least one direction. */
  readonly saturates?: boolean;
  /** Its own rounding error, in epsilons, if that can exceed its value. */
  readonly rounding?: Rule<Expr>;
  /** Far out, it is ±log(2·|u|). */
  readonly logarithmic?: boolean;
  /** The distance of the argument from a branch point, near which its rounding error ruins the derivative. */
  readonly clearance?: Rule<Expr>;
  /** For a function that is u^exponent times a power series at u = 0, if that exponent is not whole. */
  readonly frobenius?: (first: number) => { exponent: number; coefficient: (k: number) => number };
}

export type FunctionRecord = Composite | Primitive;

/** nerdamer's derivative of a formula in the arguments u and v. */
export function derivativeOf(formula: string): Primitive["derivative"] {
  return (graph, { args: [u, v] }, index) => applyRule(graph, formula, "uv"[index], { u, v });
}

/**
 * For a function whose derivative nerdamer gets wrong or leaves undone: it is asked about the inverse, a formula in u.
 */
export function inverseOf(formula: string): Primitive["derivative"] {
  return (graph, call) => graph.power(applyRule(graph, formula, "u", { u: call }), -1);
}

/** The clearance of a function with branch points at ±1. */
export function fromUnity(graph: Graph, u: Expr): Expr {
  return graph.call("abs", graph.subtract(graph.one, graph.power(u, 2)));
}

export function between(least: number, most?: number): Rule<Range> {
  return (graph) => ({ least: graph.number(least), most: most === undefined ? most : graph.number(most) });
}

export function reciprocalOf(name: Call["callee"]): Composite {
  return { expand: (graph, u) => graph.power(graph.call(name, u), -1) };
}

/** A function such as tanh does all its changing where its argument is within about this of 0. */
const ACTIVE_WIDTH = 10;

/** The guard of a function that is flat far from 0: its poles at ±i·ACTIVE_WIDTH shorten the steps that approach 0. */
export function activeNearZero(graph: Graph, u: Expr): Expr[] {
  return [graph.power(graph.add([graph.power(u, 2), graph.number(ACTIVE_WIDTH ** 2)]), -1)];
}

/** Keeps a periodic guard away from 0, near which its rounding error would look like roughness. */
const PERIODIC_OFFSET = 1.1;

/** The guard of a function that oscillates with the angle u. */
export function periodic(graph: Graph, u: Expr): Expr[] {
  return [graph.add([graph.call("cos", u), graph.number(PERIODIC_OFFSET)])];
}
