// Who does the runs that are left: Slurm, or this machine's threads.
import { availableCores } from "./cores.js";
import type { SweepOptions, Watch } from "./options.js";
import { type Plan, runsOf } from "./plan.js";
import { rowsOnThreads } from "./pool.js";
import { rowsOnSlurm } from "./slurm/cluster.js";
import { cancelJobs, readLayout, removeShards, rowsIn, rowsOfShard, shardsOf } from "./slurm/shards.js";
import { type Batch, sizeOf } from "./store/rows.js";

const TASKS = 16;

/** The rows of the runs from `run` on, in order. */
export async function* remainingRows(
  plan: Plan,
  folder: string,
  run: number,
  { workers, slurm }: SweepOptions,
  watch: Watch,
): AsyncGenerator<Batch> {
  const end = runsOf(plan);
  if (run === end) return;
  const earlier = readLayout(folder);
  const tasks = Math.min(workers ?? TASKS, end - run);
  // Earlier shards are kept for their rows, or for the jobs that may be waiting to fill them.
  const fits = earlier && earlier.from <= run && (earlier.shards === tasks || shardsOf(folder, earlier).some(rowsIn));
  if (!slurm || !fits) await cancelJobs(folder, watch.warn);
  if (!fits) removeShards(folder);
  if (slurm) return yield* rowsOnSlurm(plan, folder, { from: run, to: end }, tasks, slurm === true ? [] : slurm, watch);

  // What was begun on Slurm can be finished here, with the rows that its shards hold.
  for (const shard of fits ? shardsOf(folder, earlier) : [undefined]) {
    for await (const batch of shard ? rowsOfShard(shard, run) : []) {
      yield batch;
      run += sizeOf(batch);
    }
    const to = Math.max(run, shard?.to ?? end);
    yield* rowsOnThreads(plan, folder, { from: run, to }, workers ?? availableCores(), watch.signal);
    run = to;
  }
}
