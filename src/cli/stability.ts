import type { Command } from "commander";
import type { StabilityAnalysis, StabilityOptions } from "../analysis/stability.js";
import { InputError } from "../errors.js";
import { brief } from "../run/result.js";
import { table } from "../text/table.js";
import { addAnswerFlags, type AnswerFlags, prepareAnswer, printState } from "./answer.js";
import { addRunFlags, collect, parseAssignment, type RunFlags, valuesFrom } from "./flags.js";
import { examples } from "./help.js";
import { aboutModel, loadSystem } from "./load.js";
import { parseNumber } from "./numbers.js";

interface Flags extends RunFlags, AnswerFlags {
  readonly vary?: readonly string[];
  readonly period?: number;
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
  return [
    ["equilibrium", printState(equilibrium, 11)],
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
  const answer = prepareAnswer(model, flags);
  const system = await loadSystem(model);
  const { analyseStability } = await import("../analysis/stability.js");
  const options = { ...(await valuesFrom(system, flags)), period: flags.period, vary };
  const analysis = analyseStability(system, options);
  await answer({
    result: analysis.result,
    text: table([...pointRows(analysis), ...windowRows(analysis)]),
    html: async (command) => (await import("../report/stability.js")).stabilityHtml(system, options, analysis, command),
  });
}

export function registerStability(program: Command): void {
  const command = program
    .command("stability")
    .description("find the equilibrium nearest the start, its modes, and where it is stable")
    .argument("<model>", aboutModel())
    .option("--vary <name=from:to>", "find the stable windows of a parameter or a starting value", collect)
    .option("--period <time>", "the period of the drive, for a model with t", (text) => parseNumber(text, "--period"));
  addAnswerFlags(addRunFlags(command, []))
    .addHelpText(
      "after",
      examples(
        "precess stability levitron-vector --vary spin=1:12",
        "precess stability pendulum --set theta=3",
        "precess stability paul-trap --period pi --vary q=0.1:2",
      ),
    )
    .action(stability);
}
