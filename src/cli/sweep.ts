import type { Command } from "commander";
import { sized } from "../arrays/sized.js";
import { InputError } from "../errors.js";
import { saveOutput } from "../files/write.js";
import type { Range, SweepOptions, SweepResult } from "../sweep/options.js";
import type { Plan } from "../sweep/plan.js";
import { files, folderOf, readJson } from "../sweep/store/folder.js";
import type { System } from "../system.js";
import { counted, duration } from "../text/words.js";
import { addRunFlags, collect, optionsFrom, parseAssignment, type RunFlags } from "./flags.js";
import { examples } from "./help.js";
import { aboutModel, loadSystem } from "./load.js";
import { parseNumber } from "./numbers.js";
import { checkOutput } from "./output.js";
import { printJson, warn } from "./print.js";
import { Progress } from "./progress.js";
import { commandLine, shellWords } from "./shell.js";
import { catchInterrupts } from "./signals.js";

interface Flags extends RunFlags {
  readonly vary?: readonly string[];
  readonly table?: string;
  readonly out?: string;
  readonly events?: string;
  readonly columns?: readonly string[];
  readonly workers?: number;
  readonly slurm?: boolean;
  readonly sbatch?: readonly string[];
  readonly json?: boolean;
}

function parseRanges(texts: readonly string[] = []): Record<string, Range> {
  const ranges = new Map<string, Range>();
  for (const text of texts) {
    const [name, range] = parseAssignment(text, "--vary", "spin=4:10:200");
    const parts = range.split(":");
    const ends = parts.length > 1 ? `${parts[0]}:${parts[1]}` : `0:${range || 1}`;
    if (parts.length !== 3) throw new InputError(`--vary ${text}: give from:to:count, such as ${name}=${ends}:50.`);
    if (ranges.has(name)) throw new InputError(`${name} is varied twice. Keep one of the two.`);
    const [from, to, count] = parts.map((part) => parseNumber(part, `each part of --vary ${text}`));
    ranges.set(name, { from, to, count });
  }
  return Object.fromEntries(ranges);
}

/** Undefined if it was interrupted. */
async function follow(system: System, options: SweepOptions, warnings: string[]): Promise<SweepResult | undefined> {
  const { watchedSweep } = await import("../sweep/sweep.js");
  // Jobs should outlive a dropped connection. The same command then adopts them.
  const signal = catchInterrupts(options.slurm ? ["SIGINT", "SIGTERM"] : undefined);
  const progress = new Progress();
  let [runs, done] = [0, 0];
  const share = (): string => `${done.toLocaleString("en")} of ${counted(runs, "run")}`;
  try {
    return await watchedSweep(system, options, {
      signal,
      begin: (all, earlier) => {
        [runs, done] = [all, earlier];
        if (done > 0) console.error(`${options.out} already has ${share()}.`);
      },
      progress: (now) => {
        done = Math.max(done, now);
        progress.update(done / runs, share());
      },
      note: (text) => {
        progress.clear();
        console.error(text);
      },
      warn: (text) => {
        progress.clear();
        warn(text);
        warnings.push(text);
      },
    });
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    progress.clear();
  }
}

async function drawPage(
  system: System,
  csv: string,
  out: string,
  warnings: readonly string[],
  events?: string,
): Promise<void> {
  const { sweepHtml } = await import("../report/sweep.js");
  const { options } = readJson<Plan>(files.plan(folderOf(csv)))!;
  await saveOutput(
    out,
    await sweepHtml(sized(system, options.parameters), options, csv, commandLine(), warnings, events),
  );
}

async function sweepModel(model: string, { out, table, workers, events, ...flags }: Flags): Promise<void> {
  if (out === undefined)
    throw new InputError("--out is missing: name the file for the results, such as --out map.csv.");
  if (flags.sbatch && !flags.slurm)
    throw new InputError("--sbatch has no effect without --slurm. Give both, or neither.");
  const format = checkOutput(out, [".csv", ".html"], model, { continues: "a sweep's rows" });
  const csv = format === ".csv" ? out : `${out.slice(0, -format.length)}.csv`;
  if (events !== undefined) checkOutput(events, [".csv"], model, { flag: "--events", continues: "a sweep's events" });
  const columns = flags.columns?.flatMap((list) => list.split(/,(?![^[]*\])/).map((name) => name.trim()));
  const system = await loadSystem(model);
  const slurm = flags.slurm && (flags.sbatch ?? []).flatMap(shellWords);
  const options = {
    ...(await optionsFrom(system, flags)),
    vary: parseRanges(flags.vary),
    table,
    out: csv,
    events,
    columns,
    workers,
    slurm,
  };

  const warnings: string[] = [];
  const result = await follow(system, options, warnings);
  if (!result) return console.error("Interrupted. The same command goes on from here.");
  if (format === ".html") await drawPage(system, csv, out, warnings, events);
  const totals = (["completed", "stopped", "failed"] as const).map(
    (kind) => `${result[kind].toLocaleString("en")} ${kind}`,
  );
  if (flags.json) await printJson(result);
  else console.log(`${counted(result.runs, "run")} in ${duration(result.seconds)}: ${totals.join(", ")}.`);
  console.error(`wrote ${[...new Set([out, csv, events ?? out])].join(" and ")}`);
}

export function registerSweep(program: Command): void {
  const command = program
    .command("sweep")
    .description("run a model from every point of a grid or row of a table, on all cores or on Slurm")
    .argument("<model>", aboutModel())
    .option(
      "--vary <name=from:to:count>",
      "vary a parameter or a starting value (repeatable; the last varies fastest)",
      collect,
    )
    .option("--table <file>", "a CSV file with names in its header and a run a row")
    .option(
      "--out <file>",
      "the rows (.csv), or a map (.html) with the rows beside it; an unfinished file is continued",
    )
    .option("--events <file>", "keep every event of every run (.csv), such as the points of a section")
    .option("--columns <name,…>", "more columns: observables or energy at the end, and lyapunov", collect)
    .option("--workers <number>", "threads (one for each core), or tasks on Slurm (16)", (text) =>
      parseNumber(text, "--workers"),
    )
    .option("--slurm", "run as a job array; the nodes must share the folder of --out")
    .option("--sbatch <options>", 'options for sbatch, such as "--time=60 --cpus-per-task=8" (repeatable)', collect)
    .option("--json", "print the totals as JSON");
  addRunFlags(command)
    .addHelpText(
      "after",
      examples(
        "precess sweep levitron-vector --vary spin=4:10:200 --vary tilt=0:0.3:200 --until 100 --step 0.05 --out map.html",
        "precess sweep model.ts --table starts.csv --until 50 --out ends.csv",
        'precess sweep model.ts --vary x=0:1:1e6 --until 50 --out ends.csv --slurm --sbatch "--time=60"',
      ),
    )
    .action(sweepModel);
  for (const option of command.options) if (["--every", "--times"].includes(option.long!)) option.hideHelp();
}
