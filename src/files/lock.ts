// One process at a time writes a set of files, also across machines. Each leaves a file with its name and then looks for others,
// so two cannot both win. The owner keeps writing to its file, and that of a dead process is swept away.
import { randomUUID } from "node:crypto";
import { existsSync, readdirSync, rmSync, writeFile, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../errors.js";
import { freshStat } from "./paths.js";
import { isRunning } from "./processes.js";

/** Milliseconds. */
const HEARTBEAT = 5000;
const STALE = 60_000;

export interface Lock {
  /** Throws if the lock was taken over, as it may be while a process is suspended. */
  readonly check: () => void;
  readonly release: () => void;
}

/** By the clock of the file system, which stamps every write. The clocks of two machines are never compared. */
const touched = (path: string): number => freshStat(path)?.mtimeMs ?? 0;

/** Another live process that has a file beside `own`. */
function rival(folder: string, prefix: string, own: string): string | undefined {
  for (const name of readdirSync(folder)) {
    const [, pid, host] = /^lock-\w+-(\d+)@(.*)$/.exec(name.slice(prefix.length)) ?? [];
    if (!pid || !name.startsWith(prefix) || name === basename(own)) continue;
    const path = join(folder, name);
    const age = touched(own) - touched(path);
    // In a container that was restarted, the dead owner may have had this process's number.
    const isDead = Number(pid) === process.pid ? age > performance.now() : !isRunning(Number(pid));
    const isStale = age > STALE || (host === encodeURIComponent(hostname()) && isDead);
    if (!isStale) return `process ${pid} on ${host}`;
    rmSync(path, { force: true });
  }
}

/** `what` and `who` name the guarded file and its writer in messages. Locks with different prefixes share a folder. */
export async function lock(folder: string, what: string, who = "sweep", prefix = ""): Promise<Lock> {
  const own = join(
    folder,
    `${prefix}lock-${randomUUID().slice(0, 8)}-${process.pid}@${encodeURIComponent(hostname())}`,
  );
  for (let attempt = 1; ; attempt++) {
    writeFileSync(own, "");
    const other = rival(folder, prefix, own);
    if (!other) break;
    rmSync(own);
    if (attempt === 4)
      throw new InputError(`another ${who} is writing ${what}: ${other}. If that has died, try again in a minute.`);
    await sleep(100 * Math.random());
  }
  const heartbeat = setInterval(() => writeFile(own, "\n", { flag: "r+", flush: true }, () => {}), HEARTBEAT).unref();
  return {
    check: () => {
      if (!existsSync(own)) throw new Error(`another ${who} has taken over ${what}, or ${folder} was deleted.`);
    },
    release: () => {
      clearInterval(heartbeat);
      rmSync(own, { force: true });
    },
  };
}
