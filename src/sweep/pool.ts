// Spreads a range of runs over threads, and hands back their rows in order.
import { EventEmitter, once } from "node:events";
import { Worker } from "node:worker_threads";
import { methods } from "../methods/table.js";
import type { Plan } from "./plan.js";
import { type Batch, bytesOf, sizeOf } from "./store/rows.js";

/** The runs from `from` up to, but without, `to`. */
export interface RunRange {
  readonly from: number;
  readonly to: number;
}

/**
 * A batch aims to take so long, within these numbers of runs. SIMD needs enough of them to fill its lanes, and more would
 * outlive V8's young generation, which doubles the memory.
 */
const SECONDS = 0.25;
const LEAST_ON_SIMD = 16;
const MOST = 128;
/** Events can make a run's share of a batch any size. */
const MOST_BYTES = 2 ** 21;
/** Threads pause when so many bytes wait behind a slow batch. */
const BACKLOG = 2 ** 25;

const threadOptions = {
  // The flags of the process, such as --input-type, do not suit a worker's file.
  execArgv: [],
  resourceLimits: {
    // V8's default costs 40 MB more a thread, and is no faster.
    maxYoungGenerationSizeMb: 12,
    // By default each thread reserves 512 MB of addresses for compiled code, which `ulimit -v` counts.
    codeRangeSizeMb: 64,
  },
};

export async function* rowsOnThreads(
  plan: Plan,
  folder: string,
  range: RunRange,
  workers: number,
  signal?: AbortSignal,
): AsyncGenerator<Batch> {
  const least = methods[plan.options.method].stepper ? LEAST_ON_SIMD : 1;
  const finished = new Map<number, Batch>();
  const news = new EventEmitter();
  const idle: (() => void)[] = [];
  let [next, backlog] = [range.from, 0];
  let failure: Error | undefined;

  function startThread(): Worker {
    const thread = new Worker(new URL("worker.js", import.meta.url), {
      workerData: { plan, folder },
      ...threadOptions,
    });
    let [from, size] = [0, Math.min(least, Math.ceil((range.to - range.from) / workers))];
    const feed = (): void => {
      if (backlog > BACKLOG) return void idle.push(feed);
      from = next;
      next = Math.min(range.to, from + size);
      if (next > from) thread.postMessage({ from, to: next });
    };
    thread.on("message", ({ batch, seconds }: { batch: Batch; seconds: number }) => {
      finished.set(from, batch);
      backlog += bytesOf(batch);
      // Batches shrink towards the end, so that the threads finish together.
      const [wanted, share] = [Math.ceil((size * SECONDS) / seconds), Math.ceil((range.to - next) / (2 * workers))];
      const fitting = Math.floor((size * MOST_BYTES) / bytesOf(batch));
      size = least * Math.ceil(Math.max(1, Math.min(wanted, share, fitting, 4 * size, MOST)) / least);
      feed();
      news.emit("change");
    });
    thread.on("error", (error) => {
      failure ??= error;
      news.emit("change");
    });
    feed();
    return thread;
  }

  const threads: Worker[] = [];
  try {
    while (threads.length < workers && next < range.to) threads.push(startThread());
    for (let run = range.from; run < range.to;) {
      const batch = finished.get(run);
      if (batch) {
        finished.delete(run);
        run += sizeOf(batch);
        backlog -= bytesOf(batch);
        for (const feed of idle.splice(0)) feed();
        yield batch;
      } else if (failure) throw failure;
      else await once(news, "change", { signal });
    }
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}
