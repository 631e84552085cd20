import { extname } from "node:path";
import { InputError } from "../errors.js";
import { isSameFile, obstacleTo } from "../files/paths.js";

/**
 * The extension of `--out`, if it is among the given ones, the file can be written and it is not the command's
 * `model`. Call it before any work. It changes nothing.
 */
export function checkOutput<E extends string>(path: string, extensions: readonly E[], model?: string): E {
  const extension = extensions.find((known) => known === extname(path).toLowerCase());
  if (!extension) throw new InputError(`--out ${path}: the name must end in ${extensions.join(" or ")}.`);
  const cause = isSameFile(path, model) ? "it is the model's own file" : obstacleTo(path, "file");
  if (cause) throw new InputError(`cannot write ${path}: ${cause}. Choose another --out.`);
  return extension;
}
