import { fused } from "./fused.js";
import type { Method } from "./method.js";

export const euler: Method = {
  about: "explicit Euler, to show what goes wrong",
  options: ["step"],
  facts: () => ({ order: 1, symplectic: false, symmetric: false }),
  ...fused(({ equations }) => [equations.tableau, [0, 1]]),
};
