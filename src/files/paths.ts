import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";

/** Whether two paths lead to one file that exists. */
export function isSameFile(...paths: [string, string | undefined]): boolean {
  const [a, b] = paths.map((path) => (path && existsSync(path) ? statSync(path) : undefined));
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}

/** Why a file or a folder cannot be written, if it cannot. Folders on the way to it need not exist. */
export function obstacleTo(path: string, kind: "file" | "folder"): string | undefined {
  let existing = resolve(path);
  while (!existsSync(existing)) existing = dirname(existing);
  const [mustBeFile, isFolder] = [kind === "file" && existing === resolve(path), statSync(existing).isDirectory()];
  if (mustBeFile === isFolder) return isFolder ? "it is a folder" : `${existing} is not a folder`;
  try {
    accessSync(existing, constants.W_OK);
  } catch {
    return `${existing} is not writable`;
  }
}
