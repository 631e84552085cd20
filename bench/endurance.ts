import system from "../generated/levitron-vector/index.js";
import { Simulation } from "../src/run/simulation.js";
import { table } from "../src/text/table.js";
import { duration } from "../src/text/words.js";

const [until, parts] = [1e6, 5];

export function run(): void {
  const rows = [["run", "until", "largest energy error", "largest error of |n|", "heap, MB", "time"]];
  for (const how of [
    { method: "split", order: 6, step: 0.25 },
    { method: "rk4", step: 0.025 },
  ] as const) {
    let [initial, energy, length] = [NaN, 0, 0];
    const simulation = new Simulation(system, { ...how, until, every: 10 }, (row) => {
      initial ||= row.at(-1)!;
      energy = Math.max(energy, Math.abs(row.at(-1)! - initial));
      length = Math.max(length, Math.abs(Math.hypot(row[4], row[5], row[6]) - 1));
    });
    const began = performance.now();
    for (let part = 1; part <= parts; part++) {
      while (simulation.progress < part / parts && simulation.advance(1000));
      const errors = [energy, length].map((error) => error.toExponential(2));
      const heap = (process.memoryUsage().heapUsed / 1e6).toFixed(0);
      rows.push([
        `${how.method} ${how.step}`,
        simulation.t.toExponential(0),
        ...errors,
        heap,
        duration((performance.now() - began) / 1000),
      ]);
      [energy, length] = [0, 0];
    }
  }
  console.log(table(rows, "lrrrrr"));
}
