import type { Command } from "commander";
import { table } from "../text/table.js";
import { addAnswerFlags, type AnswerFlags, prepareAnswer } from "./answer.js";
import { addRunFlags, collectNames, endFlagNames, optionsFrom, type RunFlags } from "./flags.js";
import { examples } from "./help.js";
import { aboutModel, loadSystem } from "./load.js";

interface Flags extends RunFlags, AnswerFlags {
  readonly by?: readonly string[];
}

async function run(model: string, flags: Flags): Promise<void> {
  const answer = prepareAnswer(model, flags);
  const system = await loadSystem(model);
  const options = await optionsFrom(system, flags);
  const result = (await import("../analysis/sensitivity.js")).sensitivity(system, { ...options, by: flags.by });
  const { derivativeTable, sensitivityHtml } = await import("../report/sensitivity.js");
  const { header, rows } = derivativeTable(result);
  await answer({
    result,
    text: table([header, ...rows], "l".padEnd(header.length, "r")),
    html: async (command) => sensitivityHtml(system, options, result, command),
  });
}

export function registerSensitivity(program: Command): void {
  const command = program
    .command("sensitivity")
    .description("differentiate the end of a run by its starting values and parameters")
    .argument("<model>", aboutModel())
    .option("--by <names>", "starting values or parameters, with commas (every starting value)", collectNames);
  addAnswerFlags(addRunFlags(command, endFlagNames))
    .addHelpText("after", examples("precess sensitivity levitron-vector --until 20 --by x,spin,M"))
    .action(run);
}
