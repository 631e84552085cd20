// The lists that are typed into fields, such as "x, y" and "m = 1, g = 9.8".
import { InputError } from "../../errors.js";

/** Splits at any of the separators, except inside brackets. */
export function itemsIn(text = "", separators = ",;\n"): string[] {
  const items = [""];
  let depth = 0;
  for (const character of text) {
    depth += "([{".includes(character) ? 1 : ")]}".includes(character) ? -1 : 0;
    if (depth <= 0 && separators.includes(character)) items.push("");
    else items[items.length - 1] += character;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

export const namesIn = (text = ""): string[] => itemsIn(text, ",; \t\n");

/** Items of the form "name = value", or with another sign. `example` is for the message. */
export function pairsIn<T>(
  field: string,
  items: readonly string[],
  read: (value: string, name: string) => T,
  { sign = "=", example = "a = 0.5" } = {},
): Record<string, T> {
  const found = new Map<string, T>();
  for (const item of items) {
    const at = item.indexOf(sign);
    if (at < 1) throw new InputError(`${field}: "${item}" must have the form name ${sign} value, such as ${example}.`);
    const name = item.slice(0, at).trim();
    if (found.has(name)) throw new InputError(`${field}: "${name}" is given twice. Remove one.`);
    found.set(name, read(item.slice(at + 1).trim(), name));
  }
  return Object.fromEntries(found);
}
