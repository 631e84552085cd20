import { mod as remainder } from "../../../src/functions/index.js";
import { type Expr, isCall } from "../expr.js";
import { extreme } from "../extreme.js";
import type { Graph } from "../graph.js";
import { between, type Composite, periodic, type Primitive } from "./record.js";

/** See Graph.select. */
export const select: Primitive = {
  listing: "internal",
  value: (test, above, below) => (test > 0 ? above : below),
  derivative: (graph, { args: [test] }, index) =>
    graph.select(test, graph.number(Number(index === 1)), graph.number(Number(index === 2))),
  slopes: (test) => (test > 0 ? [0, 1, 0] : [0, 0, 1]),
  piecewise: true,
  jump: (_graph, indicator, positive, negative) => ({ indicator, positive, negative }),
};

/** The language gives it a comparison as the first argument, which is 1 where it holds and otherwise 0. */
const conditional: Composite = {
  arity: [3, 3],
  spellings: ["where", "ifelse"],
  usage: "write if(a < b, x, y).",
  expand: (graph, holds, then, otherwise) => graph.select(holds, then, otherwise),
};
export { conditional as if };

export const max: Composite = {
  arity: [2, Infinity],
  spellings: ["maximum", "fmax"],
  expand: (graph, ...values) => extreme(graph, 1, values),
};

export const min: Composite = {
  arity: [2, Infinity],
  spellings: ["minimum", "fmin"],
  expand: (graph, ...values) => extreme(graph, -1, values),
};

export const clip: Composite = {
  listing: "foreign",
  arity: [3, 3],
  spellings: ["clamp"],
  usage: "write min(max(x, low), high).",
  expand: (graph, u, low, high) => extreme(graph, -1, [extreme(graph, 1, [u, low]), high]),
};

export const ramp: Composite = {
  listing: "foreign",
  spellings: ["relu"],
  expand: (graph, u) => extreme(graph, 1, [u, graph.zero]),
};

export const abs: Primitive = {
  spellings: ["fabs", "absolute", "realabs"],
  value: Math.abs,
  range: between(0),
  derivative: (graph, { args: [u] }) => graph.call("sign", u),
  slopes: (u) => [Math.sign(u)],
  simplify(graph, u) {
    const [weight, unit] = graph.splitScale(u);
    if (weight !== 1) return graph.scale(Math.abs(weight), graph.call("abs", unit));
    return isCall(u, "abs") ? u : undefined;
  },
  piecewise: true,
  kinks: (_graph, u) => [u],
};

export const sign: Primitive = {
  spellings: ["sgn", "signum", "realsign"],
  value: Math.sign,
  derivative: (graph) => graph.zero,
  slopes: () => [0],
  piecewise: true,
  jump: (graph, u) => ({ indicator: u, positive: graph.one, negative: graph.number(-1) }),
};

/** The second argument is the value at 0, as in NumPy and SymPy. */
export const heaviside: Composite = {
  arity: [1, 2],
  spellings: ["heavisidetheta"],
  expand: (graph, u, atZero?: Expr) =>
    atZero
      ? graph.select(u, graph.one, graph.select(graph.scale(-1, u), graph.zero, atZero))
      : graph.scale(1 / 2, graph.add([graph.one, graph.call("sign", u)])),
};

export const unitstep: Composite = {
  listing: "foreign",
  expand: (graph, u) => graph.select(graph.scale(-1, u), graph.zero, graph.one),
};

const nearestWhole = (graph: Graph, u: Expr): Expr => graph.call("floor", graph.add([u, graph.number(1 / 2)]));

/** Like the sine of π times a number with this whole part and fraction, but it changes sign exactly where they jump. */
function arches(graph: Graph, whole: Expr, fraction: Expr): Expr {
  return graph.multiply(graph.call("cos", graph.scale(Math.PI, whole)), fraction, graph.subtract(graph.one, fraction));
}

/** π·u, less whole turns. Taking those off is exact. */
function halfTurns(graph: Graph, u: Expr): Expr {
  const turns = nearestWhole(graph, graph.scale(1 / 2, u));
  return graph.scale(Math.PI, graph.subtract(u, graph.scale(2, turns)));
}

export const floor: Primitive = {
  usage: "write floor(x), or a*floor(x/a) for a multiple of a.",
  value: Math.floor,
  derivative: (graph) => graph.zero,
  slopes: () => [0],
  piecewise: true,
  jump(graph, u) {
    const branch = graph.call("floor", u);
    const rising = graph.call("cos", halfTurns(graph, u));
    const upper = nearestWhole(graph, u);
    const lower = graph.subtract(upper, graph.one);
    return {
      indicator: arches(graph, branch, graph.subtract(u, branch)),
      branch,
      positive: graph.select(rising, upper, lower),
      negative: graph.select(rising, lower, upper),
    };
  },
  guards: (graph, u) => periodic(graph, halfTurns(graph, u)),
};

export const ceil: Composite = {
  listing: "foreign",
  spellings: ["ceiling"],
  expand: (graph, u) => graph.scale(-1, graph.call("floor", graph.scale(-1, u))),
};

/** a − b·floor(a/b), without the rounding of that product. */
export const mod: Primitive = {
  arity: [2, 2],
  usage: "write mod(a, b). With an offset d, write d + mod(a - d, b).",
  value: remainder,
  range: (graph, _, b) =>
    b.varies ? {} : { least: graph.select(b, graph.zero, b), most: graph.select(b, b, graph.zero) },
  derivative: (graph, { args: [a, b] }, index) =>
    index === 0 ? graph.one : graph.scale(-1, graph.call("floor", graph.divide(a, b))),
  slopes: (a, b) => [1, (remainder(a, b) - a) / b],
  piecewise: true,
  jump(graph, a, b) {
    const { positive, negative } = floor.jump!(graph, graph.divide(a, b));
    const rest = (quotient: Expr): Expr => graph.subtract(a, graph.multiply(b, quotient));
    const value = graph.call("mod", a, b);
    const branch = nearestWhole(graph, graph.divide(graph.subtract(a, value), b));
    const indicator = arches(graph, branch, graph.divide(value, b));
    return { indicator, branch, positive: rest(positive), negative: rest(negative) };
  },
  guards: (graph, a, b) => floor.guards!(graph, graph.divide(a, b)),
};
