import * as values from "../../../src/functions/index.js";
import { activeNearZero, type Primitive } from "./record.js";

/** erf and erfc differ only in the sign of their derivative (DLMF 7.2). */
function errorFunction(value: Primitive["value"], sign: number): Primitive {
  return {
    value,
    derivative: (graph, { args: [u] }) =>
      graph.scale((2 * sign) / Math.sqrt(Math.PI), graph.call("exp", graph.scale(-1, graph.power(u, 2)))),
    slopes: (u) => [(sign * Math.exp(-u * u)) / Math.sqrt(Math.PI / 4)],
    guards: activeNearZero,
    saturates: true,
  };
}

export const erf: Primitive = errorFunction(values.erf, 1);
export const erfc: Primitive = errorFunction(values.erfc, -1);
