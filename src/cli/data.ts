// --data: a table with a column an array and a row an entry, which also sets the size.
import { shapeFor } from "../arrays/sized.js";
import { InputError } from "../errors.js";
import { readColumns } from "../files/columns.js";
import type { System } from "../system.js";
import { counted } from "../text/words.js";
import { warn } from "./print.js";

export type Values = Record<string, number | number[] | number[][]>;

/** The whole size at which an array first has at least so many entries. */
function leastSize(entriesAt: (size: number) => number, rows: number): number {
  let [low, high] = [-rows, 2 ** 31];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (entriesAt(middle) >= rows) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The lists of a table by name, and the size that they need. `parameters` are those that have been set. */
export async function readData(system: System, path: string, parameters: Values = {}): Promise<Values> {
  const { dimensions = {}, sizes = [] } = system.equations.sizing ?? {};
  const known = Object.keys(dimensions);
  if (known.length === 0) {
    throw new InputError(
      `--data fills arrays, such as q[1..N], and ${system.name} has none. Use --set, or for a run a row, sweep --table.`,
    );
  }
  const { names, columns } = await readColumns(path, { known, warn });
  const rows = columns[0].length;
  const found: Values = {};
  const lengthsOf = (name: string, more: Values = {}): number[] =>
    shapeFor(system, { ...parameters, ...found, ...more }, name);
  const entriesOf = (name: string, more?: Values): number => lengthsOf(name, more).reduce((a, b) => a * b);

  for (const [i, name] of names.entries()) {
    const own = sizes.filter((size) => entriesOf(name, { [size]: 1e3 }) !== entriesOf(name, { [size]: 2e3 }));
    const free = own.filter((size) => !Object.hasOwn({ ...parameters, ...found }, size));
    if (entriesOf(name) !== rows && free.length === 1)
      found[free[0]] = leastSize((size) => entriesOf(name, { [free[0]]: size }), rows);
    const lengths = lengthsOf(name);
    if (entriesOf(name) !== rows) {
      const set = own.filter((size) => Object.hasOwn(parameters, size));
      const fix =
        free.length > 1
          ? `Give ${free.join(" or ")} with --set.`
          : `Give a row for each entry${set.length > 0 ? `, or leave out --set ${set[0]}` : ""}.`;
      throw new InputError(
        `${path} has ${counted(rows, "row")}, but ${name} has ${lengths.join(" × ")} entries. ${fix}`,
      );
    }
    for (const size of free) found[size] ??= system.parameters[size];
    const [outer, inner] = lengths;
    found[name] = inner
      ? Array.from({ length: outer }, (_, k) => columns[i].slice(k * inner, (k + 1) * inner))
      : columns[i];
  }

  const started = Object.keys(system.model.initial ?? {}).map((key) => key.split("[")[0].trim());
  const missing = known.filter((name) => started.includes(name) && !names.includes(name));
  if (missing.length > 0 && names.some((name) => system.variables.includes(name)))
    warn(`${path} has no column for ${missing.join(", ")}. There the model's own start holds, unless --set gives one.`);
  return found;
}
