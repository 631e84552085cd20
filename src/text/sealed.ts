// Data that leaves the program and comes back: plain JSON with the name of its format, a version and a checksum.
import { isObject } from "../check.js";
import { InputError } from "../errors.js";

export interface Format {
  readonly format: string;
  readonly version: number;
}

export interface Sealed extends Format {
  readonly checksum: number;
  readonly content: unknown;
}

const bits = new DataView(new ArrayBuffer(8));

/** A round of FNV-1a on 32 bits at once. The shift brings the high bits back down. */
function mix(sum: number, word: number): number {
  const product = Math.imul(sum ^ word, 0x01000193);
  return (product ^ (product >>> 15)) >>> 0;
}

/** Of a value of JSON. It ignores the order of keys, which a database may change. */
export function checksumOf(value: unknown, sum = 0x811c9dc5): number {
  if (typeof value === "number") {
    bits.setFloat64(0, value);
    return mix(mix(sum, bits.getUint32(0)), bits.getUint32(4));
  }
  if (value instanceof Float64Array) return checksumOf([...value], sum);
  if (isObject(value))
    return checksumOf(
      Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)),
      sum,
    );
  if (Array.isArray(value)) return value.reduce<number>((sum, item) => checksumOf(item, sum), mix(sum, value.length));
  const text = String(value);
  for (let i = 0; i < text.length; i++) sum = mix(sum, text.charCodeAt(i));
  return mix(sum, text.length);
}

const mapValues = (object: object, map: (value: unknown) => unknown): object =>
  Object.fromEntries(
    Object.entries(object).flatMap(([key, value]) => (value === undefined ? [] : [[key, map(value)]])),
  );

/** JSON has no NaN, no infinities and, as JavaScript writes it, no −0. Each becomes an object, as { number: "NaN" }. */
function encode(value: unknown): unknown {
  if (Object.is(value, -0)) return { number: "-0" };
  if (typeof value === "number") return Number.isFinite(value) ? value : { number: String(value) };
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], encode);
  return isObject(value) ? mapValues(value, encode) : value;
}

function decode(value: unknown): unknown {
  if (!isObject(value)) return Array.isArray(value) ? value.map(decode) : value;
  return typeof value.number === "string" ? Number(value.number) : mapValues(value, decode);
}

/** A copy that shares nothing with the data. Typed arrays become lists. */
export function seal({ format, version }: Format, data: object): Sealed {
  const content = encode(data);
  return { format, version, checksum: checksumOf(content), content };
}

/** A copy of the data, if it is as it was sealed. `what` names it in messages, and `fix` ends them. */
export function unseal<T>({ format, version }: Format, given: unknown, what: string, fix: string): T {
  if (!isObject(given) || given.format !== format) throw new InputError(`${what} is not a ${format}. ${fix}`);
  if (typeof given.version === "number" && given.version > version)
    throw new InputError(`${what} is in format ${given.version}, of a later precess. Upgrade to go on with it.`);
  if (given.version !== version || given.checksum !== checksumOf(given.content))
    throw new InputError(`${what} is damaged or was edited: its checksum is wrong. ${fix}`);
  return decode(given.content) as T;
}
