import { gamma } from "../../../src/functions/gamma.js";
import * as values from "../../../src/functions/index.js";
import { type Expr, SEAM } from "../expr.js";
import { activeNearZero, type Primitive } from "./record.js";

/** Above this a, the power x^(a − 1) could overflow where the derivative of gammap is modest. */
const LARGEST_POWER = 16;

export const gammap: Primitive = {
  arity: [2, 2],
  usage: "write gammap(a, x).",
  constantFirst: "the first argument of gammap",
  value: values.gammap,
  // x^(a − 1)·e^(−x)/Γ(a)
  derivative(graph, { args: [a, x] }) {
    const exponent = graph.subtract(a, graph.one);
    const decay = (more: Expr): Expr =>
      graph.call("exp", graph.subtract(more, graph.add([x, graph.call("logGamma", a)])));
    const direct = graph.multiply(graph.power(x, exponent), decay(graph.zero));
    const large = graph.select(x, decay(graph.multiply(exponent, graph.call("log", x))), graph.zero);
    return graph.select(graph.subtract(graph.number(LARGEST_POWER), a), direct, large, SEAM);
  },
  slopes: (a, x) => [NaN, Math.exp((a - 1) * Math.log(x) - x - values.logGamma(a))],
  guards: (graph, a, x) => activeNearZero(graph, graph.subtract(x, a)),
  // DLMF 8.7.1
  frobenius: (a) => ({ exponent: a, coefficient: (k) => (-1) ** k / (gamma(k + 1) * (a + k) * gamma(a)) }),
};

export const logGamma: Primitive = {
  listing: "internal",
  constantFirst: gammap.constantFirst,
  value: values.logGamma,
  derivative: (graph) => graph.number(NaN),
  slopes: () => [NaN],
};
