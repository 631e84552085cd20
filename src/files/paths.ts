import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

/** Linux follows as many. */
const MOST_LINKS = 40;

/** Where a path leads, through any links. The file and its folders need not exist yet. */
export function destinationOf(path: string, links = 0): string {
  const full = resolve(path);
  if (existsSync(full)) return realpathSync(full);
  if (dirname(full) === full) return full;
  const folder = destinationOf(dirname(full), links);
  const here = join(folder, basename(full));
  const isLink = existsSync(join(folder, "/")) && lstatSync(here, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink && links < MOST_LINKS ? destinationOf(resolve(folder, readlinkSync(here)), links + 1) : here;
}

/** Whether two paths lead to one file, or will once it is written. */
export function isSameFile(path: string, other: string | undefined): boolean {
  if (other === undefined) return false;
  if (!existsSync(path) || !existsSync(other)) return destinationOf(path) === destinationOf(other);
  const [a, b] = [path, other].map((name) => statSync(name, { bigint: true }));
  return a.ino === b.ino && a.dev === b.dev;
}

/** Undefined if there is no such file. NFS answers `stat` from its cache, but asks the server when a file is opened. */
export function freshStat(path: string): Stats | undefined {
  let file: number | undefined;
  try {
    return fstatSync((file = openSync(path, "r")));
  } catch (error) {
    if (["ENOENT", "ESTALE"].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    return statSync(path);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export const sizeOfFile = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

/** Why a file or a folder cannot be written, if it cannot. Folders on the way to it need not exist. */
export function obstacleTo(path: string, kind: "file" | "folder"): string | undefined {
  let existing = resolve(path);
  for (; !existsSync(existing); existing = dirname(existing)) {
    // On Windows even a root can be missing.
    if (dirname(existing) === existing) return `there is no drive ${existing}`;
  }
  const [mustBeFile, isFolder] = [kind === "file" && existing === resolve(path), statSync(existing).isDirectory()];
  if (mustBeFile === isFolder) return isFolder ? "it is a folder" : `${existing} is not a folder`;
  try {
    accessSync(existing, constants.W_OK);
  } catch {
    return `${existing} is not writable`;
  }
}
