// MODEL on the command line: a built-in name, or a file.
import { existsSync, readdirSync } from "node:fs";
import type { Problem } from "../../codegen/language/problem.js";
import { InputError } from "../errors.js";
import { unknownName } from "../suggest.js";
import type { System } from "../system.js";
import { warn } from "./print.js";

const generated = new URL("../../generated/", import.meta.url);

export const builtInNames = (): string[] => (existsSync(generated) ? readdirSync(generated).sort() : []);

/** The help text of a command's MODEL argument. */
export const aboutModel = (): string => `a model's file (.ts, .js, .json), or one of: ${builtInNames().join(", ")}`;

const isFile = (model: string): boolean => /[./\\]/.test(model);

async function builtIn(name: string): Promise<System> {
  const names = builtInNames();
  if (!names.includes(name)) {
    throw new InputError(`${unknownName("model", name, names)} Or give a model's file, such as ${name}.ts.`);
  }
  return ((await import(new URL(`${name}/index.js`, generated).href)) as { default: System }).default;
}

/** The model's expression graph. This loads the compiler. */
export async function loadProblem(model: string): Promise<Problem> {
  const data = isFile(model)
    ? await (await import("../../codegen/language/file.js")).loadModel(model, warn)
    : (await builtIn(model)).model;
  const problem = (await import("../../codegen/language/read.js")).readModel(data, model);
  (await import("../../codegen/emit/kernels.js")).checkBrackets(problem);
  return problem;
}

/** A built-in system is generated code. A file is compiled in memory. */
export async function loadSystem(model: string): Promise<System> {
  if (!isFile(model)) return builtIn(model);
  const problem = await loadProblem(model);
  return (await import("../../codegen/emit/memory.js")).systemInMemory(problem);
}
