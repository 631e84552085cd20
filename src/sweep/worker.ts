// A thread that turns a range of runs into their rows.
import { parentPort, workerData } from "node:worker_threads";
import { startsOf } from "./input/starts.js";
import type { Plan } from "./plan.js";
import type { RunRange } from "./pool.js";
import { createRunner, sweptSystem } from "./runner.js";
import { batchOf, statuses, WARNED } from "./store/rows.js";

const { plan, folder } = workerData as { plan: Plan; folder: string };
const system = sweptSystem(plan.model);
const run = createRunner(system, plan.options);
const startsIn = startsOf(system, plan, folder);

/** The digits of `join`, in half its time. JSON has no NaN or Infinity, though. */
function cells(values: number[]): string {
  return values.every(Number.isFinite) ? JSON.stringify(values).slice(1, -1) : values.join(",");
}

parentPort!.on("message", (range: RunRange) => {
  const began = performance.now();
  const starts = startsIn(range);
  const outcomes = run(starts);
  const rows = outcomes.map(({ status, event, t, energyDrift, state }, i) => {
    const end = [t, energyDrift];
    for (let j = 0; j < system.variables.length; j++) end.push(state[j]);
    return `${cells(starts[i].varied)},${status},${event},${cells(end)}\n`;
  });
  const batch = batchOf(
    rows,
    outcomes.map(({ status, warned }) => statuses.indexOf(status) + (warned ? WARNED : 0)),
  );
  parentPort!.postMessage({ batch, seconds: (performance.now() - began) / 1000 }, [batch.text.buffer as ArrayBuffer]);
});
