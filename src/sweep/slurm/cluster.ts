// Keeps a task in Slurm's queue for each unfinished shard, and hands back the shards' rows in order.
// It remembers no job: the queue is asked by name, so the tasks of a submitter that was killed are simply adopted.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { InputError } from "../../errors.js";
import type { Watch } from "../options.js";
import type { RunRange } from "../pool.js";
import { files } from "../store/folder.js";
import { type Batch, sizeOf } from "../store/rows.js";
import { arrayLimit, liveTasks, submit } from "./commands.js";
import { cancelJobs, makeLayout, readLayout, rowsIn, rowsOfShard, type Shard, shardsOf } from "./shards.js";

const SUBMISSIONS = 4;
/** Milliseconds for which Slurm may refuse or fail to answer, while no task is known to be at work. */
const PATIENCE = 600_000;

async function submitShards(folder: string, shards: readonly Shard[], options: readonly string[]): Promise<void> {
  const script = join(files.slurm(folder), "task.sh");
  writeFileSync(script, '#!/bin/sh\nexec "$@"\n');
  const [name, task] = [shards[0].job, fileURLToPath(new URL("task.js", import.meta.url))];
  const indices = shards.map(({ index }) => index);
  await submit(
    { name, indices, folder: files.slurm(folder), script: [script, process.execPath, task, folder, name] },
    options,
  );
}

/** `folder` is absolute. Whatever ends this early also cancels the jobs. */
export async function* rowsOnSlurm(
  folder: string,
  range: RunRange,
  tasks: number,
  options: readonly string[],
  { signal, progress, warn }: Watch,
): AsyncGenerator<Batch> {
  const layout = readLayout(folder) ?? makeLayout(folder, range, tasks, await arrayLimit(signal));
  const shards = shardsOf(folder, layout);
  const submissions = new Map<Shard, number>();
  const began = performance.now();
  let [run, answered, hasJobs, complaint] = [range.from, began, false, ""];

  /** Slurm's commands fail now and then on a busy cluster. That says nothing about the jobs. */
  function bearWith(error: Error): undefined {
    signal?.throwIfAborted();
    if (error instanceof InputError || performance.now() - answered > PATIENCE) throw error;
    if (complaint !== error.message) warn(`waiting for Slurm: ${(complaint = error.message)}`);
  }

  async function resubmit(lost: readonly Shard[]): Promise<void> {
    for (const job of new Set(lost.map(({ job }) => job))) {
      const array = lost.filter((shard) => shard.job === job);
      await submitShards(folder, array, options).catch((error: Error) => {
        throw hasJobs || signal?.aborted ? error : new InputError(`Slurm refused the job: ${error.message}`);
      });
      hasJobs = true;
      const again = array.filter((shard) => submissions.has(shard)).length;
      if (again > 0) warn(`submitted ${again} lost ${again === 1 ? "shard" : "shards"} of ${job} again.`);
      for (const shard of array) submissions.set(shard, (submissions.get(shard) ?? 0) + 1);
      signal?.throwIfAborted();
    }
  }

  try {
    while (true) {
      // The queue is read before the files, so a task that ends in between is not taken for lost.
      const queue = await liveTasks(signal).catch(bearWith);
      if (queue) {
        const isLive = ({ job, index }: Shard): boolean => queue.has(`${job} ${index}`);
        for (const shard of shards) {
          if (run < shard.from || run >= shard.to || isLive(shard)) continue;
          for await (const batch of rowsOfShard(shard, run)) {
            yield batch;
            run += sizeOf(batch);
          }
        }
        if (run === range.to) return;
        const open = shards.filter(({ to }) => to > run);
        progress?.(
          open.reduce((done, shard) => done + Math.max(0, rowsIn(shard) - Math.max(0, run - shard.from)), run),
        );

        const isBusy = open.some(isLive);
        if (isBusy) [hasJobs, answered] = [true, performance.now()];
        const lost = open.filter((shard, i) => !isLive(shard) && (i === 0 || rowsIn(shard) < shard.to - shard.from));
        const worthTrying = lost.filter((shard) => (submissions.get(shard) ?? 0) < SUBMISSIONS);
        if (!isBusy && worthTrying.length === 0) {
          throw new Error(
            `${lost.length} of ${shards.length} shards did not finish in ${SUBMISSIONS} attempts. The logs in ${files.slurm(folder)} say why; if there are none, the nodes cannot write there. The same command goes on from here.`,
          );
        }
        await resubmit(worthTrying).catch(bearWith);
      }
      // squeue(1) asks programs to call it sparingly.
      await sleep(Math.min(30_000, 500 + (performance.now() - began) / 10), undefined, { signal });
    }
  } finally {
    if (run < range.to) await cancelJobs(folder, warn);
  }
}
