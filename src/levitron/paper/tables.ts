// Tables 1 to 3 of the paper. The columns that begin with "paper" are its own figures.
import type { MethodOptions } from "../../run/options.js";
import { printRun } from "../../run/words.js";
import { aboutReference, curves, outcomeOf, type Setup, measureAll, referenceUntil } from "./setup.js";
import type { Experiment } from "./result.js";

type Cell = string | number | null;

interface Table extends Pick<Experiment, "name" | "title" | "notes"> {
  /** The paper's span, and by how much the quick run divides it. */
  readonly until: number;
  readonly shortening: number;
  /** The options that differ between the rows. */
  readonly varied: readonly (keyof MethodOptions)[];
  readonly printedColumns: readonly string[];
  readonly rows: readonly { readonly run: MethodOptions; readonly printed?: readonly Cell[] }[];
}

function rerun(setup: Setup, table: Table): Experiment {
  const { name, title, until, shortening, varied, printedColumns, rows } = table;
  const reference = referenceUntil(setup, setup.full ? until : until / shortening);
  const runs = rows.map(({ run }) => run);
  const trials = measureAll(setup, reference, runs);
  const scaled = setup.full ? "" : ` That is 1/${shortening} of the paper's steps.`;
  return {
    name,
    title,
    columns: [
      ...varied,
      "steps",
      "seconds",
      "mean error",
      "max error",
      "outcome",
      ...printedColumns.map((column) => `paper ${column}`),
    ],
    rows: trials.map((trial, i) => [
      ...varied.map((option) => runs[i][option] as Cell),
      ...[trial.steps, trial.seconds, trial.meanError, trial.maxError, outcomeOf(trial)],
      ...printedColumns.map((_, column) => rows[i].printed?.[column] ?? null),
    ]),
    notes: [aboutReference(reference) + scaled, ...table.notes],
    curves: curves(reference, trials, runs.map(printRun)),
  };
}

export const table1 = (setup: Setup): Experiment =>
  rerun(setup, {
    name: "table1",
    title: "Table 1: Runge–Kutta",
    until: 10_000,
    shortening: 100,
    varied: ["step"],
    printedColumns: ["steps", "time", "stability"],
    rows: [
      { run: { method: "rk4", step: 1e-5 }, printed: [1e9, "119 min", "ok"] },
      { run: { method: "rk4", step: 1e-3 }, printed: [1e7, "23 s", "ok"] },
      { run: { method: "rk4", step: 1e-1 }, printed: [1e5, "2 s", "ok"] },
    ],
    notes: ["The paper takes step 1e-5 as its reference, and gives no errors here."],
  });

const printedVerlet: Record<number, Cell[]> = {
  1: ["67 min", 0.068, 0.0187],
  2: ["120 min", 0.068, 0.0188],
  4: ["219 min", 0.068, 0.0187],
};

export const table2 = (setup: Setup): Experiment =>
  rerun(setup, {
    name: "table2",
    title: "Table 2: iterative Verlet at step 1e-6",
    until: 1000,
    shortening: 1000,
    varied: ["iterations", "predictor"],
    printedColumns: ["time", "mean", "max"],
    rows: (["none", "euler", "rk4"] as const).flatMap((predictor) =>
      [1, 2, 4].map((iterations) => ({
        run: { method: "iterative-verlet", step: 1e-6, iterations, predictor },
        printed: predictor === "none" ? printedVerlet[iterations] : undefined,
      })),
    ),
    notes: [
      "The iteration tends to a method of order 1, so neither more iterations nor a better first guess can help.",
      "The paper's mean is above its maximum; 0.068 is probably 0.0068.",
    ],
  });

const printedExpansion: Record<string, Cell[]> = {
  "4, 0.00001": ["14 min", 0.007, 0.0226],
  "4, 0.000001": ["142 min", 0.007, 0.0234],
  "6, 0.00001": ["29 min", 0.0068, 0.0188],
  "6, 0.000001": ["272 min", 0.0068, 0.0188],
};

export const table3 = (setup: Setup): Experiment =>
  rerun(setup, {
    name: "table3",
    title: "Table 3: multi-product expansion on the Verlet kernel",
    until: 1000,
    shortening: 10_000,
    varied: ["order", "step"],
    printedColumns: ["time", "mean", "max"],
    rows: [4, 6, 8, 10].flatMap((order) =>
      [1e-5, 1e-6].map((step) => ({
        run: { method: "mpe", order, step },
        printed: printedExpansion[`${order}, ${step}`],
      })),
    ),
    notes: ["At these steps only round-off is left. The paper has no runs of orders 8 and 10."],
  });
