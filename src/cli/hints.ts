// The fixes for common mistakes in a command line, where commander's own guess is missing or wrong.
import type { Command } from "commander";
import { dashed, methodOptionNames } from "../run/options.js";

function fixFor(command: Command, message: string): string | undefined {
  const has = (flag: string): boolean => command.options.some(({ long }) => long === flag);
  const [, typed = ""] = /unknown option '--?([\w-]+)/.exec(message) ?? [];
  const meant = /^(dt|h|time-?step|step-?size)$/i.test(typed) ? "step" : typed;
  if (methodOptionNames.map(dashed).includes(meant)) {
    if (has(`--${meant}`)) return `Did you mean --${meant}?`;
    if (has("--run")) return 'Give each method with its options in a --run, such as --run "rk4 step=0.01".';
  }
  const extra = message.includes("too many arguments") && command.args.slice(1).find((word) => word.includes("="));
  if (!extra) return;
  if (has("--run") && methodOptionNames.map(dashed).includes(extra.split("=")[0]))
    return `Put each --run in quotes, such as --run "rk4 ${extra}".`;
  const flag = extra.includes(":") ? "--vary" : "--set";
  if (has(flag)) return `Each name needs its own ${flag}, as in ${flag} ${extra}.`;
}

/** Commander's message about the command line of `program`, with our fix if there is one. */
export function withFix(program: Command, message: string): string {
  const command = program.commands.find((known) => known.name() === program.args[0]);
  const fix = command && fixFor(command, message);
  return fix ? `${message.split("\n")[0]}\n${fix}\n` : message;
}
