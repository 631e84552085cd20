// A damped mass in a double well, driven by a periodic force (Duffing 1918). With these values the motion is chaotic,
// and the event `strobe`, once a period of the drive, draws its strange attractor.
import { defineModel } from "precess/codegen";

export default defineModel({
  coordinates: ["x"],
  velocities: ["v"],
  parameters: { alpha: -1, beta: 1, delta: 0.3, gamma: 0.5, omega: 1.2 },
  lagrangian: "v^2/2 - alpha*x^2/2 - beta*x^4/4",
  forces: { x: "-delta*v + gamma*cos(omega*t)" },
  initial: { x: 1 },
  events: { strobe: { when: "sin(omega*t) > 0" } },
});
