import * as values from "../../../src/functions/index.js";
import { SEAM } from "../expr.js";
import { activeNearZero, type Primitive } from "./record.js";

/** erf and erfc differ only in the sign of their derivative (DLMF 7.2). */
function errorFunction(value: Primitive["value"], sign: number): Primitive {
  return {
    usage: "for the integral between two limits, write erf(b) - erf(a).",
    value,
    derivative: (graph, { args: [u] }) =>
      graph.scale((2 * sign) / Math.sqrt(Math.PI), graph.call("exp", graph.scale(-1, graph.power(u, 2)))),
    slopes: (u) => [(sign * Math.exp(-u * u)) / Math.sqrt(Math.PI / 4)],
    guards: activeNearZero,
    saturates: true,
  };
}

export const erf: Primitive = errorFunction(values.erf, 1);

export const erfc: Primitive = {
  ...errorFunction(values.erfc, -1),
  elementary(graph, u) {
    const tail = graph.multiply(graph.call("exp", graph.scale(-1, graph.power(u, 2))), graph.call("erfcx", u));
    return graph.select(u, tail, graph.subtract(graph.one, graph.call("erf", u)), SEAM);
  },
};

/** exp(u²)·erfc(u) */
export const erfcx: Primitive = {
  listing: "foreign",
  value: values.erfcx,
  derivative: (graph, call) =>
    graph.subtract(graph.scale(2, graph.multiply(call.args[0], call)), graph.number(2 / Math.sqrt(Math.PI))),
  slopes: (u) => [2 * u * values.erfcx(u) - 2 / Math.sqrt(Math.PI)],
};
