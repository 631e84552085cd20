// The chain of Fermi, Pasta, Ulam and Tsingou (1955): N unit masses between two walls, started in the lowest mode.
import { defineModel } from "precess/codegen";

export default defineModel({
  coordinates: ["q[1..N]"],
  momenta: ["p[1..N]"],
  parameters: { N: 31, alpha: 0.25, beta: 0, amplitude: 1 },
  boundaries: { q: 0 },
  definitions: {
    "V(d)": "d^2/2 + alpha*d^3/3 + beta*d^4/4",
    "shape(k, i)": "sin(pi*k*i/(N + 1))",
    "frequency(k)": "2*sin(pi*k/(2*(N + 1)))",
    "modeEnergy(k)": "(sum(p[i]*shape(k, i), i = 1..N)^2 + (frequency(k)*sum(q[i]*shape(k, i), i = 1..N))^2)/(N + 1)",
  },
  hamiltonian: "sum(p[i]^2/2, i = 1..N) + sum(V(q[i+1] - q[i]), i = 0..N)",
  initial: { "q[i]": "amplitude*shape(1, i)" },
  observables: { E1: "modeEnergy(1)", E2: "modeEnergy(2)", E3: "modeEnergy(3)" },
});
