// The page of a run's Lyapunov exponents.
import type { Lyapunov, LyapunovAnalysis } from "../analysis/lyapunov.js";
import { brief } from "../run/result.js";
import type { System } from "../system.js";
import { settings } from "./facts.js";
import { toHtml } from "./html.js";
import type { Chart, Table } from "./page.js";

/** The most exponents that are drawn. */
const DRAWN = 14;

export function exponentTable({ exponents, errors }: Lyapunov): Table {
  return {
    header: ["", "exponent", "error"],
    rows: exponents.map((exponent, k) => [`${k + 1}`, brief(exponent, 5), brief(errors[k], 2)]),
  };
}

export function lyapunovHtml(
  system: System,
  { result, options, times, means }: LyapunovAnalysis,
  command: string,
): string {
  const x = Float64Array.from(times);
  const lines = means
    .slice(0, DRAWN)
    .map((values, k) => ({ label: `exponent ${k + 1}`, x, y: Float64Array.from(values) }));
  const figures: Chart[] = [
    {
      kind: "chart",
      title: "Convergence",
      caption: "Each exponent's mean up to the time. It has converged once its line is level.",
      x: { label: "time measured" },
      y: { label: "exponent" },
      series: lines,
    },
    {
      kind: "chart",
      title: "Sizes",
      caption: "An exponent that is zero keeps falling, about as 1/t. One that is not levels off.",
      x: { label: "time measured", log: true },
      y: { label: "size of the exponent", log: true },
      series: lines.map((line) => ({ ...line, y: line.y.map(Math.abs) })),
    },
  ];
  return toHtml({
    title: `Lyapunov exponents of ${system.name}`,
    summary: `The largest exponent is ${brief(result.exponents[0], 4)} ± ${brief(result.errors[0], 2)}.`,
    command,
    facts: settings(system, options),
    warnings: result.warnings,
    sections: [{ title: "Exponents", figures, tables: [exponentTable(result)] }],
  });
}
