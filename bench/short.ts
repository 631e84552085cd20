// What a run costs beside its steps: the first of a process, one more by `solve`, and one more in a sweep.
import { execFileSync } from "node:child_process";
import system from "../generated/levitron-vector/index.js";
import type { Options } from "../src/run/options.js";
import { resolveOptions } from "../src/run/simulation.js";
import { simulate } from "../src/run/simulate.js";
import { startOf } from "../src/run/start.js";
import { createRunner, sweptSystem } from "../src/sweep/runner.js";
import { table } from "../src/text/table.js";
import { duration } from "../src/text/words.js";
import { bestInTurns, bestTime } from "./measure.js";
import { peer } from "./peer.js";

const BATCH = 32;

const script = `
  import { solve } from "precess/models/levitron-vector";
  const began = performance.now();
  solve({ until: 100 });
  console.log((performance.now() - began) / 1000);`;

function firstRun(): number {
  return Number(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" }));
}

export async function run(): Promise<void> {
  const [cpp, first] = await bestInTurns([async () => (await peer("vector", "rkf78", 1e-10)).seconds, firstRun]);
  console.log(
    `The first solve({ until: 100 }) of a process: ${duration(first)}, or ${(first / cpp).toFixed(0)} × C++\n`,
  );

  const swept = sweptSystem(system.model);
  const cases: Record<string, Options> = {
    "ten steps of split": { until: 1, step: 0.1 },
    "a fall within them": { until: 1, step: 0.1, parameters: { M: 8.16, floor: 1.7199 } },
    "one step of taylor": { until: 0.1 },
  };
  const rows = Object.entries(cases).map(([name, options]) => {
    const runner = createRunner(swept, resolveOptions(swept, options));
    const starts = Array.from({ length: BATCH }, () => startOf(swept, options));
    return [
      name,
      duration(bestTime(() => simulate<string, string, string>(system, options), 1)),
      duration(bestTime(() => runner(starts), 1) / BATCH),
    ];
  });
  console.log(table([["", "solve", "in a sweep"], ...rows], "lrr"));
}
