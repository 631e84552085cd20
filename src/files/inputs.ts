// The files that this process reads and those that it will replace. No file may be both, in whichever order they come.
import { InputError } from "../errors.js";
import { isSameFile } from "./paths.js";

const inputs = new Set<string>();
/** The flag that names each path. */
const outputs = new Map<string, string>();

function refuse(path: string, flag: string, cause: string): never {
  throw new InputError(`cannot write ${path}: ${cause}. Choose another ${flag}.`);
}

const IS_INPUT = "the model or this command reads it";

export function noteInput(path: string): void {
  for (const [output, flag] of outputs) if (isSameFile(path, output)) refuse(output, flag, IS_INPUT);
  inputs.add(path);
}

export function noteOutput(path: string, flag: string): void {
  for (const input of inputs) if (isSameFile(path, input)) refuse(path, flag, IS_INPUT);
  for (const [output, other] of outputs)
    if (other !== flag && isSameFile(path, output)) refuse(path, flag, `it is the file of ${other} too`);
  outputs.set(path, flag);
}
