import type { Command } from "commander";
import type { Orbit } from "../analysis/orbit.js";
import { InputError } from "../errors.js";
import { brief } from "../run/result.js";
import { table } from "../text/table.js";
import { addAnswerFlags, type AnswerFlags, prepareAnswer, printState } from "./answer.js";
import { addRunFlags, collectNames, type RunFlags, valuesFrom } from "./flags.js";
import { examples } from "./help.js";
import { aboutModel, loadSystem } from "./load.js";
import { parseNumber } from "./numbers.js";

interface Flags extends RunFlags, AnswerFlags {
  readonly period?: number;
  readonly hold?: readonly string[];
}

/** An unstable orbit needs its start to nearly all digits. */
const DIGITS = 13;

function summary({ state, period, multipliers, verdict, residual }: Orbit): string {
  if (!state) return table([["orbit", "none was found near this guess"]]);
  const upper = multipliers.filter(([, im]) => im >= 0).map(([re, im]) => brief(re) + (im ? ` ± ${brief(im)}i` : ""));
  return table([
    ["start", printState(state, DIGITS)],
    ["period", brief(period, DIGITS)],
    ["verdict", verdict],
    ["multipliers", upper.join(", ")],
    ["residual", brief(residual, 2)],
  ]);
}

async function run(model: string, flags: Flags): Promise<void> {
  const { period, hold } = flags;
  if (period === undefined)
    throw new InputError("--period is missing: give a guess, or the period of the drive, such as --period 2*pi.");
  const answer = prepareAnswer(model, flags);
  const system = await loadSystem(model);
  const options = { ...(await valuesFrom(system, flags)), period, hold };
  const result = (await import("../analysis/orbit.js")).orbit(system, options);
  await answer({
    result,
    text: summary(result),
    html: async (command) => (await import("../report/orbit.js")).orbitHtml(system, options, result, command),
  });
}

export function registerOrbit(program: Command): void {
  const command = program
    .command("orbit")
    .description("find a periodic orbit from a guess, with its Floquet multipliers")
    .argument("<model>", aboutModel())
    .option("--period <time>", "a guess of the period, or exactly that of the drive", (text) =>
      parseNumber(text, "--period"),
    )
    .option("--hold <names>", "variables that keep their starting values, with commas", collectNames);
  addAnswerFlags(addRunFlags(command, []))
    .addHelpText(
      "after",
      examples("precess orbit three-body --period 2.75 --hold y,z", "precess orbit pendulum --period 7"),
    )
    .action(run);
}
