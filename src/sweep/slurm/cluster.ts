// Runs a range on Slurm, and hands back the shards' rows in order.
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../errors.js";
import type { Watch } from "../options.js";
import type { Plan } from "../plan.js";
import type { RunRange } from "../pool.js";
import { type Batch, sizeOf } from "../store/rows.js";
import { arrayLimit, queuedTasks } from "./commands.js";
import { Jobs } from "./jobs.js";
import {
  cancelJobs,
  newLayout,
  readLayout,
  refreshShards,
  rowsIn,
  rowsOfShard,
  shardsOf,
  writeLayout,
} from "./shards.js";
import { isNoAnswer } from "./states.js";

/** Milliseconds for which Slurm may refuse or fail to answer, while no task is known to be at work. */
const PATIENCE = 600_000;

/** `folder` is absolute. Whatever ends this early also cancels the jobs. */
export async function* rowsOnSlurm(
  plan: Plan,
  folder: string,
  range: RunRange,
  tasks: number,
  options: readonly string[],
  watch: Watch,
): AsyncGenerator<Batch> {
  const { signal, progress, warn } = watch;
  const began = performance.now();
  let [run, answered, complaint] = [range.from, began, ""];

  // squeue(1) asks programs to call it sparingly.
  const pause = (): Promise<void> =>
    sleep(Math.min(30_000, 500 + (performance.now() - began) / 10), undefined, { signal });

  /** Slurm's commands fail now and then on a busy cluster. That says nothing about the jobs. */
  function bearWith(error: Error): undefined {
    signal?.throwIfAborted();
    if (error instanceof InputError || performance.now() - answered > PATIENCE) throw error;
    if (complaint !== error.message) warn(`waiting for Slurm: ${(complaint = error.message)}`);
  }

  async function persist<T>(ask: () => Promise<T>, mayPass = (_: Error): boolean => true): Promise<T> {
    for (; ; await pause()) {
      try {
        return await ask();
      } catch (error) {
        if (!mayPass(error as Error)) throw error;
        bearWith(error as Error);
      }
    }
  }

  const earlier = readLayout(folder);
  const layout =
    earlier ?? newLayout(range, tasks, await persist(() => arrayLimit(signal), isNoAnswer), plan.events !== undefined);
  const shards = shardsOf(folder, layout);
  const jobs = new Jobs(folder, shards, options, watch);
  try {
    const areChanged = !isDeepStrictEqual(layout.sbatch ?? options, options);
    if (earlier) await persist(async () => jobs.withdraw(await queuedTasks(signal), areChanged));
    writeLayout(folder, { ...layout, sbatch: options });

    for (; ; await pause()) {
      // The queue is read before the files, so a task that ends in between is not taken for lost.
      const queue = await persist(() => queuedTasks(signal));
      refreshShards(folder);
      jobs.update(queue);
      for (const shard of shards) {
        if (run < shard.from || run >= shard.to || jobs.isLive(shard)) continue;
        for await (const batch of rowsOfShard(shard, run)) {
          yield batch;
          run += sizeOf(batch);
        }
      }
      if (run === range.to) return;
      const open = shards.filter(({ to }) => to > run);
      progress?.(open.reduce((done, shard) => done + Math.max(0, rowsIn(shard) - Math.max(0, run - shard.from)), run));

      jobs.explainWaiting();
      const lost = open.filter((shard, i) => !jobs.isLive(shard) && (i === 0 || rowsIn(shard) < shard.to - shard.from));
      const isBusy = open.some((shard) => jobs.isLive(shard));
      if (isBusy) answered = performance.now();
      const failure = !isBusy && jobs.giveUp(lost);
      if (failure) throw failure;
      await jobs.replenish(lost).catch(bearWith);
    }
  } finally {
    if (run < range.to) await cancelJobs(folder, warn);
  }
}
