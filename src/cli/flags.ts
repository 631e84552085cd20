// The options of a run as flags, and the reading of their text.
import { type Command, Option } from "commander";
import { InputError } from "../errors.js";
import { methods } from "../methods/table.js";
import {
  dashed,
  methodOptionNames,
  type MethodOptions,
  optionFacts,
  type Options,
  problemOptionNames,
} from "../run/options.js";
import { unknownName } from "../suggest.js";
import { INITIAL, spellings, unknownQuantity } from "../sweep/input/names.js";
import type { System } from "../system.js";
import { table } from "../text/table.js";
import { parseNumber } from "./numbers.js";

export type FlagName = Exclude<keyof Options, "parameters" | "initial" | "verify">;

/** What commander hands to a command that has called `addRunFlags`. */
export type RunFlags = Partial<Pick<Options, FlagName>> & { readonly set?: readonly string[] };

const flagNames = (Object.keys(optionFacts) as FlagName[]).filter((name) => optionFacts[name].type !== "values");

/** Splits "name=value". `what` and `example` are for the message. */
export function parseAssignment(text: string, what: string, example: string): [name: string, value: string] {
  const at = text.indexOf("=");
  if (at > 0) return [text.slice(0, at).trim(), text.slice(at + 1)];
  throw new InputError(`${what} takes name=value, such as ${example}, but it got ${JSON.stringify(text)}.`);
}

function parseOption(name: FlagName, text: string, what: string): unknown {
  const { type } = optionFacts[name];
  if (type === "number") return parseNumber(text, what);
  if (type !== "list") return text;
  const items = text.replace(/^\s*\[(.*)\]\s*$/, "$1").split(",");
  return items.map((item) => parseNumber(item, `each entry of ${what}`));
}

/** Commander's parser for a flag that may be repeated. */
export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

/** The same for names, which may also be separated by commas. Those within brackets belong to the name. */
export const collectNames = (text: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...text.split(/,(?![^[]*\])/).map((name) => name.trim()),
];

/** The flags of a run of which only the end matters. */
export const endFlagNames: readonly FlagName[] = ["from", "until", ...methodOptionNames];

/** Adds `--set` and a flag for each of the named options: by default all, with the methods listed in the help. */
export function addRunFlags(command: Command, names: readonly FlagName[] = flagNames): Command {
  command.option("--set <name=value>", "set a parameter or a starting value (repeatable)", collect);
  for (const name of names) {
    const { about, type, choices } = optionFacts[name];
    const flag = `--${dashed(name)}`;
    const value = problemOptionNames.includes(name)
      ? "time"
      : type === "choice"
        ? "name"
        : type === "list"
          ? "a,b,…"
          : "number";
    const help = choices && name !== "method" ? `${about}: ${choices.join(", ")}` : about;
    const option = new Option(`${flag} <${value}>`, help).argParser((text) => parseOption(name, text, flag));
    command.addOption(problemOptionNames.includes(name) ? option : option.helpGroup("Options of the method:"));
  }
  return names.includes("method") ? command.addHelpText("after", methodHelp) : command;
}

export function methodHelp(): string {
  return `\nMethods:\n${table(Object.entries(methods).map(([name, { about }]) => [`  ${name}`, about]))}`;
}

/** The values of `--set`, sorted into parameters and starting values. */
export function valuesFrom(system: System, { set = [] }: RunFlags): Pick<Options, "parameters" | "initial"> {
  const values: Partial<Record<"parameters" | "initial", Record<string, number>>> = {};
  const known = spellings(system);
  for (const assignment of set) {
    const [name, text] = parseAssignment(assignment, "--set", "spin=8");
    const column = known.get(name);
    if (!column) throw new InputError(unknownQuantity(system, name));
    const kind = column.startsWith(INITIAL) ? "initial" : "parameters";
    values[kind] = { ...values[kind], [column.replace(INITIAL, "")]: parseNumber(text, `--set ${name}`) };
  }
  return values;
}

/** The options of a run, from a command's flags. The run itself checks them. */
export function optionsFrom(system: System, flags: RunFlags): Options {
  const given = flagNames.filter((name) => flags[name] !== undefined).map((name) => [name, flags[name]]);
  const values = valuesFrom(system, flags);
  if (flags.until === undefined) throw new InputError("--until is missing: give the end time, such as --until 100.");
  return { ...Object.fromEntries(given), ...values };
}

/** Reads a method and its options from words, such as "mpe order=8 step=0.05". */
export function parseRun(text: string): MethodOptions {
  const words = text.replace(/\s*([=,])\s*/g, "$1").match(/\S+/g) ?? [];
  const entries = words.map((word, i) => {
    if (i === 0 && !word.includes("=")) return ["method", word];
    const [typed, value] = parseAssignment(word, "after the method, --run", '"mpe order=8 step=0.05"');
    const name = methodOptionNames.find((known) => known === typed || dashed(known) === typed);
    if (!name) throw new InputError(`--run "${text}": ${unknownName("option", typed, methodOptionNames.map(dashed))}`);
    return [name, parseOption(name, value, `${typed} in --run "${text}"`)];
  });
  if (entries.length === 0) throw new InputError('--run is empty. Name a method, as in "mpe order=8 step=0.05".');
  return Object.fromEntries(entries);
}
