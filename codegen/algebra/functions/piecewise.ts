import { type Expr, isCall } from "../expr.js";
import type { Graph } from "../graph.js";
import { periodic, type Primitive } from "./record.js";

/** See Graph.select. */
export const select: Primitive = {
  listing: "internal",
  value: (test, above, below) => (test > 0 ? above : below),
  derivative: (graph, { args: [test] }, index) =>
    graph.select(test, graph.number(Number(index === 1)), graph.number(Number(index === 2))),
  slopes: (test) => (test > 0 ? [0, 1, 0] : [0, 0, 1]),
  jump: (_graph, gap, positive, negative) => ({ gap, positive, negative }),
};

export const abs: Primitive = {
  spellings: ["fabs", "absolute", "realabs"],
  value: Math.abs,
  derivative: (graph, { args: [u] }) => graph.call("sign", u),
  slopes: (u) => [Math.sign(u)],
  simplify(graph, u) {
    const [weight, unit] = graph.splitScale(u);
    if (weight !== 1) return graph.scale(Math.abs(weight), graph.call("abs", unit));
    return isCall(u, "abs") ? u : undefined;
  },
  kinks: (_graph, u) => [u],
};

export const sign: Primitive = {
  listing: "internal",
  value: Math.sign,
  derivative: (graph) => graph.zero,
  slopes: () => [0],
  jump: (graph, u) => ({ gap: u, positive: graph.one, negative: graph.number(-1) }),
};

const nearestWhole = (graph: Graph, u: Expr): Expr => graph.call("floor", graph.add([u, graph.number(1 / 2)]));

/** π·u, less whole turns. Taking those off is exact, so the angle's sine changes sign just where u is whole. */
function halfTurns(graph: Graph, u: Expr): Expr {
  const turns = nearestWhole(graph, graph.scale(1 / 2, u));
  return graph.scale(Math.PI, graph.subtract(u, graph.scale(2, turns)));
}

export const floor: Primitive = {
  listing: "internal",
  value: Math.floor,
  derivative: (graph) => graph.zero,
  slopes: () => [0],
  jump(graph, u) {
    const angle = halfTurns(graph, u);
    const rising = graph.call("cos", angle);
    const upper = nearestWhole(graph, u);
    const lower = graph.subtract(upper, graph.one);
    return {
      gap: graph.call("sin", angle),
      positive: graph.select(rising, upper, lower),
      negative: graph.select(rising, lower, upper),
    };
  },
  guards: (graph, u) => periodic(graph, halfTurns(graph, u)),
};
