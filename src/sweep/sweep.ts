// A sweep: check the input, open the results where they ended, and append the rows that threads or Slurm deliver.
import { existsSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { sized } from "../arrays/sized.js";
import { InputError } from "../errors.js";
import { removeDeadDrafts } from "../files/drafts.js";
import { interruptible } from "../files/interrupt.js";
import { lock } from "../files/lock.js";
import { isSameFile, obstacleTo } from "../files/paths.js";
import { isOutOfRoom, writeFailure } from "../files/write.js";
import type { System } from "../system.js";
import { readGrid } from "./input/grid.js";
import { readTable } from "./input/table.js";
import { checkSweepOptions, runOptionsIn, type SweepOptions, type SweepResult, type Watch } from "./options.js";
import { checkRunOptions, makePlan, type Plan, runsOf } from "./plan.js";
import { remainingRows } from "./schedule.js";
import { checkSbatchOptions } from "./slurm/reserved.js";
import { cancelJobs, removeShards } from "./slurm/shards.js";
import { files, folderOf } from "./store/folder.js";
import { beginResults, checkNewEvents, openResults, type Results, storedPlan } from "./store/results.js";

function makeFolder(out: string): string {
  const folder = resolve(folderOf(out));
  try {
    if (statSync(out, { throwIfNoEntry: false })?.isFile() === false) throw new Error("it is not a plain file");
    mkdirSync(folder, { recursive: true });
    return folder;
  } catch (error) {
    throw new InputError(`cannot write ${out}: ${(error as Error).message}. Choose another file for the results.`);
  }
}

function checkEventsPath({ events, out, table }: SweepOptions): void {
  if (events === undefined) return;
  const cause =
    (isSameFile(events, out) && "it is the file of the rows") ||
    (isSameFile(events, table) && "it is the table") ||
    (isSameFile(dirname(events), folderOf(out)) && "that folder is the sweep's own") ||
    obstacleTo(events, "file");
  if (cause) throw new InputError(`cannot write the events to ${events}: ${cause}. Choose another file for them.`);
}

/** The plan that the results were begun with, or else a new one. Wrong input changes nothing. */
async function settlePlan(system: System, options: SweepOptions, folder: string, watch: Watch): Promise<Plan> {
  const { vary, table: path, out, events } = options;
  const given = runOptionsIn(options);
  checkRunOptions(system, given);
  const grid = readGrid(system, vary);
  const copy = `${files.table(folder)}.new`;
  try {
    const table = path === undefined ? null : await readTable(system, path, copy, watch);
    const plan = makePlan(system, given, {
      ...{ table, grid, columns: options.columns?.length ? options.columns : undefined },
      events: events && relative(dirname(out), events),
    });
    const stored = storedPlan(out, plan);
    if (!stored) {
      checkNewEvents(options);
      await cancelJobs(folder, watch.warn);
      removeShards(folder);
      beginResults(options, plan);
    }
    if (table) renameSync(copy, files.table(folder));
    return stored ?? plan;
  } finally {
    rmSync(copy, { force: true });
  }
}

function warnOfRuns(out: string, { rows, tally: { failed, warned } }: Results, { warn }: Watch): void {
  for (const [{ count, first }, what] of [
    [failed, "failed"],
    [warned, "had a warning, such as a drifting energy"],
  ] as const) {
    if (count === 0) continue;
    warn(
      `${count} of ${rows} runs ${what}. The first is row ${first + 2} of ${out}, counting its header: simulate it alone to see why.`,
    );
  }
}

/** `sweep`, for a caller who follows it. */
export async function watchedSweep(general: System, options: SweepOptions, watch: Watch): Promise<SweepResult> {
  const began = performance.now();
  checkSweepOptions(options);
  const system = sized(general, options.parameters);
  const { out, slurm } = options;
  if (slurm) checkSbatchOptions(slurm === true ? [] : slurm);
  if (isSameFile(out, options.table))
    throw new InputError(`cannot write the rows to ${out}: it is the table. Choose another name for the results.`);
  checkEventsPath(options);
  const folder = makeFolder(out);
  const { check, release } = await lock(folder, out);
  try {
    removeDeadDrafts(folder);
    const plan = await settlePlan(system, options, folder, watch);
    const [results, runs] = [await openResults(options, system, plan), runsOf(plan)];
    watch.begin?.(runs, results.rows);
    try {
      for await (const batch of remainingRows(plan, folder, results.rows, options, watch)) {
        watch.signal?.throwIfAborted();
        check();
        results.append(batch);
        watch.progress?.(results.rows);
      }
    } finally {
      results.close();
    }
    removeShards(folder);
    rmSync(files.table(folder), { force: true });
    warnOfRuns(out, results, watch);
    const { completed, stopped, failed } = results.tally;
    const seconds = (performance.now() - began) / 1000;
    return { runs, completed: completed.count, stopped: stopped.count, failed: failed.count, seconds };
  } catch (error) {
    throw isOutOfRoom(error) ? writeFailure(out, error, "Make room, and the same command goes on from here.") : error;
  } finally {
    release();
    if (existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
  }
}

/**
 * Runs a system from every point of a grid or row of a table, and writes a row for each run to the CSV file `out`.
 * If it is interrupted, the same call goes on from where it was. Throws InputError before any work.
 */
export async function sweep<V extends string, P extends string, O extends string>(
  system: System<V, P, O>,
  options: NoInfer<SweepOptions<V, P, O>>,
): Promise<SweepResult> {
  const warn = (text: string): void => console.warn(`warning: ${text}`);
  const run = (signal?: AbortSignal): Promise<SweepResult> =>
    watchedSweep(system, options as SweepOptions, { signal, warn, note: console.warn });
  // Threads die with the process, but jobs would outlive it.
  return options?.slurm ? interruptible(run) : run();
}
