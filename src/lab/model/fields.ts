// A model as the text of the form's fields, and back. Reading the formulas is the compiler's work.
import { parseJson } from "../../../codegen/language/json.js";
import { isObject } from "../../check.js";
import { InputError } from "../../errors.js";
import type { Model } from "../../model.js";
import type { Fields } from "../address.js";
import { numberIn } from "../options.js";
import type { Kind } from "./kinds.js";
import { itemsIn, namesIn, pairsIn } from "./lists.js";

type Entries = Readonly<Record<string, unknown>>;
type Events = NonNullable<Model["events"]>;

/** How one key of a model is typed. */
interface Notation {
  readonly read: (text: string, field: string) => unknown;
  readonly write: (value: never) => string;
}

/** A number, a formula, or a list of them in square brackets. */
export const valueIn = (text: string): unknown =>
  /^\[.*\]$/s.test(text) ? itemsIn(text.slice(1, -1)).map(valueIn) : numberIn(text);
const writeValue = (value: unknown): string =>
  Array.isArray(value) ? `[${value.map(writeValue).join(", ")}]` : `${value}`;
const writePairs = (entries: Entries): string[] =>
  Object.entries(entries).map(([name, value]) => `${name} = ${writeValue(value)}`);
const withKeys = (entries: Entries, rename: (key: string) => string): Entries =>
  Object.fromEntries(Object.entries(entries).map(([key, value]) => [rename(key), value]));

const formula: Notation = { read: (text) => text, write: String };
const names: Notation = { read: namesIn, write: (list: string[]) => list.join(", ") };
const pairs = (separator: string, example?: string): Notation => ({
  read: (text, field) => pairsIn(field, itemsIn(text), valueIn, { example }),
  write: (entries: Entries) => writePairs(entries).join(separator),
});

/** {Lx, Ly} = Lz */
const brackets: Notation = {
  read: (text, field) =>
    withKeys(pairsIn(field, itemsIn(text), numberIn, { example: "{Lx, Ly} = Lz" }), (pair) =>
      pair.replace(/^\{(.*)\}$/s, "$1"),
    ),
  write: (entries: Entries) => writePairs(withKeys(entries, (pair) => `{${pair}}`)).join("\n"),
};

/** After the name: the condition, and then any of "if t > 1", "v = -v", and "stop" or "stop 10". */
function eventIn(text: string, name: string): Events[string] {
  const [when = "", ...clauses] = itemsIn(text);
  const [guards, stops] = [/^if\b(?!\s*=)/, /^stop\b(?!\s*=)/].map((word) =>
    clauses.filter((clause) => word.test(clause)),
  );
  if (guards.length > 1 || stops.length > 1)
    throw new InputError(`events.${name}: give "if" and "stop" at most once each.`);
  const assignments = clauses.filter((clause) => !guards.includes(clause) && !stops.includes(clause));
  return {
    when,
    ...(guards.length > 0 && { if: guards[0].slice("if".length).trim() }),
    ...(assignments.length > 0 && { set: pairsIn(`events.${name}`, assignments, numberIn, { example: "v = -v" }) }),
    ...(stops.length > 0 && { stop: stops[0] === "stop" || numberIn(stops[0].slice("stop".length)) }),
  };
}

function writeEvent([name, { when, if: guard, set = {}, stop }]: [string, Events[string]]): string {
  const clauses = [when, guard && `if ${guard}`, ...writePairs(set), stop && (stop === true ? "stop" : `stop ${stop}`)];
  return `${name}: ${clauses.filter(Boolean).join(", ")}`;
}

const events: Notation = {
  read: (text, field) => pairsIn(field, itemsIn(text, "\n"), eventIn, { sign: ":", example: "floor: y < 0, v = -v" }),
  write: (entries: Events) => Object.entries(entries).map(writeEvent).join("\n"),
};

/** In the order of a saved file. */
const notations: Readonly<Record<string, Notation>> = {
  coordinates: names,
  momenta: names,
  velocities: names,
  variables: names,
  brackets,
  parameters: pairs(", "),
  definitions: pairs("\n"),
  boundaries: pairs(", ", "q = periodic"),
  hamiltonian: formula,
  lagrangian: formula,
  forces: pairs("\n", "x = -0.1*v"),
  rates: pairs("\n", "x = v"),
  initial: pairs(", "),
  events,
};

/** The keys that have no field of their own. */
function othersIn(text = ""): Entries {
  const others = text.trim() ? parseJson({ where: "others", text }) : {};
  if (isObject(others)) return others as Entries;
  throw new InputError('others: give keys of a model\'s file in braces, such as { "observables": { "r": "abs(x)" } }.');
}

export function modelIn(fields: Fields): Model {
  const filled = Object.keys(notations).filter((key) => fields[key]?.trim());
  const others = othersIn(fields.others);
  const twice = filled.find((key) => key in others);
  if (twice) throw new InputError(`${twice}: this is also given among the other keys. Keep one of the two.`);
  const model: Model = {
    ...Object.fromEntries(filled.map((key) => [key, notations[key].read(fields[key], key)])),
    ...others,
  };
  if (!fields.section?.trim()) return model;
  if (model.events?.section)
    throw new InputError('section: there is also an event named "section". Keep one of the two.');
  return { ...model, events: { ...model.events, section: { when: fields.section } } };
}

/** The text of a key's field, if it reads back the same. A formula with a comma in a comment, say, does not. */
function textOf(key: string, value: unknown): string | undefined {
  if (!Object.hasOwn(notations, key)) return undefined;
  const plain = (value: unknown): string =>
    JSON.stringify(value, (_, part) => (typeof part === "number" ? `${part}` : part));
  try {
    const text = notations[key].write(value as never);
    return plain(notations[key].read(text, key)) === plain(value) ? text : undefined;
  } catch {
    return undefined;
  }
}

/** Nothing is lost: what no field can hold stays JSON, among the other keys. */
export function fieldsOf(model: Model): Fields {
  const texts = Object.entries(model).map(([key, value]) => [key, textOf(key, value)] as const);
  const others = Object.entries(model).filter((_, i) => texts[i][1] === undefined);
  const kind: Kind = model.velocities
    ? "lagrangian"
    : model.brackets
      ? "brackets"
      : model.variables
        ? "rates"
        : "hamiltonian";
  return {
    kind,
    ...Object.fromEntries(texts.filter(([, text]) => text !== undefined)),
    others:
      others.length > 0
        ? `{\n${others.map((entry) => entry.map((part) => JSON.stringify(part)).join(": ")).join(",\n")}\n}`
        : "",
  };
}
