// How the analyses hand over a result: as text or JSON, and with --out as a file too.
import type { Command } from "commander";
import { printValue } from "../arrays/words.js";
import { saveOutput } from "../files/write.js";
import { brief } from "../run/result.js";
import { json } from "../text/json.js";
import { checkOutput } from "./output.js";
import { printJson, warn } from "./print.js";
import { commandLine } from "./shell.js";

export interface AnswerFlags {
  readonly json?: boolean;
  readonly out?: string;
}

interface Answer {
  readonly result: { readonly warnings: readonly string[] };
  readonly text: string;
  readonly html: (command: string) => Promise<string>;
}

export function addAnswerFlags(command: Command): Command {
  return command
    .option("--json", "print the result as JSON")
    .option("--out <file>", "also save the result (.json) or a picture of it (.html)");
}

/** Checks --out before any work, and returns what gives the answer after it. */
export function prepareAnswer(model: string, flags: AnswerFlags): (answer: Answer) => Promise<void> {
  const { out } = flags;
  const format = out === undefined ? undefined : checkOutput(out, [".json", ".html"], model);
  return async ({ result, text, html }) => {
    result.warnings.forEach((warning) => warn(warning));
    if (flags.json) await printJson(result);
    else console.log(text);
    if (out === undefined) return;
    await saveOutput(out, format === ".json" ? json(result) : await html(commandLine()));
    console.error(`wrote ${out}`);
  };
}

/** A state's variables that are not 0. */
export function printState(state: Readonly<Record<string, number>>, digits: number): string {
  const entries = Object.entries(state);
  const shown = entries
    .filter(([, value]) => [value].flat(2).some((x) => x !== 0))
    .map(([name, value]) => `${name} = ${printValue(value, (x) => brief(x, digits))}`);
  if (shown.length < entries.length) shown.push(shown.length > 0 ? "the rest 0" : "every variable 0");
  return shown.join(", ");
}
