// Steps per second of each method on the Levitron.
import levitron from "../generated/levitron/index.js";
import { simulate } from "../src/index.js";
import type { MethodOptions } from "../src/methods/options.js";
import { printRun } from "../src/run/words.js";
import { table } from "../src/text/table.js";
import { bestInTurns, bestTime } from "./measure.js";

const [step, until] = [0.001, 10];

/** Each run, with the rate that Geiser and Lüskow report for it on their own machine. */
const runs: readonly (readonly [MethodOptions, number?])[] = [
  [{ method: "rk4", step }, 4e5],
  [{ method: "euler", step }],
  [{ method: "verlet", step }],
  [{ method: "verlet", step, solver: "newton" }],
  [{ method: "iterative-verlet", step }],
  [{ method: "lie-verlet", step }],
  [{ method: "picard", step }],
  [{ method: "midpoint", step }],
  [{ method: "midpoint", step, solver: "newton" }],
  [{ method: "gauss", step, order: 6 }],
  [{ method: "mpe", step, order: 4 }, 1.2e5],
  [{ method: "mpe", step, order: 6 }, 6e4],
  [{ method: "mpe", step, order: 8 }],
  [{ method: "mpe", step, order: 10 }],
  [{ method: "split", step, order: 2 }],
  [{ method: "split", step, order: 6 }],
  [{ method: "taylor" }],
  [{ method: "dop853" }],
];

export async function run(): Promise<void> {
  const tasks = runs.map(
    ([how]) =>
      () =>
        simulate(levitron, { ...how, until: how.step ? until : 10 * until }).steps,
  );
  const times = await bestInTurns(tasks.map((task) => () => bestTime(task, 0.1)));
  const rates = tasks.map((task, i) => task() / times[i]);
  const rows = runs.map(([how, printed], i) => [
    printRun(how),
    rates[i].toExponential(1),
    (rates[0] / rates[i]).toFixed(1),
    printed?.toExponential(1) ?? "",
  ]);
  console.log(table([["run", "steps/s", "cost in rk4 steps", "the paper's steps/s"], ...rows], "lrrr"));
}
