import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { createJiti } from "jiti";
import { InputError } from "../../src/errors.js";
import { noteInput } from "../../src/files/inputs.js";
import { decodeText } from "../../src/text/decode.js";
import * as codegen from "../index.js";

/** Runs a module afresh, with all that it imports, and writes no cache. It adds those files to `imported`. */
async function evaluate(text: string, filename: string, imported: Set<string>): Promise<unknown> {
  const uncached = { fsCache: false, moduleCache: false, tryNative: false };
  const plain = createJiti(filename, uncached);
  const jiti = createJiti(filename, {
    ...uncached,
    virtualModules: { "precess/codegen": codegen },
    // By itself, jiti takes every imported file for UTF-8.
    transform: (file) => {
      imported.add(file.filename!);
      const source = file.filename === filename ? text : decodeText(readFileSync(file.filename!), file.filename!);
      return { code: plain.transform({ ...file, source }) };
    },
  });
  // Imported JSON and CommonJS go through Node, which would keep them.
  const { cache } = createRequire(filename);
  const before = new Set(Object.keys(cache));
  try {
    return jiti.evalModule(text, { filename, forceTranspile: true });
  } catch (error) {
    // Only a top-level await needs this way, on which Node imports ES modules itself, once for all time.
    if (!(error instanceof Error && error.name === "SyntaxError" && /\bawait\b/.test(error.message + text)))
      throw error;
    return await jiti.evalModule(text, { filename, forceTranspile: true, async: true });
  } finally {
    for (const file of Object.keys(cache).filter((name) => !before.has(name))) {
      imported.add(file);
      if (!file.includes("node_modules")) delete cache[file];
    }
  }
}

/** The default export of a TypeScript or JavaScript model. This runs the file's code. */
export async function runScript(text: string, path: string): Promise<unknown> {
  let exported: { default?: unknown } | undefined;
  const imported = new Set<string>();
  try {
    // jiti knows a language only by an extension in lower case.
    const filename = resolve(path).replace(/\.\w+$/, (extension) => extension.toLowerCase());
    exported = (await evaluate(text, filename, imported)) as typeof exported;
    // Without a default export, jiti gives all the exports in its place: the model itself, in CommonJS.
    const model: unknown = await exported?.default;
    const isWrapper = Object.hasOwn(Object(model), "default");
    if (exported && !isWrapper && ["default", "hamiltonian"].some((key) => Object.hasOwn(exported!, key))) return model;
  } catch (error) {
    const message = (error instanceof Error ? error.message : String(error)).split("\nRequire stack")[0];
    throw new InputError(`${path}: ${message.replace(/\s*\n\s*(?=\S+:\d+:\d+$)/, " At ")}`, { cause: error });
  } finally {
    imported.forEach(noteInput);
  }
  throw new InputError(`${path} has no default export. End it with: export default defineModel({ … });`);
}
