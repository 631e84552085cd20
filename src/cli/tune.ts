import type { Command } from "commander";
import { saveOutput } from "../files/write.js";
import { readToy, type ToyText } from "../levitron/tune/toy.js";
import { table } from "../text/table.js";
import { examples } from "./help.js";
import { parseNumber } from "./numbers.js";
import { checkOutput } from "./output.js";
import { printJson, warn } from "./print.js";
import { commandLine } from "./shell.js";

interface Flags extends ToyText {
  readonly out?: string;
  readonly json?: boolean;
}

/** The JSON of a toy that does not fly. */
const nothing = Object.fromEntries(
  ["aim", "height", "mass", "spin", "slope", "temperature", "flightTime", "parameters"].map((key) => [key, null]),
);

/** A number may be a constant formula, as in any flag. A builder may also write a decimal comma. */
const constant = (flag: string) => (text: string) => `${parseNumber(text.replace(/^([^(,]*),/, "$1."), flag)}`;

async function run({ out, json, ...text }: Flags): Promise<void> {
  const toy = readToy(text);
  if (out !== undefined) checkOutput(out, [".html"]);
  const { tune } = await import("../levitron/tune/tune.js");
  const { factsOf, tuningPage } = await import("../levitron/tune/summary.js");
  const answer = tune(toy);
  const { tuning, warnings } = answer;
  if (json) await printJson({ ...(tuning ?? nothing), region: undefined, warnings });
  else console.log(tuning ? table(factsOf(tuning)) : warnings[0]);
  if (tuning || json) warnings.forEach(warn);
  if (out === undefined) return;
  const { toHtml } = await import("../report/html.js");
  await saveOutput(out, toHtml(tuningPage(answer, commandLine())));
  console.error(`wrote ${out}`);
}

export function registerTune(program: Command): void {
  const material = "ferrite (the default), neodymium, or a remanence in tesla";
  program
    .command("tune")
    .description("find the weight, height and spin at which your own Levitron flies")
    .option("--base <size>", "the base magnet's outer diameter, hole and thickness in mm, such as 100x45x20")
    .option("--top <size>", "the same for the top's magnet, such as 28x10x5")
    .option("--base-material <name>", material)
    .option("--top-material <name>", "the same for the top")
    .option("--square", "the base is a square with a round hole, and its first size is its side")
    .option("--temperature <°C>", "of both magnets (20)", constant("--temperature"))
    .option("--out <file>", "save a page with the weights and spins that fly (.html)")
    .option("--json", "print the result as JSON, in SI units")
    .optionsGroup("Measured values of the top, in place of estimates:")
    .option("--moment <A·m²>", "its magnetic moment at 20 °C", constant("--moment"))
    .option("--axial-inertia <kg·m²>", "its inertia about its axis, with its washers", constant("--axial-inertia"))
    .option(
      "--transverse-inertia <kg·m²>",
      "its inertia across its axis, through its centre of mass",
      constant("--transverse-inertia"),
    )
    .addHelpText(
      "after",
      examples(
        "precess tune --base 100x45x20 --top 28x10x5",
        "precess tune --base 100x45x20 --square --top 28x10x5 --temperature 25 --out toy.html",
      ),
    )
    .action(run);
}
