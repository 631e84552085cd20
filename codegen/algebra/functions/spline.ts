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

/** This share of an interval is far above the rounding of a knot. */
const BESIDE = 2 ** -10;

export const spline: Primitive = {
  ...piecewisePolynomial("spline", 3),
  // The terms of a cubic may cancel.
  rounding(graph, key, order, x) {
    const width = graph.divide(graph.number(2), graph.call("knotGap", key, graph.number(2), x));
    const terms = [0, 1, 2, 3].slice(numberIn(order)).map((k, power) => {
      return graph.multiply(graph.call("spline", key, graph.number(k), x), graph.power(width, power));
    });
    return graph.add(terms.map((term) => graph.call("abs", term)));
  },
  // Only the third derivative jumps.
  jump(graph, key, order, x) {
    const [indicator, slope, bend] = [0, 1, 2].map((k) => graph.call("knotGap", key, graph.number(k), x));
    const shift = graph.divide(graph.scale(BESIDE, slope), graph.call("abs", bend));
    const [positive, negative] = [graph.add([x, shift]), graph.subtract(x, shift)].map((beside) =>
      graph.call("spline", key, order, beside),
    );
    return { indicator: numberIn(order) === 3 ? indicator : graph.one, positive, negative };
  },
};
export const knotGap: Primitive = piecewisePolynomial("knotGap", 2);
