// Keeps a task in Slurm's queue for each unfinished shard.
// The queue is asked by name, so the tasks of a submitter that was killed are simply adopted.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../errors.js";
import { counted } from "../../text/words.js";
import type { Watch } from "../options.js";
import { files } from "../store/folder.js";
import { cancelTasks, submit, type Task } from "./commands.js";
import { NFS_DELAY, rowsIn, type Shard } from "./shards.js";
import { canNeverStart, isLive, isNoAnswer, isPending } from "./states.js";

const SUBMISSIONS = 4;
/** Milliseconds. A new job's reason for waiting may be provisional for so long. */
const SETTLING = 3000;
/** A job may still arrive so long after sbatch has timed out. */
const IN_TRANSIT = 10_000;

/** What is known of a shard's tasks. */
interface History {
  /** As the queue last had them. */
  tasks: Task[];
  submissions: number;
  /** The task that is relied on, and the shard's rows when it was last seen waiting. */
  current?: { readonly id: string; readonly rowsWhilePending?: number };
  isCancelled?: boolean;
  /** The shard is not submitted before this time. */
  notBefore: number;
  /** The id of a task that has completed, and whose rows have been given time to show. */
  awaited?: string;
}

export class Jobs {
  private readonly histories: Map<Shard, History>;
  /** When each present reason for waiting was first seen, and those that the user has been told. */
  private reasons = new Map<string, number>();
  private readonly told = new Set<string>();
  private hasJobs = false;

  constructor(
    private readonly folder: string,
    shards: readonly Shard[],
    private readonly options: readonly string[],
    private readonly watch: Watch,
  ) {
    this.histories = new Map(shards.map((shard) => [shard, { tasks: [], submissions: 0, notBefore: 0 }]));
  }

  isLive(shard: Shard): boolean {
    return this.histories.get(shard)!.tasks.some(isLive);
  }

  /** Cancels the waiting tasks of an earlier call: all if its options were others, or else those that cannot start. */
  async withdraw(queue: readonly Task[], all: boolean): Promise<void> {
    const names = new Set([...this.histories.keys()].map(({ job }) => job));
    await cancelTasks(queue.filter((task) => names.has(task.job) && (all ? isPending(task) : canNeverStart(task))));
  }

  /** Takes in the queue as it is now. */
  update(queue: readonly Task[]): void {
    const byShard = new Map<string, Task[]>();
    for (const task of queue)
      byShard.set(`${task.job} ${task.index}`, [...(byShard.get(`${task.job} ${task.index}`) ?? []), task]);
    for (const [shard, history] of this.histories) {
      const { current } = history;
      history.tasks = byShard.get(`${shard.job} ${shard.index}`) ?? [];
      // One that is COMPLETING may be what an earlier Ctrl-C cancelled.
      const active = history.tasks.find((task) => isLive(task) && task.state !== "COMPLETING");
      if (active) history.current = { id: active.id, rowsWhilePending: isPending(active) ? rowsIn(shard) : undefined };
      else if (current) {
        // A task that is cancelled while it waits may leave no record.
        const record = history.tasks.find(({ id }) => id === current.id);
        history.isCancelled ||= record ? record.state === "CANCELLED" : current.rowsWhilePending === rowsIn(shard);
      }
      const last = history.tasks.at(-1);
      if (last?.state === "COMPLETED" && history.awaited !== last.id)
        [history.awaited, history.notBefore] = [last.id, performance.now() + NFS_DELAY];
      this.hasJobs ||= active !== undefined;
    }
  }

  /** Says why tasks wait while none runs. Throws if they would wait for ever. */
  explainWaiting(): void {
    const now = performance.now();
    const live = [...this.histories.values()].flatMap(({ tasks }) => tasks.filter(isLive));
    const pending = live.filter(isPending);
    this.reasons = new Map(pending.map(({ reason }) => [reason, this.reasons.get(reason) ?? now]));
    for (const task of pending) {
      const { reason } = task;
      if (now - this.reasons.get(reason)! < SETTLING) continue;
      if (canNeverStart(task)) {
        throw new InputError(
          `Slurm will never start the jobs, for the reason ${reason}, so they are cancelled. Ask for less, or for another partition, with --sbatch. The sweep then goes on from here.`,
        );
      }
      if (pending.length < live.length || reason === "None" || this.told.has(reason)) continue;
      this.told.add(reason);
      this.watch.note?.(`The jobs are waiting in Slurm's queue, for the reason ${reason}.`);
    }
  }

  /** Why none of these shards is worth waiting for, if none is. */
  giveUp(lost: readonly Shard[]): Error | undefined {
    const histories = lost.map((shard) => this.histories.get(shard)!);
    if (
      histories.some(
        (history) => this.isWorthTrying(history) || (!history.isCancelled && history.notBefore > performance.now()),
      )
    )
      return undefined;
    const cancelled = histories.filter(({ isCancelled }) => isCancelled).length;
    const cause = cancelled
      ? `${cancelled} of ${this.histories.size} shards were cancelled, as by scancel. Their rows are kept.`
      : `${lost.length} of ${this.histories.size} shards did not finish in ${SUBMISSIONS} attempts. The logs in ${files.slurm(this.folder)} say why; if there are none, the nodes cannot write there.`;
    return new Error(`${cause} The same command goes on from here.`);
  }

  /** Submits those of the shards that are due, and cancels any second task of a shard. */
  async replenish(lost: readonly Shard[]): Promise<void> {
    const isDue = (history: History): boolean => this.isWorthTrying(history) && history.notBefore <= performance.now();
    const due = lost.filter((shard) => isDue(this.histories.get(shard)!));
    for (const job of new Set(due.map(({ job }) => job))) await this.submit(due.filter((shard) => shard.job === job));
    const isActive = (task: Task): boolean => isLive(task) && task.state !== "COMPLETING";
    await cancelTasks([...this.histories.values()].flatMap(({ tasks }) => tasks.filter(isActive).slice(1)));
  }

  private isWorthTrying({ isCancelled, submissions }: History): boolean {
    return !isCancelled && submissions < SUBMISSIONS;
  }

  /** The shards are of one job array. */
  private async submit(shards: readonly Shard[]): Promise<void> {
    const { signal, warn } = this.watch;
    const [name, folder] = [shards[0].job, files.slurm(this.folder)];
    const [shell, task] = [join(folder, "task.sh"), fileURLToPath(new URL("task.js", import.meta.url))];
    writeFileSync(shell, '#!/bin/sh\nexec "$@"\n');
    const histories = shards.map((shard) => this.histories.get(shard)!);
    const array = {
      name,
      folder,
      indices: shards.map(({ index }) => index),
      script: [shell, process.execPath, task, this.folder, name],
    };
    const id = await submit(array, this.options).catch((error: Error) => {
      if (isNoAnswer(error)) for (const history of histories) history.notBefore = performance.now() + IN_TRANSIT;
      const isRefusal = !this.hasJobs && !signal?.aborted && !isNoAnswer(error) && !(error instanceof InputError);
      throw isRefusal ? new InputError(`Slurm refused the job: ${error.message}`) : error;
    });
    this.hasJobs = true;
    const again = histories.filter(({ submissions }) => submissions > 0).length;
    if (again > 0) warn(`submitted ${counted(again, "lost shard")} of ${name} again.`);
    for (const [i, history] of histories.entries()) {
      history.submissions++;
      history.current = id ? { id, rowsWhilePending: rowsIn(shards[i]) } : undefined;
    }
    signal?.throwIfAborted();
  }
}
