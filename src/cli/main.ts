#!/usr/bin/env node
// The command line. Each command is a file that imports its heavy parts only when it runs.
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { InputError } from "../errors.js";
import { registerCodegen } from "./codegen.js";
import { registerCompare } from "./compare.js";
import { examples } from "./help.js";
import { withFix } from "./hints.js";
import { registerInspect } from "./inspect.js";
import { registerLab } from "./lab.js";
import { loadFormulasFor } from "./numbers.js";
import { registerLyapunov } from "./lyapunov.js";
import { registerOrbit } from "./orbit.js";
import { registerPaper } from "./paper.js";
import { complain } from "./print.js";
import { honourNohup } from "./signals.js";
import { registerSensitivity } from "./sensitivity.js";
import { registerSimulate } from "./simulate.js";
import { registerStability } from "./stability.js";
import { registerSweep } from "./sweep.js";
import { registerTune } from "./tune.js";

const { version, description } = createRequire(import.meta.url)("precess/package.json") as Record<string, string>;

const program: Command = new Command("precess")
  .description(`${description}.`)
  .version(version)
  .exitOverride()
  .hook("preSubcommand", (_, command) => loadFormulasFor(command, program.args))
  .configureOutput({ outputError: (message, write) => write(withFix(program, message)) })
  .addHelpText(
    "after",
    examples(
      "precess simulate levitron --until 100",
      "precess inspect model.ts",
      "precess codegen model.ts --out generated",
    ),
  );

registerCodegen(program);
registerInspect(program);
registerSimulate(program);
registerCompare(program);
registerPaper(program);
registerStability(program);
registerOrbit(program);
registerLyapunov(program);
registerSensitivity(program);
registerSweep(program);
registerTune(program);
registerLab(program);

/** 0 done, 1 the run failed, 2 wrong input. */
function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  complain(error);
  return error instanceof InputError ? 2 : 1;
}

honourNohup();
// A reader such as `head` may leave before the end. The work goes on, so that the files and the exit code are right.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.exit(exitCodeFor(error));
});
process.stderr.on("error", () => {});
process.on("uncaughtException", (error) => process.exit(exitCodeFor(error)));

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
