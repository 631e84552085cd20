// Whole files, written so that a full disk, a kill or a crash leaves the old one or the new.
import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { draftOf, removeDeadDrafts } from "./drafts.js";
import { interruptible } from "./interrupt.js";
import { destinationOf } from "./paths.js";

type Content = string | Iterable<string>;

/** Whether a draft can take the place of a path. It cannot of a pipe or a device, or in a folder that is read-only. */
export function isReplaceable(path: string): boolean {
  try {
    accessSync(dirname(path), constants.W_OK);
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? true;
  } catch {
    return false;
  }
}

function write(path: string, content: Content, flush: boolean): void {
  const file = openSync(path, "w");
  try {
    for (const chunk of typeof content === "string" ? [content] : content) writeFileSync(file, chunk);
    if (flush) fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** Replaces a file all at once. A link to it stays a link, and its permissions are kept. */
export function replaceFile(path: string, content: Content): void {
  const target = destinationOf(path);
  if (!isReplaceable(target)) return write(path, content, false);
  const [draft, old] = [draftOf(target), statSync(target, { throwIfNoEntry: false })];
  try {
    write(draft, content, true);
    if (old) chmodSync(draft, old.mode);
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

export const isOutOfRoom = (error: unknown): boolean =>
  ["ENOSPC", "EDQUOT", "EFBIG"].includes((error as NodeJS.ErrnoException).code!);

/** The system's message for a failed write does not name the file. `sequel` says what is left, or what to do. */
export function writeFailure(path: string, cause: unknown, sequel: string): Error {
  const what = isOutOfRoom(cause) ? "no room for" : "cannot write";
  return new Error(`${what} ${path} (${(cause as Error).message}). ${sequel}`, { cause });
}

/** Writes a text, or `json(value)`, and makes the folder if need be. */
export async function saveOutput(path: string, content: Content): Promise<void> {
  await interruptible(() => {
    try {
      const target = destinationOf(path);
      mkdirSync(dirname(target), { recursive: true });
      if (isReplaceable(target)) removeDeadDrafts(dirname(target), target);
      replaceFile(path, content);
    } catch (error) {
      throw writeFailure(path, error, "Any earlier file is kept.");
    }
  });
}
