// The page of several methods on one problem.
import type { DetailedComparison, Trial } from "../analysis/compare/result.js";
import { printErrors, printSize } from "../analysis/compare/words.js";
import type { MethodOptions } from "../run/options.js";
import { brief } from "../run/result.js";
import { energyColumns } from "../run/words.js";
import type { System } from "../system.js";
import { Envelope, replay } from "./envelope.js";
import { settings, whole } from "./facts.js";
import { toHtml } from "./html.js";
import type { Chart, Column, Series, Table } from "./page.js";

type Naming = (options: MethodOptions) => string;

/** An error swings down to nothing in every period. Its peaks are what counts, and so many of them are enough. */
const PEAKS = 256;

export function errorChart(times: Column, lines: readonly { label: string; errors: Column }[]): Chart {
  const envelope = new Envelope(lines.length + 1, PEAKS);
  replay([times, ...lines.map(({ errors }) => errors)], envelope.sink);
  return {
    kind: "chart",
    title: "Error over time",
    caption: envelope.stride > 1 ? `Each point is the greatest of ${whole(envelope.stride)} samples.` : undefined,
    x: { label: "t" },
    y: { label: "error", log: true },
    series: envelope.series().map(({ x, y, upper = y, style }, i) => ({
      label: lines[i].label,
      x,
      // Every run starts without error, which would only stretch the axis.
      y: upper.map((error, k) => (k === 0 && error === 0 ? NaN : error)),
      style,
    })),
  };
}

/** Runs that differ only in their step or tolerance are joined. */
function workChart(rows: readonly Trial[], nameOf: Naming): Chart {
  const families = new Map<string, Trial[]>();
  for (const row of rows) {
    const kept = Object.entries(row.asked).filter(([name]) => name !== "step" && name !== "tolerance");
    const family = nameOf(Object.fromEntries(kept));
    families.set(family, [...(families.get(family) ?? []), row]);
  }
  const series = [...families].map(([label, trials]): Series => {
    const setting = ({ options }: Trial): number => options.step ?? options.tolerance!;
    const points = trials.filter(({ maxError }) => maxError !== null).sort((a, b) => setting(b) - setting(a));
    const [x, y] = (["seconds", "maxError"] as const).map((key) => Float64Array.from(points, (point) => point[key]!));
    return { label, x, y, style: "joined dots" };
  });
  return {
    kind: "chart",
    title: "Work against precision",
    caption: "Lower and further left is better. Runs that differ only in step or tolerance are joined.",
    x: { label: "seconds", log: true },
    y: { label: "greatest error", log: true },
    series,
  };
}

function tableOf(system: System, { rows, referenceError }: DetailedComparison, nameOf: Naming): Table {
  const energy = energyColumns(system);
  return {
    header: ["run", "mean error", "max error", "order", ...energy.map(({ header }) => header), "steps", "seconds"],
    rows: rows.map((row) => [
      nameOf(row.asked),
      ...printErrors(row, referenceError),
      row.order?.toFixed(1) ?? "",
      ...energy.map(({ key }) => printSize(row[key])),
      whole(row.steps),
      brief(row.seconds, 2),
    ]),
  };
}

/** `nameOf` gives a run's name in legends and tables. */
export function comparisonHtml(system: System, result: DetailedComparison, command: string, nameOf: Naming): string {
  const { rows, times, referenceErrors, referenceError } = result;
  const { from, until, parameters, initial } = rows[0].options;
  const lines = rows.map(({ asked, errors }) => ({ label: nameOf(asked), errors }));
  return toHtml({
    title: `Methods compared on ${system.name}`,
    summary: `An error is the largest distance of any variable from a reference, whose own error is about ${brief(referenceError, 2)}.`,
    command,
    facts: settings(system, { from, until, parameters, initial }),
    warnings: [
      ...result.warnings,
      ...rows.flatMap(({ asked, warnings }) => warnings.map((text) => `${nameOf(asked)}: ${text}`)),
    ],
    sections: [
      {
        title: "Accuracy",
        figures: [
          errorChart(times, [...lines, { label: "reference", errors: referenceErrors }]),
          workChart(result.points, nameOf),
        ],
        tables: [tableOf(system, result, nameOf)],
      },
    ],
  });
}
