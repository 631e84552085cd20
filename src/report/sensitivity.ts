// The page of a run's derivatives.
import type { Sensitivity } from "../analysis/sensitivity.js";
import type { Options } from "../run/options.js";
import { brief } from "../run/result.js";
import type { System } from "../system.js";
import { settings } from "./facts.js";
import { toHtml } from "./html.js";
import type { Chart, Table } from "./page.js";

/** The most columns of the page's table, and the most series of its chart. */
const [COLUMNS, SERIES] = [24, 7];

export function derivativeTable({ t, state, derivatives }: Sensitivity, most = Infinity): Table {
  const names = Object.keys(Object.values(derivatives)[0]).slice(0, most);
  const values = Object.values(state).flat(2);
  return {
    header: ["", `at t = ${brief(t)}`, ...names.map((name) => `by ${name}`)],
    rows: Object.entries(derivatives).map(([variable, row], i) => [
      variable,
      ...[values[i], ...names.map((name) => row[name])].map((value) => brief(value)),
    ]),
  };
}

export function sensitivityHtml(system: System, options: Options, result: Sensitivity, command: string): string {
  const rows = Object.values(result.derivatives);
  const names = Object.keys(rows[0]);
  const x = Float64Array.from(rows, (_, i) => i + 1);
  const chart: Chart = {
    kind: "chart",
    title: "Sizes of the derivatives",
    caption: names.length > SERIES ? `By the first ${SERIES} names. The output of --json has them all.` : undefined,
    x: { label: "variable, in the order of the table", whole: true },
    y: { label: "size of the derivative", log: true },
    series: names.slice(0, SERIES).map((name) => ({
      label: `by ${name}`,
      x,
      y: Float64Array.from(rows, (row) => Math.abs(row[name])),
      style: "dots",
    })),
  };
  return toHtml({
    title: `Sensitivity of ${system.name}`,
    summary: `How the state at t = ${brief(result.t)} changes with each starting value or parameter.`,
    command,
    facts: settings(system, options),
    warnings: result.warnings,
    sections: [{ title: "Derivatives", figures: [chart], tables: [derivativeTable(result, COLUMNS)] }],
  });
}
