import type { Expr, Graph } from "../graph.js";
import { applyRule } from "../nerdamer.js";
import {
  between,
  activeNearZero,
  type Composite,
  derivativeOf,
  fromUnity,
  inverseOf,
  type Primitive,
  reciprocalOf,
} from "./record.js";

/** (eᵘ ± e⁻ᵘ)/2 */
function halves(graph: Graph, u: Expr, sign: number): Expr {
  return graph.sum([
    [1 / 2, graph.call("exp", u)],
    [sign / 2, graph.call("exp", graph.scale(-1, u))],
  ]);
}

export const sinh: Primitive = {
  value: Math.sinh,
  derivative: derivativeOf("sinh(u)"),
  slopes: (u) => [Math.cosh(u)],
  elementary: (graph, u) => halves(graph, u, -1),
};

export const cosh: Primitive = {
  value: Math.cosh,
  range: between(1),
  derivative: derivativeOf("cosh(u)"),
  slopes: (u) => [Math.sinh(u)],
  elementary: (graph, u) => halves(graph, u, 1),
  guards: activeNearZero,
};

export const tanh: Primitive = {
  value: Math.tanh,
  range: between(-1, 1),
  derivative: derivativeOf("tanh(u)"),
  slopes: (u) => [Math.cosh(u) ** -2],
  saturates: true,
  guards: activeNearZero,
};

export const sech: Primitive = {
  value: (u) => 1 / Math.cosh(u),
  derivative(graph, call) {
    const [u] = call.args;
    // nerdamer gives sinh·sech², which far out is Infinity·0.
    const bounded = new Map([[u, u]]).set(graph.call("sinh", u), graph.divide(graph.call("tanh", u), call));
    return graph.substitute(applyRule(graph, "sech(u)", "u", { u }), bounded);
  },
  slopes: (u) => [-Math.tanh(u) / Math.cosh(u)],
  elementary: (graph, u) => graph.power(halves(graph, u, 1), -1),
  saturates: true,
  guards: activeNearZero,
};

export const csch: Composite = reciprocalOf("sinh");
export const coth: Composite = reciprocalOf("tanh");

export const asinh: Primitive = {
  value: Math.asinh,
  derivative: inverseOf("sinh(u)"),
  slopes: (u) => [1 / Math.hypot(u, 1)],
  logarithmic: true,
};

export const acosh: Primitive = {
  value: Math.acosh,
  derivative: inverseOf("cosh(u)"),
  slopes: (u) => [1 / Math.sqrt(u * u - 1)],
  logarithmic: true,
  clearance: fromUnity,
};

export const atanh: Primitive = {
  value: Math.atanh,
  derivative: inverseOf("tanh(u)"),
  slopes: (u) => [1 / (1 - u * u)],
};
