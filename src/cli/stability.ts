import type { Command } from "commander";
import type { StabilityAnalysis, StabilityOptions } from "../analysis/stability.js";
import { InputError } from "../errors.js";
import { saveOutput } from "../files/write.js";
import { brief } from "../run/result.js";
import { json } from "../text/json.js";
import { table } from "../text/table.js";
import { addRunFlags, collect, parseAssignment, type RunFlags, valuesFrom } from "./flags.js";
import { examples } from "./help.js";
import { aboutModel, loadSystem } from "./load.js";
import { parseNumber } from "./numbers.js";
import { checkOutput } from "./output.js";
import { printJson, warn } from "./print.js";
import { commandLine } from "./shell.js";

interface Flags extends RunFlags {
  readonly vary?: readonly string[];
  readonly json?: boolean;
  readonly out?: string;
}

function parseVary([text, ...others]: readonly string[] = []): StabilityOptions["vary"] {
  if (text === undefined) return undefined;
  if (others.length > 0)
    throw new InputError("stability takes one --vary. For a map over two names, use precess sweep.");
  const [name, range] = parseAssignment(text, "--vary", "spin=1:12");
  const ends = range.split(":");
  if (ends.length !== 2) {
    throw new InputError(`--vary takes name=from:to, such as spin=1:12, but it got ${JSON.stringify(text)}.`);
  }
  const [from, to] = ends.map((end) => parseNumber(end, `each end of --vary ${name}`));
  return { [name]: [from, to] };
}

const list = (values: readonly number[]): string => values.map((value) => brief(value)).join(", ");

function pointRows({ result, zeroModes }: StabilityAnalysis): string[][] {
  const { equilibrium, verdict, frequencies, growthRates, decayRates } = result;
  if (!equilibrium) return [["equilibrium", "none: there is no equilibrium near this start"]];
  const entries = Object.entries(equilibrium);
  const shown = entries.filter(([, value]) => value !== 0).map(([name, value]) => `${name} = ${brief(value, 11)}`);
  if (shown.length < entries.length) shown.push(shown.length > 0 ? "the rest 0" : "every variable 0");
  return [
    ["equilibrium", shown.join(", ")],
    ["verdict", verdict],
    ["frequencies", frequencies.length > 0 ? `${list(frequencies)} (angular)` : ""],
    ["growth rates", list(growthRates)],
    ["decay rates", list(decayRates)],
    ["zero modes", zeroModes > 0 ? `${zeroModes}, with no restoring force: a linear analysis cannot judge them` : ""],
  ].filter(([, text]) => text !== "");
}

function windowRows({ result, scan }: StabilityAnalysis): string[][] {
  if (!scan) return [];
  const { name, from, to, samples } = scan;
  const edge = (value: number): string =>
    brief(value, 11) + (value === from || value === to ? " (end of the range)" : "");
  const cause = samples.some(({ equilibrium }) => equilibrium) ? "for the nearest equilibrium" : "with no equilibrium";
  const lines = result.windows.map(([low, high]) => `${edge(low)} to ${edge(high)}`);
  if (lines.length === 0) {
    lines.push(
      `none found from ${from} to ${to}, ${cause}`,
      "A very narrow window can be missed: try a shorter range.",
    );
  }
  return lines.map((line, i) => [i === 0 ? `stable ${name}` : "", line]);
}

async function stability(model: string, flags: Flags): Promise<void> {
  const vary = parseVary(flags.vary);
  const format = flags.out === undefined ? undefined : checkOutput(flags.out, [".json", ".html"], model);
  const system = await loadSystem(model);
  const { analyseStability } = await import("../analysis/stability.js");
  const options = { ...valuesFrom(system, flags), vary };
  const analysis = analyseStability(system, options);
  analysis.result.warnings.forEach(warn);
  if (flags.json) await printJson(analysis.result);
  else console.log(table([...pointRows(analysis), ...windowRows(analysis)]));
  if (format === ".json") await saveOutput(flags.out!, json(analysis.result));
  if (format === ".html") {
    const { stabilityHtml } = await import("../report/stability.js");
    await saveOutput(flags.out!, stabilityHtml(system, options, analysis, commandLine()));
  }
  if (format) console.error(`wrote ${flags.out}`);
}

export function registerStability(program: Command): void {
  const command = program
    .command("stability")
    .description("find the equilibrium nearest the start, its modes, and where it is stable")
    .argument("<model>", aboutModel())
    .option("--vary <name=from:to>", "find the stable windows of a parameter or a starting value", collect);
  addRunFlags(command, [])
    .option("--json", "print the result as JSON")
    .option("--out <file>", "also save the result (.json) or a picture of it (.html)")
    .addHelpText(
      "after",
      examples("precess stability levitron-vector --vary spin=1:12", "precess stability pendulum --set theta=3"),
    )
    .action(stability);
}
