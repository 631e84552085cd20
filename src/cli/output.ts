// What a command may write over.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { dirname, extname } from "node:path";
import { InputError } from "../errors.js";
import { noteOutput } from "../files/inputs.js";
import { destinationOf, isSameFile, obstacleTo } from "../files/paths.js";
import { encodingOf } from "../text/decode.js";

/** Files that cannot be made again in a moment, and how their text gives them away. */
const precious = {
  "a sweep's rows": /^[^\n]*,status,event,t(,|\n)/,
  "a sweep's events": /^run,event,t,/,
  "a checkpoint": /^\{\s*"format": ?"precess checkpoint"/,
  // No result has these keys with such values: a variable of that name has numbers.
  "a model":
    /^(?!\s*<)[^]*?["'\s{,]((hamiltonian|lagrangian)["']?\s*:\s*["']|(coordinates|variables)["']?\s*:\s*\[\s*["'])/,
};
export type Precious = keyof typeof precious;

/** Enough for the keys of a large model, and for the header of a wide table. */
const HEAD_BYTES = 2 ** 22;

function headOf(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return "";
  const [file, buffer] = [openSync(path, "r"), Buffer.alloc(HEAD_BYTES)];
  try {
    const bytes = buffer.subarray(0, readSync(file, buffer));
    return new TextDecoder(encodingOf(bytes)).decode(bytes);
  } finally {
    closeSync(file);
  }
}

function lossAt(path: string, own?: Precious): string | undefined {
  if (/\.csv\.sweep$/i.test(dirname(destinationOf(path)))) return "that folder belongs to a sweep";
  const head = headOf(path);
  const [kind] = Object.entries(precious).find(([, pattern]) => pattern.test(head)) ?? [];
  return kind && kind !== own ? `it holds ${kind}, which would be lost` : undefined;
}

interface Use {
  /** By default --out. */
  readonly flag?: string;
  /** What the command continues rather than replaces. */
  readonly continues?: Precious;
}

/** Refuses a file that cannot be written or should not be replaced. Call it before any work. It changes nothing. */
export function checkWritable(path: string, model?: string, { flag = "--out", continues }: Use = {}): void {
  if (path === "") throw new InputError(`${flag} is empty. Name a file.`);
  const isModel = model !== undefined && /[./\\]/.test(model) && isSameFile(path, model);
  const cause = isModel ? "it is the model's own file" : (obstacleTo(path, "file") ?? lossAt(path, continues));
  if (cause) throw new InputError(`cannot write ${path}: ${cause}. Choose another ${flag}.`);
  noteOutput(path, flag);
}

/** The extension of an output, if it is among the given ones and `checkWritable` passes. */
export function checkOutput<E extends string>(
  path: string,
  extensions: readonly E[],
  model?: string,
  use: Use = {},
): E {
  const extension = extensions.find((known) => known === extname(path).toLowerCase());
  if (!extension)
    throw new InputError(`${use.flag ?? "--out"} ${path}: the name must end in ${extensions.join(" or ")}.`);
  checkWritable(path, model, use);
  return extension;
}
