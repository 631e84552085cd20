// What the graph keeps of arrays and sums: see ../indexed.ts. They become loops, so no kernel calls them.
import { isCall } from "../expr.js";
import type { Primitive } from "./record.js";

const opaque: Primitive = {
  listing: "internal",
  value: () => NaN,
  slopes: (...args) => args.map(() => NaN),
  derivative() {
    throw new Error("An entry or a sum is differentiated by `partials`.");
  },
};

/** (array, indices…) */
export const entry = opaque;

/** (summand, index, from, to) */
export const total = opaque;

/** (index, from, to) */
export const wrap: Primitive = {
  ...opaque,
  value: (index, from, to) => index - (to - from + 1) * Math.floor((index - from) / (to - from + 1)),
  simplify: (_graph, index, from, to) =>
    isCall(index, "wrap") && index.args[1] === from && index.args[2] === to ? index : undefined,
};
