import { activeNearZero, type Composite, derivativeOf, type Primitive } from "./record.js";

export const exp: Primitive = {
  value: Math.exp,
  derivative: derivativeOf("exp(u)"),
  slopes: (u) => [Math.exp(u)],
  guards: activeNearZero,
};

export const log: Primitive = {
  spellings: ["ln"],
  value: Math.log,
  derivative: derivativeOf("log(u)"),
  slopes: (u) => [1 / u],
};

export const log10: Composite = { expand: (graph, u) => graph.divide(graph.call("log", u), graph.number(Math.LN10)) };
export const log2: Composite = { expand: (graph, u) => graph.divide(graph.call("log", u), graph.number(Math.LN2)) };
