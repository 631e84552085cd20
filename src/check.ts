// The one check of an object of options, against a table with a rule for each name.
import { InputError } from "./errors.js";
import { unknownName } from "./suggest.js";

export interface Rule {
  /** Completes "must be …". */
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  /** With these, a misspelt value gets a suggestion. */
  readonly choices?: readonly string[];
}

/** A plain object: no list, Map or Date. */
export const isRecord = (value: unknown): value is object =>
  Object.prototype.toString.call(value) === "[object Object]";

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A user's value, for a message. */
export function show(value: unknown): string {
  return typeof value === "string"
    ? JSON.stringify(value)
    : Array.isArray(value)
      ? `[${value.join(", ")}]`
      : isRecord(value)
        ? "an object"
        : String(value);
}

/**
 * A copy of the options without those that are undefined, if each has a rule and meets it. None is required.
 * `example` shows good options, as in "{ until: 10 }".
 */
export function checkAgainst<T>(rules: Readonly<Record<string, Rule>>, options: unknown, example: string): T {
  if (!isRecord(options)) throw new InputError(`the options must be an object, such as ${example}.`);
  const entries = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(rules, name)) throw new InputError(unknownName("option", name, Object.keys(rules)));
    const { accepts, expected, choices } = rules[name];
    if (accepts(value)) continue;
    if (choices && typeof value === "string") throw new InputError(unknownName(name, value, choices));
    throw new InputError(`${name} must be ${expected}, but it is ${show(value)}.`);
  }
  const copy = (value: unknown): unknown =>
    Array.isArray(value) ? [...value] : isRecord(value) ? { ...value } : value;
  return Object.fromEntries(entries.map(([name, value]) => [name, copy(value)])) as T;
}
