import type { Command } from "commander";
import type { LyapunovAnalysis } from "../analysis/lyapunov.js";
import { table } from "../text/table.js";
import { addAnswerFlags, type AnswerFlags, prepareAnswer } from "./answer.js";
import { addRunFlags, endFlagNames, optionsFrom, type RunFlags } from "./flags.js";
import { examples } from "./help.js";
import { aboutModel, loadSystem } from "./load.js";
import { parseNumber } from "./numbers.js";
import { Progress } from "./progress.js";

interface Flags extends RunFlags, AnswerFlags {
  readonly count?: number;
  readonly discard?: number;
}

async function run(model: string, flags: Flags): Promise<void> {
  const answer = prepareAnswer(model, flags);
  const system = await loadSystem(model);
  const { analyseLyapunov } = await import("../analysis/lyapunov.js");
  const options = { ...(await optionsFrom(system, flags)), count: flags.count, discard: flags.discard };
  const progress = new Progress();
  let analysis: LyapunovAnalysis;
  try {
    analysis = analyseLyapunov(system, options, (fraction) => progress.update(fraction, "lyapunov"));
  } finally {
    progress.clear();
  }
  const { exponentTable, lyapunovHtml } = await import("../report/lyapunov.js");
  const { header, rows } = exponentTable(analysis.result);
  await answer({
    result: analysis.result,
    text: table([header, ...rows], "lrr"),
    html: async (command) => lyapunovHtml(system, analysis, command),
  });
}

export function registerLyapunov(program: Command): void {
  const command = program
    .command("lyapunov")
    .description("measure how fast neighbouring runs part: the Lyapunov exponents")
    .argument("<model>", aboutModel())
    .option("--count <number>", "how many of the largest exponents (1)", (text) => parseNumber(text, "--count"))
    .option("--discard <time>", "a time at the beginning to leave out (0)", (text) => parseNumber(text, "--discard"));
  addAnswerFlags(addRunFlags(command, endFlagNames))
    .addHelpText("after", examples("precess lyapunov henon-heiles --until 10000 --set y0=-0.2 --count 4"))
    .action(run);
}
