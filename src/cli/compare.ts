import type { Command } from "commander";
import { compareInDetail, withoutDetail } from "../analysis/compare.js";
import type { DetailedComparison } from "../analysis/compare/result.js";
import { printErrors, printSize } from "../analysis/compare/words.js";
import { saveOutput } from "../files/write.js";
import { brief } from "../run/result.js";
import { energyColumns, printRun } from "../run/words.js";
import type { System } from "../system.js";
import { csvLine } from "../text/csv.js";
import { json } from "../text/json.js";
import { table } from "../text/table.js";
import { duration } from "../text/words.js";
import { addRunFlags, collect, methodHelp, optionsFrom, parseRun, type RunFlags } from "./flags.js";
import { examples } from "./help.js";
import { aboutModel, loadSystem } from "./load.js";
import { checkOutput } from "./output.js";
import { printJson, warn } from "./print.js";
import { Progress } from "./progress.js";
import { commandLine } from "./shell.js";

interface Flags extends RunFlags {
  readonly run?: readonly string[];
  readonly out?: string;
  readonly json?: boolean;
}

function summary(system: System, { rows, referenceError }: DetailedComparison): string {
  const energy = energyColumns(system);
  const lines = rows.map((row) => [
    printRun(row.asked),
    ...printErrors(row, referenceError),
    row.order?.toFixed(1) ?? "-",
    ...energy.map(({ key }) => printSize(row[key])),
    duration(row.seconds),
  ]);
  const { from, until } = rows[0].options;
  return [
    table(
      [["run", "mean error", "max error", "order", ...energy.map(({ header }) => header), "time"], ...lines],
      "lrrrrr",
    ),
    "",
    `An error is the largest in any variable, from t = ${brief(from)} to ${brief(until)}. The reference's own error is about ${printSize(referenceError)}.`,
  ].join("\n");
}

function csv({ rows }: DetailedComparison): string[] {
  const columns = ["status", "meanError", "maxError", "order", "energyDrift", "seconds"] as const;
  const lines = rows.map((row) => [printRun(row.options), ...columns.map((column) => row[column] ?? "")]);
  return [["run", ...columns], ...lines].map(csvLine);
}

async function run(model: string, flags: Flags): Promise<void> {
  const { out } = flags;
  const format = out === undefined ? undefined : checkOutput(out, [".csv", ".json", ".html"], model);
  const runs = flags.run?.map(parseRun);
  const system = await loadSystem(model);
  const progress = new Progress();
  let result: DetailedComparison;
  try {
    result = compareInDetail(
      system,
      { ...(await optionsFrom(system, flags)), runs },
      (fraction, { options }) => progress.update(fraction, options.method),
      { curves: format === ".html" && !runs },
    );
  } finally {
    progress.clear();
  }

  if (flags.json) await printJson(withoutDetail(result));
  else console.log(summary(system, result));
  result.warnings.forEach(warn);
  for (const { asked, warnings } of result.rows) for (const text of warnings) warn(`${printRun(asked)}: ${text}`);
  if (format === ".csv") await saveOutput(out!, csv(result));
  if (format === ".json") await saveOutput(out!, json(withoutDetail(result)));
  if (format === ".html") {
    const { comparisonHtml } = await import("../report/comparison.js");
    await saveOutput(out!, comparisonHtml(system, result, commandLine(), printRun));
  }
  if (out) console.error(`wrote ${out}`);
}

export function registerCompare(program: Command): void {
  const command = program
    .command("compare")
    .description("measure the error, order and time of several methods")
    .argument("<model>", aboutModel());
  addRunFlags(command, ["from", "until", "every"])
    .option("--run <words>", "a method and its options (repeatable; by default, one method of each kind)", collect)
    .option("--out <file>", "save the table (.csv, .json) or a page of plots (.html)")
    .option("--json", "print the result as JSON")
    .addHelpText("after", methodHelp)
    .addHelpText(
      "after",
      examples(
        "precess compare levitron --until 100",
        'precess compare levitron --until 100 --run "rk4 step=0.01" --run "mpe order=8 step=0.05"',
      ),
    )
    .action(run);
}
