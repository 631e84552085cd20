import { existsSync, realpathSync, watch } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../errors.js";
import { complain } from "../print.js";

/** Milliseconds. An editor's save is often several events. */
const SETTLE = 60;

/**
 * Builds now, and again after each change to a script, JSON file or table beside the models, one build at a time.
 * It watches folders, as many editors save by replacing the file.
 */
export async function watchModels(
  files: readonly string[],
  fallback: string,
  build: () => Promise<unknown>,
): Promise<void> {
  const targets = files.filter((file) => existsSync(file)).map((file) => realpathSync(file));
  const folders = files.length > 0 ? [...files, ...targets].map(dirname) : [fallback];
  const absent = folders.find((folder) => !existsSync(folder));
  if (absent)
    throw new InputError(`there is no folder ${absent}. Name a model, as in: precess codegen model.ts --watch`);

  let queue: Promise<unknown> = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const rebuild = (): Promise<unknown> => (queue = queue.then(build).catch(complain));
  for (const folder of new Set(folders.map((folder) => realpathSync(folder)))) {
    watch(folder, (_, name) => {
      if (name && !/\.([cm]?[tj]s|jsonc?|[ct]sv|txt|dat)$/i.test(name)) return;
      clearTimeout(timer);
      timer = setTimeout(rebuild, SETTLE);
    });
  }
  await rebuild();
  console.error("Watching for changes. Ctrl-C stops.");
}
