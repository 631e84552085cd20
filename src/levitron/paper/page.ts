// The page of the paper's experiments.
import { errorChart } from "../../report/comparison.js";
import { replay } from "../../report/envelope.js";
import { RunReport } from "../../report/run.js";
import { toHtml } from "../../report/html.js";
import type { Figure } from "../../report/page.js";
import { columnsOf } from "../../run/simulation.js";
import type { System } from "../../system.js";
import type { Experiment, Paper } from "./result.js";

/** The path, its projections, and the first four variables over time. */
function flightFigures(system: System, { times, series }: NonNullable<Experiment["flight"]>): Figure[] {
  const report = new RunReport(system);
  replay(
    columnsOf(system).map((name) => series[name] ?? times),
    report.sink,
  );
  return [...report.path({ events: [] }).figures!, ...report.overTime({ events: [] }).slice(0, 4)];
}

/** `print` gives the text of a table's cell. */
export function paperHtml(
  system: System,
  paper: Paper,
  command: string,
  print: (cell: Experiment["rows"][number][number]) => string,
): string {
  return toHtml({
    title: "The paper’s experiments",
    summary: paper.notes.join(" "),
    command,
    facts: [],
    warnings: [],
    sections: paper.experiments.map(({ title, notes, columns, rows, curves, flight }) => ({
      title,
      text: notes.join(" "),
      figures: [
        ...(curves ? [errorChart(curves.times, curves.lines)] : []),
        ...(flight ? flightFigures(system, flight) : []),
      ],
      tables: [{ header: columns, rows: rows.map((row) => row.map(print)) }],
    })),
  });
}
