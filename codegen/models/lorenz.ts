// Convection in a layer of fluid, cut down to three modes (Lorenz 1963). It has no Hamiltonian.
// The event `peak` marks each maximum of z: one against the next, they lie on Lorenz's tent-shaped map.
import { defineModel } from "precess/codegen";

export default defineModel({
  variables: ["x", "y", "z"],
  parameters: { sigma: 10, rho: 28, beta: 8 / 3 },
  rates: { x: "sigma*(y - x)", y: "x*(rho - z) - y", z: "x*y - beta*z" },
  initial: { x: 1, y: 1, z: 1 },
  events: { peak: { when: "x*y < beta*z" } },
});
