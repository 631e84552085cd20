// Collocation at the nodes of Gauss's quadrature (Butcher 1964).
import { gaussLegendre } from "../solvers/legendre.js";
import { iteratedOrder, iterationOptions, toRoundoff, withSolver } from "./iterated.js";
import { type Method, orderAmong } from "./method.js";
import { implicitStep, type Tableau } from "./stages.js";

export const gaussOrders = [2, 4, 6, 8];

export function gaussTableau(order: number): Tableau {
  const { nodes, weights } = gaussLegendre(order / 2);
  const lagrange = (j: number, x: number): number =>
    nodes.reduce((product, node, k) => (k === j ? product : (product * (x - node)) / (nodes[j] - node)), 1);
  const integral = (j: number, end: number): number =>
    nodes.reduce((sum, node, k) => sum + end * weights[k] * lagrange(j, end * node), 0);
  // The step is symplectic if μᵢⱼ + μⱼᵢ = 1. This way that survives rounding (Antoñana, Makazaga and Murua 2017).
  const mu = (i: number, j: number): number =>
    i === j ? 1 / 2 : i > j ? integral(j, nodes[i]) / weights[j] : 1 - mu(j, i);
  return { nodes, weights, coupling: nodes.flatMap((_, i) => nodes.map((_, j) => mu(i, j))) };
}

export const gauss: Method = {
  about: "implicit Gauss–Legendre collocation, for any H",
  options: ["step", "order", "solver", ...iterationOptions],
  complete(options, system) {
    const order = orderAmong(gaussOrders, options);
    return withSolver({ ...options, order }, system, (order / 2) * system.variables.length);
  },
  facts: (options) => ({
    order: Math.min(options.order!, iteratedOrder(options)),
    symplectic: toRoundoff(options),
    symmetric: toRoundoff(options),
  }),
  step: (system, parameters, options) => implicitStep(system, parameters, gaussTableau(options.order!), options),
};
