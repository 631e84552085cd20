// Brings a model's folder up to date, touching only the files that the compiler wrote.
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { InputError } from "../../src/errors.js";
import { draftOf, removeDeadDrafts } from "../../src/files/drafts.js";
import { BANNER } from "./files.js";

/** The names of the files in which a folder differs from what its model generates. */
export interface Differences {
  readonly missing: string[];
  readonly stale: string[];
  /** Part of the last output, but not of this one. */
  readonly leftover: string[];
  /** With the banner, but part of neither. Somebody may have copied them, so they are never removed. */
  readonly strays: string[];
}

const INDEX = "index.ts";

const entryAt = (path: string): ReturnType<typeof lstatSync> => lstatSync(path, { throwIfNoEntry: false });

/** The text of a generated file, without what a checkout on Windows adds. Undefined for anything else. */
export function generatedText(path: string): string | undefined {
  if (!existsSync(path) || !entryAt(path)?.isFile()) return undefined;
  const text = readFileSync(path, "utf8").replace(/^\uFEFF|\r(?=\n)/g, "");
  return text.startsWith(BANNER) ? text : undefined;
}

/** Changes nothing. Throws InputError if somebody else's file is in the way. */
export function compareFolder(folder: string, files: ReadonlyMap<string, string>): Differences {
  const present = existsSync(folder) ? readdirSync(folder).filter((name) => /(?<!\.d)\.ts$/.test(name)) : [];
  const own = new Map(present.map((name) => [name, generatedText(join(folder, name))]));
  const foreign = [...files.keys()].find((name) => !own.get(name) && entryAt(join(folder, name)));
  if (foreign) {
    throw new InputError(
      `${join(folder, foreign)} is in the way, and precess did not write it. Move it, or choose another --out.`,
    );
  }
  const unwanted = present.filter((name) => own.get(name) && !files.has(name));
  const wasImported = (name: string): boolean => Boolean(own.get(INDEX)?.includes(`"./${name.slice(0, -3)}.js"`));
  return {
    missing: [...files.keys()].filter((name) => !own.has(name)),
    stale: [...files.keys()].filter((name) => own.has(name) && own.get(name) !== files.get(name)),
    leftover: unwanted.filter(wasImported),
    strays: unwanted.filter((name) => !wasImported(name)),
  };
}

/** If one rename fails, those before it are undone. */
function renameAll(moves: readonly (readonly [from: string, to: string])[]): void {
  let done = 0;
  try {
    for (; done < moves.length; done++) renameSync(...moves[done]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) renameSync(to, from);
    throw error;
  }
}

/**
 * Every new text is on disk before any replaces an old one, so a full disk leaves the last output whole. Several files
 * cannot change at once, so the index is away while they do: a kill in that instant leaves no mix that would run.
 */
export function updateFolder(folder: string, files: ReadonlyMap<string, string>, differences: Differences): void {
  const { missing, stale, leftover } = differences;
  const changed = [...missing, ...stale];
  const at = (name: string): string => join(folder, name);
  const [fresh, old] = ["", ".old"].map((ending) => (name: string) => draftOf(at(name + ending)));
  const going = [...new Set([INDEX, ...stale, ...leftover])].filter((name) => !missing.includes(name));
  const coming = [...changed.filter((name) => name !== INDEX), INDEX];
  const isNew = mkdirSync(folder, { recursive: true }) !== undefined;
  try {
    for (const name of changed) writeFileSync(fresh(name), files.get(name)!, { flush: true });
    renameAll([
      ...going.map((name) => [at(name), old(name)] as const),
      ...coming.map((name) => [(changed.includes(name) ? fresh : old)(name), at(name)] as const),
    ]);
  } finally {
    removeDeadDrafts(folder);
    if (isNew && readdirSync(folder).length === 0) rmdirSync(folder);
  }
}
