// From the number of a run to its start. No list of runs is ever made.
import type { Layout } from "../../arrays/layout.js";
import { readAt } from "../../files/bytes.js";
import { completeStart, givenStart, type Start } from "../../run/start.js";
import type { System } from "../../system.js";
import { type Plan, variedNames } from "../plan.js";
import type { RunRange } from "../pool.js";
import { files } from "../store/folder.js";
import { valuesOf } from "./grid.js";
import { INITIAL } from "./names.js";

/** The values of the varied names in each run of a range: the table's row, then the point of the grid. */
function variedOf({ table, grid }: Plan, folder: string): (range: RunRange) => number[][] {
  let points = 1;
  const axes = grid
    .toReversed()
    .map((axis) => {
      const [stride, valueAt] = [points, valuesOf(axis)];
      points *= axis.count;
      let [index, value] = [NaN, NaN];
      return (run: number): number => {
        const i = Math.floor(run / stride) % axis.count;
        if (i !== index) value = valueAt((index = i));
        return value;
      };
    })
    .reverse();
  const width = table?.names.length ?? 0;
  return ({ from, to }) => {
    const rowOf = (run: number): number => Math.floor(run / points);
    const length = 8 * width * (rowOf(to - 1) - rowOf(from) + 1);
    const cells = table && readAt(files.table(folder), 8 * width * rowOf(from), length);
    return Array.from({ length: to - from }, (_, i) => {
      const values: number[] = [];
      const row = rowOf(from + i) - rowOf(from);
      for (let j = 0; j < width; j++) values.push(cells!.readDoubleLE(8 * (width * row + j)));
      for (const axis of axes) values.push(axis(from + i));
      return values;
    });
  };
}

/** What `startOf` gives for each run, with the names looked up once. */
export function startsOf(
  system: System,
  plan: Plan,
  folder: string,
): (range: RunRange) => (Start & { varied: number[] })[] {
  const { given, ...base } = givenStart(system, plan.options);
  const names = variedNames(plan);
  const placesAmong = (known: readonly string[], prefix: string, layout?: Layout): number[][] =>
    names
      .flatMap((name, i) => {
        if (name.startsWith(INITIAL) !== (prefix === INITIAL)) return [];
        const key = name.slice(prefix.length);
        const { offset, length } = layout?.find(key) ?? { offset: known.indexOf(key), length: 1 };
        return [[i, offset, offset + length]];
      })
      // An entry overrides its array.
      .sort((a, b) => b[2] - b[1] - (a[2] - a[1]));
  const inParameters = placesAmong(Object.keys(system.parameters), "", system.arrays?.parameters);
  const inState = placesAmong(system.variables, INITIAL, system.arrays?.variables);
  for (const [, from, to] of inState) given.fill(1, from, to);
  const variedIn = variedOf(plan, folder);

  return (range) => {
    // Small typed arrays are slow to make, and views of a large one are not.
    const [split, size] = [base.parameters.length, base.parameters.length + base.state.length];
    const memory = new Float64Array(size * (range.to - range.from));
    return variedIn(range).map((varied, run) => {
      const parameters = memory.subarray(size * run, size * run + split);
      const state = memory.subarray(size * run + split, size * (run + 1));
      parameters.set(base.parameters);
      state.set(base.state);
      for (const [i, from, to] of inParameters) parameters.fill(varied[i], from, to);
      for (const [i, from, to] of inState) state.fill(varied[i], from, to);
      completeStart(system, { parameters, state }, given);
      return { parameters, state, varied };
    });
  };
}
