// A draft is a hidden file beside the one that it will replace, named for the process that owns it.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isRunning } from "./processes.js";

/** Short enough for any name that a file system takes. */
const stemOf = (path: string): string => [...basename(path)].slice(-50).join("");

export const draftOf = (path: string): string => join(dirname(path), `.${stemOf(path)}.precess-${process.pid}.tmp`);

/** Removes the drafts of processes that were killed: those for one file, or else all in the folder. */
export function removeDeadDrafts(folder: string, file?: string): void {
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const [, stem, pid] = /^\.(.*)\.precess-(\d+)\.tmp$/s.exec(name) ?? [];
    const isDead = pid && (Number(pid) === process.pid || !isRunning(Number(pid)));
    if (isDead && (!file || stem === stemOf(file))) rmSync(join(folder, name), { force: true });
  }
}
