// The same flight as one call of `advanceTo` and as many frames, each of which also reads the state.
import levitron from "../generated/levitron-vector/index.js";
import pendulum from "../generated/pendulum/index.js";
import { integrator, type IntegratorOptions } from "../src/run/frames.js";
import type { System } from "../src/system.js";
import { bestInTurns, bestTime } from "./measure.js";

const [SPAN, FRAMES] = [100, 6000];

function fly(system: System, options: IntegratorOptions, frames: number): number {
  const run = integrator(system, options);
  let sum = 0;
  for (let frame = 1; frame <= frames; frame++) {
    run.advanceTo((SPAN * frame) / frames);
    sum += run.state[system.variables[0]];
  }
  return sum;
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
      const timers = [1, FRAMES].map((frames) => () => bestTime(() => fly(system, options, frames), 0.1));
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
