import { printValue } from "../arrays/words.js";
import type { Options } from "../run/options.js";
import { brief } from "../run/result.js";
import type { System } from "../system.js";
import type { Fact } from "./page.js";

/** The most entries of a list that a page shows. */
const LONGEST = 40;

export const whole = (count: number): string => count.toLocaleString("en");

/** The first entries of a list, and how many are left. */
export function shortened(entries: readonly string[]): string[] {
  const rest = entries.length - LONGEST;
  return rest > 0 ? [...entries.slice(0, LONGEST), `and ${whole(rest)} more`] : [...entries];
}

export function assignments(values: object): string {
  return shortened(Object.entries(values).map(([name, value]) => `${name}\u00a0=\u00a0${printValue(value)}`)).join(
    ", ",
  );
}

/** What was asked of a system, without the names that were varied. */
export function settings(system: System, options: Partial<Options>, varied: readonly string[] = []): Fact[] {
  const { from = 0, until, parameters, initial = {}, method, ...rest } = options;
  const how = Object.entries(rest).filter(([name]) => name !== "every" && name !== "verify");
  const { arrays } = system;
  const values = arrays?.parameters.read(arrays.values) ?? { ...system.parameters, ...parameters };
  const fixed = Object.entries(values).filter(([name]) => !varied.includes(name));
  const facts: Fact[] = [
    ["Time", until === undefined ? "" : `from ${brief(from)} to ${brief(until)}`],
    ["Method", method ? [method, ...how.map(([name, value]) => `${name}\u00a0${value}`)].join(", ") : ""],
    ["Parameters", assignments(Object.fromEntries(fixed))],
    ["Start", assignments(initial)],
  ];
  return facts.filter(([, value]) => value !== "");
}
