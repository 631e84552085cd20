// A task of a job array: `node task.js FOLDER JOB` fills its shard, from wherever an earlier attempt ended.
import { setTimeout as sleep } from "node:timers/promises";
import type { Plan } from "../plan.js";
import { rowsOnThreads } from "../pool.js";
import { files, readJson } from "../store/folder.js";
import { readRows, RowWriter } from "../store/rows.js";
import { NFS_DELAY, readLayout, type Shard, shardsOf } from "./shards.js";

const [folder, name] = process.argv.slice(2);
const { SLURM_ARRAY_TASK_ID, SLURM_CPUS_ON_NODE = "1" } = process.env;

/** The node may not see the submitter's files at once. */
async function findShard(): Promise<[Plan, Shard]> {
  for (; performance.now() < NFS_DELAY; await sleep(1000)) {
    const layout = readLayout(folder);
    const shard =
      layout && shardsOf(folder, layout).find(({ job, index }) => job === name && `${index}` === SLURM_ARRAY_TASK_ID);
    const plan = readJson<Plan>(files.plan(folder));
    if (plan && shard) return [plan, shard];
  }
  throw new Error(`${folder} does not hold this job's sweep. Do all nodes share that folder?`);
}

try {
  const [plan, shard] = await findShard();
  const writer = new RowWriter(shard.paths);
  for await (const batch of readRows(shard.paths)) writer.pass(batch);
  const range = { from: shard.from + writer.rows, to: shard.to };
  for await (const batch of rowsOnThreads(plan, folder, range, Number(SLURM_CPUS_ON_NODE))) writer.append(batch);
  writer.close();
} catch (error) {
  console.error(`error: ${(error as Error).message}`);
  process.exitCode = 1;
}
