// A method and its options, between the text of fields and the options of a run.
import { dashed, methodOptionNames, type MethodOptions, optionFacts } from "../run/options.js";
import { readNumber } from "../text/numbers.js";
import type { Fields } from "./address.js";

/** Text that is not a number goes on as it is, so that the check of the run or the model refuses it by name. */
export function numberIn(text = ""): number {
  const value = readNumber(text);
  return Number.isFinite(value) ? value : (text.trim() as never);
}

export function methodOptionsIn(fields: Fields): MethodOptions {
  const given = methodOptionNames.filter((name) => fields[name]?.trim());
  return Object.fromEntries(
    given.map((name) => {
      const [text, { type }] = [fields[name], optionFacts[name]];
      return [name, type === "list" ? text.split(",").map(numberIn) : type === "number" ? numberIn(text) : text];
    }),
  );
}

/** The options as flags of the command line. */
export function flagsOf(options: MethodOptions): string[] {
  const given = methodOptionNames.filter((name) => name in options);
  return given.map((name) => `--${dashed(name)} ${options[name]}`);
}
