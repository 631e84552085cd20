import { gamma } from "../../../src/functions/gamma.js";
import * as values from "../../../src/functions/index.js";
import { type Expr, numberIn } from "../expr.js";
import { type Composite, periodic, type Primitive } from "./record.js";

export const besselj: Primitive = {
  arity: [2, 2],
  spellings: ["jv", "cyl_bessel_j"],
  usage: "write besselj(n, x), with the order first.",
  constantFirst: "the order of besselj",
  value: values.besselj,
  // Of the forms in DLMF 10.6, this one does not divide by x.
  derivative(graph, { args: [order, x] }) {
    const shifted = (by: number): Expr =>
      graph.call(
        "besselj",
        graph.flatSum([
          [1, order],
          [by, graph.one],
        ]),
        x,
      );
    return graph.sum([
      [1 / 2, shifted(-1)],
      [-1 / 2, shifted(1)],
    ]);
  },
  slopes: (order, x) => [NaN, (order / x) * values.besselj(order, x) - values.besselj(order + 1, x)],
  simplify(graph, order, x) {
    const n = numberIn(order) ?? NaN;
    return Number.isInteger(n) && n < 0
      ? graph.scale((-1) ** n, graph.call("besselj", graph.number(-n), x))
      : undefined;
  },
  guards: (graph, _order, x) => periodic(graph, x),
  // DLMF 10.2.2
  frobenius: (order) => ({
    exponent: order,
    coefficient: (k) =>
      k % 2 === 0 ? (-1) ** (k / 2) / (2 ** (k + order) * gamma(k / 2 + 1) * gamma(k / 2 + order + 1)) : 0,
  }),
};

export const besselj0: Composite = { listing: "foreign", expand: (graph, x) => graph.call("besselj", graph.zero, x) };
export const besselj1: Composite = { listing: "foreign", expand: (graph, x) => graph.call("besselj", graph.one, x) };
