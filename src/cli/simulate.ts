import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import { RunError } from "../errors.js";
import { CsvFile } from "../files/csv.js";
import { saveOutput } from "../files/write.js";
import { columnsOf, Simulation, resolveOptions, type Sink } from "../run/simulation.js";
import { Recorder } from "../run/recorder.js";
import { brief, type Run } from "../run/result.js";
import { checkRoom } from "../run/simulate.js";
import type { System } from "../system.js";
import { json } from "../text/json.js";
import { counted } from "../text/words.js";
import { addRunFlags, optionsFrom, type RunFlags } from "./flags.js";
import { examples } from "./help.js";
import { aboutModel, loadSystem } from "./load.js";
import { checkOutput } from "./output.js";
import { printJson, warn } from "./print.js";
import { commandLine } from "./shell.js";
import { catchInterrupts } from "./signals.js";
import { runInSlices } from "./slices.js";
import { Ranges, summarize } from "./summary.js";

interface Flags extends RunFlags {
  readonly json?: boolean;
  readonly out?: string;
}

/** A prime, so that the samples seldom keep time with a period. */
const FINE_SAMPLES = 20_011;
/** A run that ends within this share of its span has too few fine samples, and is repeated for more. */
const EARLY = 0.05;

/** The options, with enough samples for ranges and pictures. With a fixed step they lie on steps, which is cheap. */
function finelySampled(system: System, options: Run["options"]): Run["options"] {
  const { from, until, step } = options;
  const interval = Math.abs(until - from) / Math.min(FINE_SAMPLES, 500 + Math.ceil(1e6 / system.variables.length));
  const every = step ? step * Math.ceil(interval / step) : interval;
  return every > 0 && every < Infinity ? { ...options, every } : options;
}

function noteOutput(out: string, samples: number | undefined, { every }: Run["options"]): void {
  if (samples === undefined) console.error(`wrote ${out}: open ${pathToFileURL(out)} in a browser`);
  else console.error(`wrote ${out}: ${counted(samples, "sample")}${every ? "" : ". For more, give --every."}`);
}

async function simulateModel(model: string, { out, ...flags }: Flags): Promise<void> {
  const format = out === undefined ? undefined : checkOutput(out, [".csv", ".json", ".html"], model);
  const system = await loadSystem(model);
  const options = resolveOptions(system, optionsFrom(system, flags));
  // Without `every`, the summary and the page get fine samples, and the data still only the two ends.
  const isFine = options.every === undefined && (!flags.json || format === ".html");
  const simulation = new Simulation(system, isFine ? finelySampled(system, options) : options, (row) => {
    ranges.sink(row);
    page?.sink(row);
    if (!isFine) keep(row);
  });
  const inMemory = flags.json || format === ".json";
  if (inMemory) checkRoom(system, simulation);

  // The input is good, so the output may now be replaced.
  const Report = format === ".html" ? (await import("../report/run.js")).RunReport : undefined;
  let page = Report && new Report(system);
  const signal = catchInterrupts();
  const csv = format === ".csv" ? new CsvFile(out!, columnsOf(system)) : undefined;
  const [ranges, recorder] = [new Ranges(system), new Recorder(system)];
  const keep: Sink = (row) => {
    csv?.sink(row);
    if (inMemory) recorder.sink(row);
  };
  const ended = await runInSlices(simulation, signal, csv?.flush);
  if (isFine) [ranges.first, ranges.last].slice(0, ranges.count).forEach(keep);
  csv?.close();

  if (isFine && ended && simulation.progress > 0 && simulation.progress < EARLY) {
    const finer = Report && new Report(system);
    const again = new Simulation(system, finelySampled(system, { ...options, until: simulation.t }), (row) => {
      ranges.widen(row);
      finer?.sink(row);
    });
    if (await runInSlices(again, signal)) page = finer;
  }

  const { run: sampled, failure } = simulation.outcome(recorder.samples());
  const interruption = ended ? [] : [`Interrupted at t = ${brief(simulation.t)}, before the end.`];
  const run = { ...sampled, options, warnings: [...sampled.warnings, ...interruption] };
  if (out && !csv) await saveOutput(out, page?.html(run, commandLine(), failure) ?? json(run));
  if (flags.json) await printJson(run);
  else console.log(summarize(system, run, ranges, !ended));
  run.warnings.forEach(warn);
  if (out) noteOutput(out, page ? undefined : (csv?.rows ?? run.times.length), options);
  if (failure) throw new RunError(failure, run);
}

export function registerSimulate(program: Command): void {
  const command = program
    .command("simulate")
    .description("integrate a model and summarize the run")
    .argument("<model>", aboutModel())
    .option("--out <file>", "save the samples (.csv), the whole run (.json) or a page of plots (.html)")
    .option("--json", "print the whole run in place of the summary");
  addRunFlags(command)
    .addHelpText(
      "after",
      examples(
        "precess simulate levitron --until 100 --set spin=8 --out flight.html",
        "precess simulate model.ts --until 50 --every 0.1 --out run.csv",
        "precess simulate kepler --until 1000 --method split --order 8 --step 0.02 --json",
      ),
    )
    .action(simulateModel);
}
