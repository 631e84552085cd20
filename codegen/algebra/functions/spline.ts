// The functions of tables. Their arguments are a spline's key, the order of a derivative, and x.
import * as values from "../../../src/functions/index.js";
import { numberIn } from "../expr.js";
import type { Primitive } from "./record.js";

function piecewisePolynomial(name: "spline" | "knotGap", degree: number): Primitive {
  return {
    listing: "internal",
    value: values[name],
    derivative: (graph, { args: [key, order, x] }) =>
      numberIn(order) === degree ? graph.zero : graph.call(name, key, graph.number(numberIn(order)! + 1), x),
    slopes: (key, order, x) => [0, 0, order === degree ? 0 : values[name](key, order + 1, x)],
    piecewise: true,
    kinks: (graph, key, _order, x) => [graph.call("knotGap", key, graph.zero, x)],
  };
}

export const spline: Primitive = piecewisePolynomial("spline", 3);
export const knotGap: Primitive = piecewisePolynomial("knotGap", 2);
