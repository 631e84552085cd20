// Dual numbers, as a second opinion on the symbolic derivatives. They share no rule with them, and no kernel uses them.
import { apply, primitives } from "./functions.js";
import type { Expr, Name } from "./graph.js";
import { walk } from "./walk.js";

export interface Dual {
  readonly value: number;
  readonly slope: number;
  /** What the slope would be if nothing cancelled: the scale of its rounding error. */
  readonly size: number;
}

function chain(value: number, partials: readonly number[], args: readonly Dual[]): Dual {
  let [slope, size] = [0, 0];
  args.forEach((arg, i) => {
    if (arg.size === 0 || partials[i] === 0) return;
    slope += partials[i] * arg.slope;
    size += Math.abs(partials[i]) * arg.size;
  });
  return { value, slope, size };
}

function operate(expr: Exclude<Expr, Name>, args: readonly Dual[]): Dual {
  const values = args.map(({ value }) => value);
  if (expr.kind === "call") return chain(apply(expr.callee, values), primitives[expr.callee].slopes(...values), args);
  if (expr.kind === "sum")
    return chain(
      values.reduce((sum, x, i) => sum + expr.weights[i] * x, expr.constant),
      expr.weights,
      args,
    );
  return expr.exponents
    .map((n, i) => chain(values[i] ** n, primitives.pow.slopes(values[i], n), [args[i]]))
    .reduce((a, b) => chain(a.value * b.value, [b.value, a.value], [a, b]));
}

/** The roots at a point, with their derivatives along a direction. */
export function evaluateDual(
  roots: readonly Expr[],
  point: (name: Name) => number,
  direction: (name: Name) => number,
): Dual[] {
  const duals = new Map<Expr, Dual>();
  for (const expr of walk(roots)) {
    const seed = (name: Name): Dual => ({
      value: point(name),
      slope: direction(name),
      size: Math.abs(direction(name)),
    });
    duals.set(
      expr,
      expr.kind === "name"
        ? seed(expr)
        : operate(
            expr,
            expr.args.map((arg) => duals.get(arg)!),
          ),
    );
  }
  return roots.map((root) => duals.get(root)!);
}
