// How sweeps scale: with the workers, and with the number of runs. Each sweep is a process of its own, start-up included.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import type { SweepOptions } from "../src/sweep/index.js";
import { table } from "../src/text/table.js";
import { peer } from "./peer.js";

const script = `
  import levitron from "precess/models/levitron-vector";
  import { sweep } from "precess/sweep";
  await sweep(levitron, JSON.parse(process.argv[1]));
  console.log(JSON.stringify({ seconds: process.uptime(), megabytes: process.resourceUsage().maxRSS / 1024 }));`;

/** `megabytes` is the peak of the whole process, with its threads. */
async function measure(options: Omit<SweepOptions, "out">): Promise<{ seconds: number; megabytes: number }> {
  const folder = mkdtempSync(join(tmpdir(), "precess-bench-"));
  try {
    const args = ["--input-type=module", "-e", script, JSON.stringify({ ...options, out: join(folder, "rows.csv") })];
    return JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The time in which so many copies of the peer, side by side, do the same work. */
async function peerSeconds(copies: number): Promise<number> {
  const began = performance.now();
  const work = async (): Promise<void> => {
    for (let i = 0; i < 4 / copies; i++) await peer("vector", "rk4", 1e-4);
  };
  await Promise.all(Array.from({ length: copies }, work));
  return (performance.now() - began) / 1000;
}

export async function run(): Promise<void> {
  const flights = { until: 100, step: 0.05, vary: { spin: { from: 6.9, to: 7.1, count: 50_000 } } };
  await peer("vector", "rk4", 0.1); // Builds it.
  const times = {
    "sweep, 50,000 flights to t = 100": [
      (await measure({ ...flights, workers: 1 })).seconds,
      (await measure({ ...flights, workers: 2 })).seconds,
    ],
    "copies of the C++ peer": [await peerSeconds(1), await peerSeconds(2)],
  };
  const gains = Object.entries(times).map(([name, [one, two]]) => [
    name,
    ...[one, two, one / two].map((x) => x.toFixed(2)),
  ]);
  console.log(table([["", "one, s", "two, s", "gain"], ...gains], "lrrr"));

  const short = (count: number): ReturnType<typeof measure> =>
    measure({
      until: 1,
      step: 0.05,
      workers: 2,
      vary: { spin: { from: 6, to: 8, count }, tilt: { from: 0, to: 0.05, count: 1000 } },
    });
  const sizes = { "100,000": await short(100), "1,000,000": await short(1000) };
  const rows = Object.entries(sizes).map(([runs, { seconds, megabytes }]) => [
    runs,
    seconds.toFixed(2),
    (seconds / sizes["100,000"].seconds).toFixed(1),
    megabytes.toFixed(0),
  ]);
  console.log(`\n${table([["runs to t = 1, two workers", "s", "ratio", "peak MB"], ...rows], "lrrr")}`);
}
