import { join } from "node:path";
import type { Command } from "commander";
import { saveOutput } from "../files/write.js";
import { errorCurves, orders } from "../levitron/paper/accuracy.js";
import { fiveSeconds, oneMinute } from "../levitron/paper/flights.js";
import type { Experiment } from "../levitron/paper/result.js";
import type { Setup } from "../levitron/paper/setup.js";
import { table1, table2, table3 } from "../levitron/paper/tables.js";
import { printRun } from "../run/words.js";
import { csvLine } from "../text/csv.js";
import { table } from "../text/table.js";
import { examples } from "./help.js";
import { loadSystem } from "./load.js";
import { checkOutput } from "./output.js";
import { printJson } from "./print.js";
import { Progress } from "./progress.js";
import { commandLine } from "./shell.js";

interface Flags {
  readonly full?: boolean;
  readonly out?: string;
  readonly json?: boolean;
}

function preface(full: boolean): string[] {
  return [
    'Geiser and Lüskow, "Splitting methods for Levitron problems", rerun. An error is a distance of the centre of mass.',
    "The paper does not give its parameters or its whole start, so these are its experiments, but cannot be its digits.",
    full
      ? "The step counts are the paper's, which takes hours."
      : "The step counts are scaled down to finish within a minute. --full takes the paper's.",
  ];
}

function printCell(cell: string | number | null): string {
  if (typeof cell !== "number") return cell ?? "-";
  if (cell === 0 || (Math.abs(cell) >= 1e-3 && Math.abs(cell) < 1e5)) return `${Number(cell.toPrecision(4))}`;
  return Number(cell.toPrecision(2)).toExponential();
}

function printed({ title, columns, rows, notes }: Experiment): string {
  const align = columns.map((_, i) => (typeof rows[0][i] === "string" ? "l" : "r")).join("");
  return ["", title, "", table([columns, ...rows.map((row) => row.map(printCell))], align), "", ...notes].join("\n");
}

async function save(folder: string, { name, columns, rows, curves, flight }: Experiment): Promise<void> {
  const write = (file: string, lines: readonly Experiment["rows"][number][]): Promise<void> =>
    saveOutput(join(folder, `${file}.csv`), lines.map((line) => csvLine(line.map((cell) => cell ?? ""))).join(""));
  const along = (times: Float64Array, series: [string, Float64Array][]): Experiment["rows"] => [
    ["t", ...series.map(([label]) => label)],
    ...Array.from(times, (t, k) => [t, ...series.map(([, values]) => values[k])]),
  ];
  await write(name, [columns, ...rows]);
  if (curves) {
    await write(
      `${name}-curves`,
      along(
        curves.times,
        curves.lines.map(({ label, errors }) => [label, errors]),
      ),
    );
  }
  if (flight) await write(`${name}-flight`, along(flight.times, Object.entries(flight.series)));
}

/** Shows the progress of one run after another. */
function runProgress(): Pick<Setup, "listener"> & Pick<Progress, "clear"> {
  let [progress, current, label] = [new Progress(), {}, ""];
  return {
    clear: () => progress.clear(),
    listener(flight) {
      if (flight !== current) {
        progress.clear();
        [progress, current, label] = [new Progress(), flight, printRun(flight.options)];
      }
      progress.update(flight.progress, label);
    },
  };
}

async function run({ full = false, out, json }: Flags): Promise<void> {
  if (out !== undefined) checkOutput(join(out, "index.html"), [".html"]);
  const { listener, clear } = runProgress();
  const setup = { system: await loadSystem("levitron"), full, listener };
  const paper = { full, notes: preface(full), experiments: [] as Experiment[] };
  if (!json) console.log(paper.notes.join("\n"));
  // Each is printed and saved as it ends, so that an interruption loses only the one in progress.
  for (const rerun of [table1, table2, table3, orders, errorCurves, fiveSeconds, oneMinute]) {
    const experiment = rerun(setup);
    clear();
    paper.experiments.push(experiment);
    if (!json) console.log(printed(experiment));
    if (out === undefined) continue;
    await save(out, experiment);
    const { paperHtml } = await import("../levitron/paper/page.js");
    await saveOutput(join(out, "index.html"), paperHtml(setup.system, paper, commandLine(), printCell));
  }
  if (out !== undefined) console.error(`wrote ${join(out, "index.html")}, and the data beside it`);
  if (json) await printJson(paper);
}

export function registerPaper(program: Command): void {
  program
    .command("paper")
    .description("rerun the experiments of Geiser and Lüskow's paper on the Levitron")
    .option("--full", "take as many steps as the paper, for hours")
    .option("--out <folder>", "save the data as CSV, and the figures as index.html")
    .option("--json", "print the result as JSON")
    .addHelpText("after", examples("precess paper", "precess paper --full --out paper"))
    .action(run);
}
