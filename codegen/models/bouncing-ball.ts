// A ball dropped on a floor, which it leaves with the share e of its speed. It would bounce infinitely often in a finite
// time, so the run stops at the first rebound that is slower than `slowest`.
import { defineModel } from "precess/codegen";

export default defineModel({
  coordinates: ["z"],
  velocities: ["v"],
  parameters: { g: 9.81, e: 0.8, height: 1, slowest: 1e-3 },
  lagrangian: "v^2/2 - g*z",
  initial: { z: "height" },
  events: {
    bounce: { when: "z < 0", set: { v: "-e*v" } },
    settled: { when: "z < 0", if: "e*abs(v) < slowest", stop: true },
  },
});
