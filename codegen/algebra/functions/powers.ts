import { type Composite, derivativeOf, inverseOf, type Primitive } from "./record.js";

/** The graph keeps a call only where the exponent depends on parameters alone: see Graph.power. */
export const pow: Primitive = {
  arity: [2, 2],
  spellings: ["power"],
  expand: (graph, base, exponent) => graph.power(base, exponent),
  value: Math.pow,
  derivative: derivativeOf("u^v"),
  slopes: (u, v) => [v * u ** (v - 1), Math.log(u) * u ** v],
  simplify: (graph, base) => (base === graph.one ? base : undefined),
  guards: (graph, base, exponent) => [
    graph.power(base, graph.select(graph.scale(-1, exponent), graph.number(-1), graph.zero)),
  ],
};

export const sqrt: Composite = { expand: (graph, u) => graph.power(u, 1 / 2) };

export const cbrt: Primitive = {
  spellings: ["cuberoot"],
  value: Math.cbrt,
  derivative: inverseOf("u^3"),
  slopes: (u) => [1 / (3 * Math.cbrt(u) ** 2)],
};

export const hypot: Composite = {
  arity: [1, Infinity],
  expand: (graph, ...sides) => graph.power(graph.add(sides.map((side) => graph.power(side, 2))), 1 / 2),
};

export const square: Composite = { listing: "foreign", spellings: ["abs2"], expand: (graph, u) => graph.power(u, 2) };
export const inv: Composite = { listing: "foreign", expand: (graph, u) => graph.power(u, -1) };
export const rational: Composite = { listing: "foreign", arity: [2, 2], expand: (graph, a, b) => graph.divide(a, b) };
