// The complete elliptic integrals. Their derivatives (DLMF 19.4) are 0/0 at m = 0, so near there they are series.
import * as values from "../../../src/functions/index.js";
import { type Expr, SEAM, type Term } from "../expr.js";
import type { Graph } from "../graph.js";
import type { Primitive } from "./record.js";

/** Within this distance of 0, so many terms give the first derivatives to round-off. */
const [RADIUS, TERMS] = [1 / 4, 32];

const beyondSeries = (graph: Graph, m: Expr): Expr => graph.subtract(graph.power(m, 2), graph.number(RADIUS ** 2));

/** Joins a closed form to the derivative of the hypergeometric series π/2·F(a, ½; 1; m) (DLMF 19.5.1 and 19.5.2). */
function withSeries(graph: Graph, a: number, m: Expr, closed: Expr): Expr {
  const far = beyondSeries(graph, m);
  const small = graph.select(far, graph.zero, m, SEAM);
  const terms: Term[] = [];
  for (let k = 1, coefficient = Math.PI / 2; k <= TERMS; k++) {
    coefficient *= ((a + k - 1) * (k - 1 / 2)) / k ** 2;
    terms.push([k * coefficient, graph.power(small, k - 1)]);
  }
  return graph.select(far, closed, graph.sum(terms), SEAM);
}

const shared: Pick<Primitive, "usage" | "kinks" | "guards"> = {
  usage: 'only the complete integral is built in. Give an incomplete one by its values, under "tables".',
  // A step that began with the series must not carry it beyond its radius.
  kinks: (graph, m) => [beyondSeries(graph, m)],
  guards: (graph, m) => [graph.power(graph.subtract(graph.one, m), -1)],
};

export const ellipk: Primitive = {
  ...shared,
  spellings: ["elliptick", "elliptic_k"],
  value: values.ellipk,
  derivative(graph, K) {
    const [m] = K.args;
    const excess = graph.subtract(graph.divide(graph.call("ellipe", m), graph.subtract(graph.one, m)), K);
    return withSeries(graph, 1 / 2, m, graph.divide(excess, graph.scale(2, m)));
  },
  slopes: (m) => [byQuadrature(m, -3 / 2) / 2],
};

export const ellipe: Primitive = {
  ...shared,
  spellings: ["elliptice", "elliptic_e"],
  value: values.ellipe,
  derivative(graph, E) {
    const [m] = E.args;
    return withSeries(graph, -1 / 2, m, graph.divide(graph.subtract(E, graph.call("ellipk", m)), graph.scale(2, m)));
  },
  slopes: (m) => [-byQuadrature(m, -1 / 2) / 2],
};

/** ∫ sin²θ·(1 − m·sin²θ)^power over a quarter turn. With tan θ = eˢ, the trapezoidal rule is exact to round-off for any m. */
function byQuadrature(m: number, power: number): number {
  const [spacing, reach] = [1 / 4, 80];
  let sum = 0;
  for (let s = -reach; s <= reach; s += spacing) {
    const [sin2, cos2] = [1 / (1 + Math.exp(-2 * s)), 1 / (1 + Math.exp(2 * s))];
    sum += (sin2 * (cos2 + (1 - m) * sin2) ** power) / (2 * Math.cosh(s));
  }
  return spacing * sum;
}
