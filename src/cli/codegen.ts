import type { Command } from "commander";
import { InputError } from "../errors.js";
import { examples } from "./help.js";
import { builtInNames } from "./load.js";

interface Flags {
  readonly out: string;
  readonly check?: boolean;
  readonly watch?: boolean;
}

async function codegen(files: readonly string[], { out, check, watch }: Flags): Promise<void> {
  if (check && watch) throw new InputError("--check and --watch do not go together. Leave one out.");
  if (out === "") throw new InputError("--out is empty. Name a folder, such as generated.");
  const builtIn = files.find((file) => builtInNames().includes(file));
  if (builtIn)
    throw new InputError(
      `${builtIn} is built in, and needs no codegen: import { solve } from "precess/models/${builtIn}".`,
    );
  const { Generator, MODELS } = await import("./codegen/generator.js");
  const generator = new Generator(files, out);
  if (!watch) {
    process.exitCode = await generator.run(check ? "check" : "write");
    return;
  }
  const { watchModels } = await import("./codegen/watch.js");
  await watchModels(files, MODELS, () => generator.run("write"));
}

export function registerCodegen(program: Command): void {
  program
    .command("codegen")
    .description("write a typed solver for each model")
    .argument("[files...]", "the models' files (default: all in codegen/models)")
    .option("--out <folder>", "each model gets a folder in here", "generated")
    .option("--check", "write nothing, and exit 1 if the output is not up to date")
    .option("--watch", "write again whenever a model is saved")
    .addHelpText("after", examples("precess codegen model.ts --out generated", "precess codegen model.ts --check"))
    .action(codegen);
}
