// The paper's claims of accuracy, at steps large enough to show them.
import { measure, measuredOrder } from "../../analysis/compare/trial.js";
import type { MethodOptions } from "../../run/options.js";
import { printRun } from "../../run/words.js";
import { aboutReference, curves, outcomeOf, type Setup, measureAll, referenceUntil } from "./setup.js";
import type { Experiment } from "./result.js";

/** Each run, with the order that the paper states for it. Each step is small enough for the leading error to rule. */
const claims: readonly (readonly [MethodOptions, number | null])[] = [
  [{ method: "rk4", step: 0.01 }, 4],
  [{ method: "verlet", step: 0.01 }, 2],
  [{ method: "verlet", step: 0.01, form: "position" }, 2],
  [{ method: "verlet", step: 0.01, solver: "newton" }, 2],
  [{ method: "lie-verlet", step: 0.001, terms: 1 }, 2],
  [{ method: "lie-verlet", step: 0.01, terms: 2 }, 2],
  [{ method: "lie-verlet", step: 0.01, terms: 4 }, 2],
  ...[1, 2, 4].map((iterations) => [{ method: "iterative-verlet", step: 0.001, iterations }, 2] as const),
  [{ method: "iterative-verlet", step: 0.001, iterations: 4, predictor: "rk4" }, 2],
  [{ method: "iterative-verlet", step: 0.001, iterations: 4, form: "appendix" }, 2],
  ...[0.0001, 0.001, 0.001, 0.01].map((step, i) => [{ method: "picard", step, iterations: i + 1 }, null] as const),
  [{ method: "midpoint", step: 0.01, solver: "newton" }, null],
  [{ method: "gauss", step: 0.05, order: 6, solver: "newton" }, null],
  [{ method: "mpe", step: 0.01, sequence: [1, 3] }, 4],
  ...[0.01, 0.05, 0.1, 0.2].map((step, i) => [{ method: "mpe", step, order: 4 + 2 * i }, 4 + 2 * i] as const),
  [{ method: "mpe", step: 0.05, order: 6, iterations: 2 }, 6],
  [{ method: "mpe", step: 0.001, order: 6, kernel: "iterative-verlet" }, 6],
  [{ method: "mpe", step: 0.001, order: 6, kernel: "lie-verlet", iterations: 4 }, 6],
  [{ method: "mpe", step: 0.005, order: 6, kernel: "lie-verlet", terms: 2 }, 6],
  [{ method: "mpe", step: 0.05, order: 6, kernel: "lie-verlet", terms: 6 }, 6],
  [{ method: "split", step: 0.05, order: 6 }, null],
];

export function orders(setup: Setup): Experiment {
  const { system, listener } = setup;
  const reference = referenceUntil(setup, 10);
  return {
    name: "orders",
    title: "The order of each method",
    columns: ["run", "max error", "order", "paper order"],
    rows: claims.map(([run, claimed]) => {
      const row = measure(system, reference, run, listener);
      const order = measuredOrder(system, reference, row, listener);
      return [printRun(run), row.maxError, order === null ? null : Number(order.toFixed(1)), claimed];
    }),
    notes: [aboutReference(reference), "Each order is measured against a second run at half or twice the step."],
  };
}

const longRuns: MethodOptions[] = [
  { method: "rk4", step: 0.1 },
  { method: "rk4", step: 0.001 },
  ...[1, 2, 4].map((iterations) => ({ method: "iterative-verlet", step: 0.001, iterations }) as const),
  { method: "mpe", step: 0.001, order: 4, kernel: "iterative-verlet", iterations: 1 },
  { method: "verlet", step: 0.001 },
  ...[0.001, 0.01, 0.02, 0.05].map((step, i) => ({ method: "mpe", step, order: 4 + 2 * i }) as const),
];

export function errorCurves(setup: Setup): Experiment {
  const reference = referenceUntil(setup, 1000);
  const trials = measureAll(setup, reference, longRuns);
  const labels = longRuns.map(printRun);
  return {
    name: "errors",
    title: "The errors over the paper's whole span, at larger steps",
    columns: ["run", "steps", "seconds", "mean error", "max error", "outcome"],
    rows: trials.map((row, i) => [labels[i], row.steps, row.seconds, row.meanError, row.maxError, outcomeOf(row)]),
    notes: [aboutReference(reference), "The paper's mean error stays near 0.007, whatever the step or the order."],
    curves: curves(reference, trials, labels),
  };
}
