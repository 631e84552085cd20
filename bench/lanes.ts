// What a run of a sweep costs on one thread, without the writing of its row.
import system from "../generated/levitron-vector/index.js";
import { resolveOptions } from "../src/run/simulation.js";
import type { Options } from "../src/run/options.js";
import { simulate } from "../src/run/simulate.js";
import { startOf } from "../src/run/start.js";
import { createRunner, type Outcome } from "../src/sweep/runner.js";
import { bestTime, CENTRE_AT_100, distance } from "./measure.js";
import { peer } from "./peer.js";

const ACCURACY = 1e-10;

/** Shortens the step until the standard flight is accurate enough, and stays so at the next two steps. */
function accurateFlight(): Options {
  const withSteps = (count: number): Options => ({ until: 100, method: "split", order: 8, step: 100 / count });
  const accurate = (count: number): boolean =>
    distance(Object.values(simulate(system, withSteps(count)).state), CENTRE_AT_100) <= ACCURACY;
  let count = 200;
  while (![count, count + 10, count + 20].every(accurate)) count += 10;
  return withSteps(count);
}

async function inBatch(options: Options, size: number): Promise<{ seconds: number; outcome: Outcome }> {
  const runner = await createRunner(system, resolveOptions(system, options));
  const starts = Array.from({ length: size }, () => startOf(system, options));
  return { seconds: bestTime(() => runner(starts), 1) / size, outcome: runner(starts)[0] };
}

export async function run(): Promise<void> {
  const options = accurateFlight();
  const yardstick = await peer("vector", "rkf78", ACCURACY);
  const row = (seconds: number, position: ArrayLike<number>): object => ({
    ms: Number((1e3 * seconds).toPrecision(3)),
    error: Number(distance(position, CENTRE_AT_100).toPrecision(2)),
    "to C++": Number((seconds / yardstick.seconds).toFixed(2)),
  });
  const { seconds, outcome } = await inBatch(options, 16);
  console.log(`The standard flight to t = 100, by split of order 8 with the step ${options.step!.toPrecision(3)}:`);
  console.table({
    "C++ rkf78": row(yardstick.seconds, yardstick.position),
    simulate: row(
      bestTime(() => simulate(system, options)),
      Object.values(simulate(system, options).state),
    ),
    "in a sweep": row(seconds, outcome.state),
  });

  const short = { until: 1, step: 0.1 };
  const cases: Record<string, Options> = {
    "one step": { ...short, until: 0.1 },
    "ten steps": short,
    "a fall within ten steps": { ...short, parameters: { M: 8.16, floor: 1.7199 } },
    "one step of taylor": { until: 0.1 },
  };
  const rows: Record<string, object> = {};
  for (const [name, given] of Object.entries(cases)) {
    const { seconds, outcome } = await inBatch(given, 32);
    rows[name] = { status: outcome.status, µs: Number((1e6 * seconds).toPrecision(2)) };
  }
  console.log("Short runs in a sweep:");
  console.table(rows);
}
