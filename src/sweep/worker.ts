// A thread that turns a range of runs into their rows.
import { parentPort, workerData } from "node:worker_threads";
import { sized } from "../arrays/sized.js";
import { eventRow } from "../run/columns.js";
import type { Integrator } from "../run/integrator.js";
import { byName } from "../run/result.js";
import type { Start } from "../run/start.js";
import { startsOf } from "./input/starts.js";
import { type Outcome, outcomeOf } from "./outcome.js";
import { LYAPUNOV, type Plan } from "./plan.js";
import type { RunRange } from "./pool.js";
import { runnerOf, sweptSystem } from "./runner.js";
import { batchOf, statuses, WARNED } from "./store/rows.js";

const { plan, folder } = workerData as { plan: Plan; folder: string };
const { columns = [] } = plan;
const system = sized(sweptSystem(plan.model, plan), plan.options.parameters);
const { observables, equations } = system;
const startsIn = startsOf(system, plan, folder);
const hasExponents = columns.includes(LYAPUNOV) && !observables.includes(LYAPUNOV);
const exponentsOf = hasExponents ? (await import("./exponents.js")).createExponents(system, plan.options) : undefined;

/** The digits of `join`, in half its time. JSON has no NaN or Infinity, though. */
function cells(values: number[]): string {
  return values.every(Number.isFinite) ? JSON.stringify(values).slice(1, -1) : values.join(",");
}

/** The observables and the energy at the end of a run. */
function valuesAt({ present, log }: Integrator, { parameters }: Start): Record<string, number> {
  const [observed, energy] = [observables.length, 3].map((length) => new Float64Array(length).fill(NaN));
  if (log.begun) {
    equations.observables(parameters)(present, observed);
    equations.energy(parameters)(present, energy);
  }
  return { ...byName(observables, observed), energy: energy[0] };
}

/** As text, which takes far less room than the events do. `run` counts from 1. */
function linesOf({ log }: Integrator, run: number): Buffer {
  const lines = log.events.map(eventRow).map(([name, ...values]) => `${run},${name},${cells(values)}\n`);
  return Buffer.from(lines.join(""));
}

let [first, starts] = [0, [] as ReturnType<typeof startsIn>];

const run = runnerOf(system, plan.options, (integrator, i) => ({
  outcome: outcomeOf(integrator),
  values: columns.length > 0 ? valuesAt(integrator, starts[i]) : undefined,
  events: plan.events === undefined ? undefined : linesOf(integrator, first + i + 1),
}));

function rowOf({ status, event, t, energyDrift, state }: Outcome, varied: number[], extras: number[]): string {
  const end = equations.hasEnergy ? [t, energyDrift] : [t];
  for (let j = 0; j < state.length; j++) end.push(state[j]);
  end.push(...extras);
  return `${cells(varied)},${status},${event},${cells(end)}\n`;
}

parentPort!.on("message", (range: RunRange) => {
  const began = performance.now();
  [first, starts] = [range.from, startsIn(range)];
  const ends = run(starts);
  exponentsOf?.(starts).forEach((exponent, i) => (ends[i].values![LYAPUNOV] = exponent));
  const batch = batchOf(
    ends.map(({ outcome, values }, i) =>
      rowOf(
        outcome,
        starts[i].varied,
        columns.map((name) => values![name]),
      ),
    ),
    ends.map(({ outcome: { status, warned } }) => statuses.indexOf(status) + (warned ? WARNED : 0)),
    plan.events === undefined ? undefined : ends.map(({ events }) => events!),
  );
  parentPort!.postMessage({ batch, seconds: (performance.now() - began) / 1000 }, [batch.text.buffer as ArrayBuffer]);
});
