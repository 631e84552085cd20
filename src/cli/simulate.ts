import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import { sized } from "../arrays/sized.js";
import { RunError } from "../errors.js";
import { saveOutput } from "../files/write.js";
import { checkEventColumns } from "../run/columns.js";
import { brief, type Run } from "../run/result.js";
import { checkRoom } from "../run/simulate.js";
import { resolveOptions, Simulation } from "../run/simulation.js";
import { Verification } from "../run/verify.js";
import type { System } from "../system.js";
import { json } from "../text/json.js";
import { counted } from "../text/words.js";
import { addRunFlags, optionsFrom, type RunFlags } from "./flags.js";
import { examples } from "./help.js";
import { aboutModel, loadSystem } from "./load.js";
import { checkOutput, checkWritable } from "./output.js";
import { printJson, warn } from "./print.js";
import { commandLine } from "./shell.js";
import { catchInterrupts } from "./signals.js";
import { Checkpoint } from "./simulate/checkpoint.js";
import { eventColumns, Outputs, type Wanted } from "./simulate/outputs.js";
import { runInSlices } from "./slices.js";
import { summarize, withSampledEnergy } from "./summary.js";

interface Flags extends RunFlags {
  readonly json?: boolean;
  readonly verify?: boolean;
  readonly out?: string;
  readonly events?: string;
  readonly checkpoint?: string;
}

/** A prime, so that the samples seldom keep time with a period. */
const FINE_SAMPLES = 20_011;
/** A large model gets fewer, with about so many numbers in all, as each may cost a step. */
const FINE_NUMBERS = 1e6;
/** A run that ends within this share of its span has too few fine samples, and is repeated for more. */
const EARLY = 0.05;

/** The options, with enough samples for ranges and pictures. With a fixed step they lie on steps, which is cheap. */
function finelySampled(system: System, options: Run["options"]): Run["options"] {
  const { from, until, step } = options;
  const { length } = system.variables;
  const least = system.arrays ? Math.min(200, 10 + Math.ceil(FINE_NUMBERS / length)) : 500;
  const interval = Math.abs(until - from) / Math.min(FINE_SAMPLES, least + Math.ceil(FINE_NUMBERS / length));
  const every = step ? step * Math.ceil(interval / step) : interval;
  return every > 0 && every < Infinity ? { ...options, every } : options;
}

function noteOutput(out: string, samples: number | undefined, { every, times }: Run["options"]): void {
  if (samples === undefined) console.error(`wrote ${out}: open ${pathToFileURL(out)} in a browser`);
  else console.error(`wrote ${out}: ${counted(samples, "sample")}${every || times ? "" : ". For more, give --every."}`);
}

/** Runs to the end or to an interruption, and completes the CSV files. Returns whether it reached the end. */
async function drive(
  simulation: Simulation,
  outputs: Outputs,
  signal: AbortSignal,
  checkpoint?: Checkpoint,
): Promise<boolean> {
  if (checkpoint) simulation.beforeEnd = () => checkpoint.save(outputs);
  if (checkpoint?.isDue) checkpoint.save(outputs);
  const ended = await runInSlices(simulation, signal, () => {
    checkpoint?.lock.check();
    outputs.flush();
    if (checkpoint?.isDue) checkpoint.save(outputs);
  });
  if (!ended) checkpoint?.save(outputs);
  return ended;
}

async function simulateModel(model: string, { out, events, checkpoint: savedAt, ...flags }: Flags): Promise<void> {
  const format = out === undefined ? undefined : checkOutput(out, [".csv", ".json", ".html"], model);
  if (events !== undefined) checkOutput(events, [".csv"], model, { flag: "--events" });
  if (savedAt !== undefined) checkWritable(savedAt, model, { flag: "--checkpoint", continues: "a checkpoint" });
  const general = await loadSystem(model);
  const options = resolveOptions(general, await optionsFrom(general, flags));
  const system = sized(general, options.parameters);
  if (events !== undefined) checkEventColumns(system, eventColumns);
  // Without `every`, the summary and the page get fine samples, and the data still only the two ends.
  const isFine = !options.every && !options.times && (!flags.json || format === ".html");
  const simulation = new Simulation(system, isFine ? finelySampled(system, options) : options, (row) =>
    outputs.sink(row),
  );
  const Report = format === ".html" ? (await import("../report/run.js")).RunReport : undefined;
  let page = Report && new Report(system);
  const wanted: Wanted = {
    ...{ events, page, isFine, isSaved: savedAt !== undefined },
    samples: format === ".csv" ? out : undefined,
    json: Boolean(flags.json) || format === ".json",
  };
  if (wanted.json) checkRoom(system, simulation);

  const signal = catchInterrupts();
  const checkpoint = savedAt === undefined ? undefined : await Checkpoint.open(savedAt, simulation, options, wanted);
  if (checkpoint) process.on("exit", checkpoint.lock.release);
  const saved = checkpoint?.resume();
  if (saved) console.error(`${savedAt} has the run up to t = ${brief(simulation.t, 9)}. It goes on from there.`);
  // The input is good, so the outputs may now be replaced.
  const outputs = new Outputs(system, wanted, simulation.integrator.log, saved);
  process.on("exit", () => outputs.close());
  const ended = await drive(simulation, outputs, signal, checkpoint);
  const { run: sampled, failure } = simulation.outcome(outputs.finish());
  const { ranges, files } = outputs;

  // A run that needs a checkpoint is too long to be repeated.
  if (
    isFine &&
    ended &&
    simulation.progress > 0 &&
    simulation.progress < EARLY &&
    !(checkpoint && sampled.seconds > 1)
  ) {
    const finer = Report && new Report(system);
    const again = new Simulation(system, finelySampled(system, { ...options, until: simulation.t }), (row) => {
      ranges.widen(row);
      finer?.sink(row);
    });
    if (await runInSlices(again, signal, () => (again.integrator.log.events = []))) page = finer;
  }

  const sequel = checkpoint ? " The same command goes on from here." : "";
  const interruption = ended ? [] : [`Interrupted at t = ${brief(simulation.t)}, before the end.${sequel}`];
  const { verify = false } = flags;
  const verification = new Verification(simulation, verify);
  if (ended && !failure && (verify || page || !flags.json) && !(await runInSlices(verification, signal)))
    interruption.push("Interrupted before the error was estimated.");
  const plain = { ...sampled, options: verify ? { ...options, verify } : options };
  // What people read says all that is known. Data has only what was asked for, as from the library.
  const [run, read] = [
    verify ? verification.of(plain) : plain,
    verification.of(withSampledEnergy(simulation, plain, ranges)),
  ].map((known) => ({ ...known, warnings: [...known.warnings, ...interruption] }));
  if (out && !files.samples) await saveOutput(out, page?.html(read, commandLine(), failure) ?? json(run));
  if (flags.json) await printJson(run);
  else console.log(summarize(system, read, ranges, simulation.integrator.log.counts, !ended));
  (flags.json ? run : read).warnings.forEach(warn);
  if (out) noteOutput(out, page ? undefined : (files.samples?.extent.rows ?? run.times.length), options);
  if (files.events) console.error(`wrote ${events}: ${counted(files.events.extent.rows, "event")}`);
  if (failure) throw new RunError(failure, run);
}

export function registerSimulate(program: Command): void {
  const command = program
    .command("simulate")
    .description("integrate a model and summarize the run")
    .argument("<model>", aboutModel())
    .option("--out <file>", "save the samples (.csv), the whole run (.json) or a page of plots (.html)")
    .option("--events <file>", "save every event (.csv), such as the points of a section")
    .option("--checkpoint <file>", "save the run as it goes; the same command, or a later --until, goes on from there")
    .option("--verify", "estimate the error at the end from a second run; a short run's summary does so unasked")
    .option("--json", "print the whole run in place of the summary");
  addRunFlags(command)
    .addHelpText(
      "after",
      examples(
        "precess simulate levitron --until 100 --set spin=8 --out flight.html",
        "precess simulate model.ts --until 50 --every 0.1 --out run.csv",
        "precess simulate duffing --until 1e6 --events strobe.csv --checkpoint run.checkpoint",
        "precess simulate kepler --until 1000 --method split --order 8 --step 0.02 --json",
      ),
    )
    .action(simulateModel);
}
