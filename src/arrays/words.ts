// An array in one line of text.
import { brief } from "../text/numbers.js";

/** A longer list is shown by its ends. */
const MOST_LISTED = 8;

/** A number, or the entries of an array, each as `print` has it. */
export function printValue(value: unknown, print: (x: number) => string = brief): string {
  if (typeof value === "number") return print(value);
  const entries = Array.from(value as ArrayLike<number>).flat();
  if (entries.every((entry) => entry === entries[0])) return `${print(entries[0])} for all`;
  const shown = (list: number[]): string => list.map((entry) => print(entry)).join(", ");
  return entries.length > MOST_LISTED
    ? `[${shown(entries.slice(0, 3))}, …, ${shown(entries.slice(-1))}]`
    : `[${shown(entries)}]`;
}

/** The least and the greatest of some entries of a row. */
export function rangeIn(row: Float64Array, first: number, length: number): [least: number, greatest: number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = first; i < first + length; i++) {
    least = Math.min(least, row[i]);
    greatest = Math.max(greatest, row[i]);
  }
  return [least, greatest];
}

export function printRange(least: number, greatest: number): string {
  return !(least < greatest) ? brief(least, 10) : `${brief(least, 4)} to ${brief(greatest, 4)}`;
}
