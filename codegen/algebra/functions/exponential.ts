import { between, activeNearZero, type Composite, derivativeOf, type Primitive } from "./record.js";

export const exp: Primitive = {
  value: Math.exp,
  range: between(0),
  derivative: derivativeOf("exp(u)"),
  slopes: (u) => [Math.exp(u)],
  guards: activeNearZero,
  saturates: true,
};

export const expm1: Primitive = {
  value: Math.expm1,
  derivative: derivativeOf("exp(u)-1"),
  slopes: (u) => [Math.exp(u)],
  guards: activeNearZero,
  elementary: (graph, u) => graph.subtract(graph.call("exp", u), graph.one),
  saturates: true,
};

export const log: Primitive = {
  spellings: ["ln"],
  value: Math.log,
  derivative: derivativeOf("log(u)"),
  slopes: (u) => [1 / u],
};

export const log1p: Primitive = {
  value: Math.log1p,
  derivative: derivativeOf("log(1+u)"),
  slopes: (u) => [1 / (1 + u)],
  elementary: (graph, u) => graph.call("log", graph.add([graph.one, u])),
};

export const log10: Composite = { expand: (graph, u) => graph.divide(graph.call("log", u), graph.number(Math.LN10)) };
export const log2: Composite = { expand: (graph, u) => graph.divide(graph.call("log", u), graph.number(Math.LN2)) };
