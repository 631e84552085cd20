// How the runs are shared out among the tasks of job arrays. Each shard is a file of rows in the shared folder.
import { randomBytes } from "node:crypto";
import { mkdirSync, opendirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { freshStat } from "../../files/paths.js";
import type { RunRange } from "../pool.js";
import { files, readJson, writeJson } from "../store/folder.js";
import { type Batch, CHECKSUM_BYTES, readRows, type RowPaths, sizeOf, splitBatch } from "../store/rows.js";
import { cancel } from "./commands.js";

export interface Layout extends RunRange {
  /** Starts the name of each job, by which a later call finds it. */
  readonly name: string;
  readonly shards: number;
  /** The most tasks in an array. */
  readonly limit: number;
  /** Whether the shards keep events too. */
  readonly events?: boolean;
  /** The user's options for the tasks that are waiting. */
  readonly sbatch?: readonly string[];
}

export interface Shard extends RunRange {
  readonly job: string;
  /** In its job array. */
  readonly index: number;
  readonly paths: RowPaths;
}

const layoutPath = (folder: string): string => join(files.slurm(folder), "layout.json");

export const readLayout = (folder: string): Layout | undefined => readJson(layoutPath(folder));

export function newLayout(range: RunRange, shards: number, limit: number, events: boolean): Layout {
  return { name: `precess-${randomBytes(6).toString("hex")}`, ...range, shards, limit, events };
}

export function writeLayout(folder: string, layout: Layout): void {
  mkdirSync(files.slurm(folder), { recursive: true });
  writeJson(layoutPath(folder), layout);
}

/** Milliseconds for which NFS may hide another machine's change: nfs(5) caches attributes for up to a minute. */
export const NFS_DELAY = 70_000;

/** Opening a folder makes NFS look at it again, and forget that a file was missing. */
export function refreshShards(folder: string): void {
  opendirSync(files.slurm(folder)).closeSync();
}

export function shardsOf(folder: string, { name, from, to, shards, limit, events }: Layout): Shard[] {
  const edge = (i: number): number => from + Math.floor(((to - from) * i) / shards);
  return Array.from({ length: shards }, (_, i) => {
    const [job, index] = [`${name}-${Math.floor(i / limit)}`, i % limit];
    const stem = join(files.slurm(folder), `${job}_${index}`);
    return {
      from: edge(i),
      to: edge(i + 1),
      job,
      index,
      paths: {
        text: `${stem}.csv`,
        checksums: `${stem}.marks`,
        events: events ? { text: `${stem}.events`, checksums: `${stem}.event-checksums` } : undefined,
      },
    };
  });
}

/** Cheap, and at most one batch too high. */
export function rowsIn({ paths }: Shard): number {
  return Math.floor((freshStat(paths.checksums)?.size ?? 0) / CHECKSUM_BYTES);
}

/** The rows that a shard has, from the sweep's run number `first` on. */
export async function* rowsOfShard(shard: Shard, first: number): AsyncGenerator<Batch> {
  let run = shard.from;
  for await (const batch of readRows(shard.paths)) {
    if (run + sizeOf(batch) > first) yield splitBatch(batch, Math.max(0, first - run))[1];
    run += sizeOf(batch);
  }
}

/** Cancels the jobs of a folder's sweep, if it has any. */
export async function cancelJobs(folder: string, warn: (text: string) => void): Promise<void> {
  const layout = readLayout(folder);
  const jobs = [...new Set(layout ? shardsOf(folder, layout).map(({ job }) => job) : [])];
  try {
    for (const job of jobs) await cancel(job);
  } catch (error) {
    warn(`could not cancel the Slurm jobs whose names start with ${layout!.name}: ${(error as Error).message}`);
  }
}

export function removeShards(folder: string): void {
  try {
    rmSync(files.slurm(folder), { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    // NFS keeps a deleted file under another name while a task has it open. Without the layout that is only litter.
    if (readLayout(folder)) throw error;
  }
}
