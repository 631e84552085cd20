// The circular restricted three-body problem, in the frame that turns with the two masses. Their distance, their total
// mass and their angular velocity are 1. The defaults are the Earth and the Moon, and a start close to a halo orbit.
import { defineModel } from "precess/codegen";

export default defineModel({
  coordinates: ["x", "y", "z"],
  momenta: ["px", "py", "pz"],
  parameters: { mu: 0.012150585609624 },
  definitions: { r1: "hypot(x + mu, y, z)", r2: "hypot(x - 1 + mu, y, z)" },
  hamiltonian: "(px^2 + py^2 + pz^2)/2 + y*px - x*py - (1 - mu)/r1 - mu/r2",
  initial: { x: 0.8234, z: 0.0224, py: 0.9577 },
  observables: { jacobi: "x^2 + y^2 + 2*(1 - mu)/r1 + 2*mu/r2 - (px + y)^2 - (py - x)^2 - pz^2" },
});
