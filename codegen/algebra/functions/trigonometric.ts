import { applyRule } from "../nerdamer.js";
import { between, type Composite, derivativeOf, fromUnity, periodic, type Primitive, reciprocalOf } from "./record.js";

export const pi: Composite = { arity: [0, 0], expand: (graph) => graph.number(Math.PI) };

export const sin: Primitive = {
  value: Math.sin,
  range: between(-1, 1),
  derivative: derivativeOf("sin(u)"),
  slopes: (u) => [Math.cos(u)],
  guards: periodic,
};

export const cos: Primitive = {
  value: Math.cos,
  range: between(-1, 1),
  derivative: derivativeOf("cos(u)"),
  slopes: (u) => [-Math.sin(u)],
  guards: periodic,
};

export const tan: Primitive = {
  value: Math.tan,
  derivative: derivativeOf("tan(u)"),
  slopes: (u) => [1 + Math.tan(u) ** 2],
  // The series of atan(tan(u)) would go on through the pole as u.
  guards: (graph, u) => [graph.call("tan", u)],
};

export const sec: Composite = reciprocalOf("cos");
export const csc: Composite = { ...reciprocalOf("sin"), spellings: ["cosec"] };
export const cot: Composite = { expand: (graph, u) => graph.divide(graph.call("cos", u), graph.call("sin", u)) };

export const asin: Primitive = {
  value: Math.asin,
  range: between(-Math.PI / 2, Math.PI / 2),
  derivative: derivativeOf("asin(u)"),
  slopes: (u) => [1 / Math.sqrt(1 - u * u)],
  clearance: fromUnity,
};

export const acos: Primitive = {
  value: Math.acos,
  range: between(0, Math.PI),
  derivative: derivativeOf("acos(u)"),
  slopes: (u) => [-1 / Math.sqrt(1 - u * u)],
  clearance: fromUnity,
};

export const atan: Primitive = {
  arity: [1, 2],
  expand: (graph, ...args) => graph.call(args.length === 2 ? "atan2" : "atan", ...args),
  value: Math.atan,
  range: between(-Math.PI / 2, Math.PI / 2),
  derivative: derivativeOf("atan(u)"),
  slopes: (u) => [1 / (1 + u * u)],
  saturates: true,
};

export const atan2: Primitive = {
  arity: [2, 2],
  value: Math.atan2,
  range: between(-Math.PI, Math.PI),
  // nerdamer gets atan2 wrong. The angle from the fixed direction (b, a), taken at the point itself, is regular on both
  // axes.
  derivative: (graph, { args: [u, v] }, index) =>
    applyRule(graph, "atan((u*b-v*a)/(v*b+u*a))", "uv"[index], { u, v, a: u, b: v }),
  slopes: (y, x) => [x / (x * x + y * y), -y / (x * x + y * y)],
  piecewise: true,
  // The cut is the half of the line y = 0 on which x is negative.
  jump(graph, y, x) {
    const angle = graph.call("atan2", y, x);
    const onCut = (value: number): typeof angle => graph.select(x, angle, graph.number(value));
    return { indicator: y, positive: onCut(Math.PI), negative: onCut(-Math.PI) };
  },
};
