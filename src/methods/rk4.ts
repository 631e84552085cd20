import { fused } from "./fused.js";
import type { Method } from "./method.js";

/** Kutta (1901): for each stage, how far it reaches along the slope before it, and its weight. */
const stages = [
  [0, 1 / 6],
  [1 / 2, 1 / 3],
  [1 / 2, 1 / 3],
  [1, 1 / 6],
];

export const rk4: Method = {
  about: "the classic Runge–Kutta method",
  options: ["step"],
  facts: () => ({ order: 4, symplectic: false, symmetric: false }),
  ...fused(({ equations }) => [equations.tableau, stages.flat()]),
};
