// FILE.csv.sweep, the folder beside the results. docs/sweeps.md describes its format.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { replaceFile } from "../../files/write.js";

export const folderOf = (out: string): string => `${out}.sweep`;

export const files = {
  plan: (folder: string) => join(folder, "plan.json"),
  checksums: (folder: string) => join(folder, "marks"),
  eventChecksums: (folder: string) => join(folder, "event-checksums"),
  table: (folder: string) => join(folder, "table"),
  slurm: (folder: string) => join(folder, "slurm"),
};

/** Undefined if the file is missing or is not JSON. */
export function readJson<T>(path: string): T | undefined {
  try {
    return existsSync(path) ? (JSON.parse(readFileSync(path, "utf8")) ?? undefined) : undefined;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
}

/** All or nothing. */
export function writeJson(path: string, value: object): void {
  replaceFile(path, `${JSON.stringify(value, null, 2)}\n`);
}
