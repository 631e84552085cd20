// The same flight as one call of `advanceTo` and as many frames, each of which also reads the state.
import levitron from "../generated/levitron-vector/index.js";
import pendulum from "../generated/pendulum/index.js";
import { integrator, type IntegratorOptions } from "../src/run/frames.js";
import type { System } from "../src/system.js";
import { bestInTurns, bestTime } from "./measure.js";

/** Five seconds of an animation. */
const [SPAN, FRAMES] = [5, 300];

/** Each call flies on for one span, in so many frames. */
function flight(system: System, options: IntegratorOptions, frames: number): () => number {
  const run = integrator(system, options);
  const [name] = system.variables;
  let frame = 0;
  return () => {
    let sum = 0;
    for (let i = 0; i < frames; i++) {
      run.advanceTo((SPAN * ++frame) / frames);
      sum += run.state[name];
    }
    if (run.status !== "running") throw new Error(`${system.name} has ${run.status}, so its frames cost nothing.`);
    return sum;
  };
}

export async function run(): Promise<void> {
  const rows: Record<string, object> = {};
  const cases: Record<string, IntegratorOptions> = {
    taylor: {},
    dop853: { method: "dop853" },
    "split, frames inside steps": { step: 0.07 },
    "split, a step a frame": { step: SPAN / FRAMES },
  };
  for (const system of [pendulum, levitron] as System[]) {
    for (const [name, options] of Object.entries(cases)) {
      const flights = [1, FRAMES].map((frames) => flight(system, options, frames));
      const timers = flights.map((fly) => () => bestTime(fly, 0.05));
      const [whole, framed] = await bestInTurns(timers);
      const micro = (seconds: number): number => Number(((1e6 * seconds) / FRAMES).toPrecision(2));
      rows[`${system.name}, ${name}`] = {
        "steps, µs a frame": micro(whole),
        "added, µs a frame": micro(framed - whole),
      };
    }
  }
  console.table(rows);
}
