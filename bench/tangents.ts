// What one tangent costs, as a multiple of the plain run: alone, and in a sweep's lanes.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import fput from "../generated/fput/index.js";
import henonHeiles from "../generated/henon-heiles/index.js";
import levitron from "../generated/levitron-vector/index.js";
import lorenz from "../generated/lorenz/index.js";
import threeBody from "../generated/three-body/index.js";
import { checkRun } from "../src/analysis/input.js";
import { sensitivity } from "../src/analysis/sensitivity.js";
import { sized } from "../src/arrays/sized.js";
import type { Options } from "../src/run/options.js";
import { simulate } from "../src/run/simulate.js";
import { startOf } from "../src/run/start.js";
import { createExponents } from "../src/sweep/exponents.js";
import { createRunner, sweptSystem } from "../src/sweep/runner.js";
import type { System } from "../src/system.js";
import { brief } from "../src/text/numbers.js";
import { table } from "../src/text/table.js";
import { bestInTurns, bestTime } from "./measure.js";

/** Each with a step that suits it, and a time short enough for a tangent to stay finite. */
const cases: [System, Options & { step: number }][] = [
  [henonHeiles, { until: 1000, step: 0.2 }],
  [levitron, { until: 300, step: 0.1 }],
  [threeBody, { until: 100, step: 0.02, initial: { x: 0.5, py: 1.4 } }],
  [lorenz, { until: 100, step: 0.01 }],
  [fput, { until: 100, step: 0.2, initial: { "q[8]": 0.2 } }],
] as [System, Options & { step: number }][];

const BATCH = 4;

/** The plain runs leave out the events that only record, as those with a tangent do. */
async function costs(system: System, options: Options): Promise<string[]> {
  const plain = sized(sweptSystem(system.model));
  const resolved = checkRun(plain, options);
  const starts = Array.from({ length: BATCH }, () => startOf(plain, options));
  // Arrays have no lanes.
  const runners = plain.arrays ? [] : [createRunner(plain, resolved), createExponents(plain, resolved)];
  const tasks = [
    () => simulate(plain, options),
    () => sensitivity(plain, { ...options, by: [plain.variables[0]] }),
    ...runners.map((runner) => () => runner(starts)),
  ];
  const [run, tangent, batch, tangents] = await bestInTurns(tasks.map((task) => () => bestTime(task, 0.2)));
  const ratios = [tangent / run, ...(batch ? [tangents / batch, (BATCH * tangent) / tangents] : [])];
  return [system.name, resolved.method, brief(1000 * run, 2), ...ratios.map((ratio) => ratio.toFixed(1))];
}

async function mapSeconds(flags: string): Promise<number> {
  const cwd = mkdtempSync(join(tmpdir(), "precess-bench-"));
  const main = fileURLToPath(new URL("../src/cli/main.js", import.meta.url));
  const command = `sweep henon-heiles --vary y0=-0.45:0.7:200 --vary py0=-0.5:0.5:200 --until 1000 ${flags} --out map.csv`;
  try {
    const began = performance.now();
    await promisify(execFile)(process.execPath, [main, ...command.split(/ +/)], { cwd });
    return (performance.now() - began) / 1000;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export async function run(): Promise<void> {
  const rows = [["", "", "plain run, ms", "with a tangent", "in a sweep", "gain from lanes"]];
  for (const [system, { step, ...options }] of cases) {
    for (const how of [{ method: "taylor" }, { method: "dop853" }, { step }] as const)
      rows.push(await costs(system, { ...options, ...how }));
  }
  console.log(table(rows, "llrrrr"));

  const maps = [["\n200 × 200 starts of henon-heiles to t = 1000", "s"]];
  for (const flags of ["--columns lyapunov", "--columns lyapunov --step 0.25"])
    maps.push([flags, (await mapSeconds(flags)).toFixed(1)]);
  console.log(table(maps, "lr"));
}
