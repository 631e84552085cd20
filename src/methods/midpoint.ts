// x′ = x + h·f((x + x′)/2), which is Gauss collocation with one node.
import { gauss } from "./gauss.js";
import { iteratedOrder, iterationOptions, withSolver } from "./iterated.js";
import type { Extrapolable } from "./method.js";

export const midpoint: Extrapolable = {
  about: "the implicit midpoint rule, for any H",
  options: ["step", "solver", ...iterationOptions],
  complete: (options, system) => withSolver(options, system, system.variables.length),
  facts: (options) => gauss.facts({ ...options, order: 2 }),
  symmetricOrder: (options) => iteratedOrder(options, 1),
  step: (system, parameters, options) => gauss.step!(system, parameters, { ...options, order: 2 }),
};
