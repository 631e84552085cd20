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
import type { Values } from "./data.js";
import { parseNumber } from "./numbers.js";

export type FlagName = Exclude<keyof Options, "parameters" | "initial" | "verify">;

/** What commander hands to a command that has called `addRunFlags`. */
export type RunFlags = Partial<Pick<Options, FlagName>> & { readonly set?: readonly string[]; readonly data?: string };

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

/** Adds `--set`, `--data` and a flag for each of the named options: by default all, with the methods listed in the help. */
export function addRunFlags(command: Command, names: readonly FlagName[] = flagNames): Command {
  command.option("--set <name=value>", "set a parameter or a starting value (repeatable)", collect);
  command.option("--data <file>", "fill a model's arrays from a table: a column an array, a row an entry");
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

/** One number for all entries, or a list such as 1,2,3 or [[1,2],[3,4]]. */
function parseList(text: string, what: string): Values[string] {
  const numbers = (row: string): number[] => row.split(",").map((item) => parseNumber(item, `each entry of ${what}`));
  const [, inside] = /^\s*\[(.*)\]\s*$/.exec(text) ?? [];
  if (inside === undefined) return /,(?![^(]*\))/.test(text) ? numbers(text) : parseNumber(text, what);
  return inside.includes("[") ? [...inside.matchAll(/\[(.*?)\]/g)].map(([, row]) => numbers(row)) : numbers(inside);
}

/** The values of `--set` and `--data`, sorted into parameters and starting values. */
export async function valuesFrom(
  system: System,
  { set = [], data }: RunFlags,
): Promise<Pick<Options, "parameters" | "initial">> {
  const values: Partial<Record<"parameters" | "initial", Values>> = {};
  const known = spellings(system);
  const { dimensions = {} } = system.equations.sizing ?? {};
  for (const assignment of set) {
    const [typed, text] = parseAssignment(assignment, "--set", "spin=8");
    const [, name, index = ""] = /^(.*?)\s*(\[.*\])?$/s.exec(typed)!;
    const column = known.get(name);
    if (!column) throw new InputError(unknownQuantity(system, name));
    const [kind, key] = [column.startsWith(INITIAL) ? "initial" : "parameters", column.replace(INITIAL, "")] as const;
    const isArray = Object.hasOwn(dimensions, key);
    if (index && !isArray) throw new InputError(`--set ${typed}: ${key} is not an array. Write ${key}=${text}.`);
    const value = (isArray && !index ? parseList : parseNumber)(text, `--set ${typed}`);
    values[kind] = { ...values[kind], [key + index.replaceAll(" ", "")]: value };
  }
  const listed = data === undefined ? {} : await (await import("./data.js")).readData(system, data, values.parameters);
  for (const [name, value] of Object.entries(listed).reverse()) {
    const kind = system.variables.includes(name) ? "initial" : "parameters";
    values[kind] = { [name]: value, ...values[kind] };
  }
  return values as Pick<Options, "parameters" | "initial">;
}

/** The options of a run, from a command's flags. The run itself checks them. */
export async function optionsFrom(system: System, flags: RunFlags): Promise<Options> {
  const given = flagNames.filter((name) => flags[name] !== undefined).map((name) => [name, flags[name]]);
  const values = await valuesFrom(system, flags);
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
