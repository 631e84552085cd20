import { lstatSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { replaceFile } from "../files/write.js";
import type { Site } from "./site.js";

/** The first line of every exported file, by which a later export knows its own. It must never change. */
const markOf = (name: string): string => (name.endsWith(".html") ? "<!-- precess lab -->" : "/* precess lab */");

function isForeign(path: string): boolean {
  const found = lstatSync(path, { throwIfNoEntry: false });
  return found !== undefined && !(found.isFile() && readFileSync(path, "utf8").startsWith(markOf(path)));
}

/** Writes the site into a folder, or nothing at all if that would replace a file that is not the lab's. */
export function exportSite(site: Site, folder: string): void {
  try {
    const foreign = [...site.keys()].map((name) => join(folder, name)).find(isForeign);
    if (foreign) throw new Error(`${foreign} is already there, and is not a file of the lab`);
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of site) replaceFile(join(folder, name), `${markOf(name)}\n${text}`);
  } catch (error) {
    throw new InputError(`cannot export the lab: ${(error as Error).message}. Give --out another folder.`);
  }
}
