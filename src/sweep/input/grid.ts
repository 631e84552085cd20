import { isObject, show } from "../../check.js";
import { InputError } from "../../errors.js";
import { unknownName } from "../../suggest.js";
import type { System } from "../../system.js";
import type { Range } from "../options.js";
import { spellings, unknownQuantity } from "./names.js";

export interface Axis extends Range {
  readonly name: string;
}

const keys = ["from", "to", "count"];

export function readGrid(system: System, vary: object = {}): Axis[] {
  const known = spellings(system);
  const given = Object.entries(vary).filter(([, range]) => range !== undefined);
  return given.map(([typed, range]: [string, unknown]) => {
    const name = known.get(typed.replace(/,\s+/, ","));
    if (!name) throw new InputError(`vary: ${unknownQuantity(system, typed)}`);
    const refuse = (cause: string): never => {
      throw new InputError(`vary ${typed}: ${cause}`);
    };
    if (!isObject(range)) return refuse(`give { from, to, count }, not ${show(range)}.`);
    for (const key of Object.keys(range)) if (!keys.includes(key)) refuse(unknownName("key", key, keys));
    for (const key of keys)
      if (!Number.isFinite(range[key])) refuse(`${key} must be a finite number, but it is ${show(range[key])}.`);
    const { from, to, count } = range as unknown as Range;
    if (!Number.isInteger(count) || count < 1)
      refuse(`the count of values must be a whole number, 1 or more, but it is ${count}.`);
    return { name, from, to, count };
  });
}

function decimal(value: number): { digits: bigint; exponent: number } {
  const [whole, fraction = "", exponent] = value
    .toExponential()
    .match(/(-?\d)\.?(\d+)?e(.*)/)!
    .slice(1);
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}

/** The i-th value. The arithmetic is decimal, so the ends are exact and a step of 0.1 gives 0.3, as a person would type. */
export function valuesOf({ from, to, count }: Range): (i: number) => number {
  const ends = [decimal(from), decimal(to)];
  const unit = Math.min(ends[0].exponent, ends[1].exponent) - 36;
  const [first, last] = ends.map(({ digits, exponent }) => digits * 10n ** BigInt(exponent - unit));
  const intervals = BigInt(Math.max(1, count - 1));
  return (i) => Number(`${first + ((last - first) * BigInt(i)) / intervals}e${unit}`);
}
