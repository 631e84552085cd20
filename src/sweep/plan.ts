// What decides the bytes of a sweep's file. It is plain data, for threads, for Slurm's tasks and for a later call.
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../errors.js";
import type { Model } from "../model.js";
import { resolveOptions } from "../run/simulation.js";
import type { Options } from "../run/options.js";
import type { Run } from "../run/result.js";
import { intervals } from "../run/schedule.js";
import { startOf } from "../run/start.js";
import type { System } from "../system.js";
import type { Axis } from "./input/grid.js";
import { INITIAL } from "./input/names.js";
import type { Table } from "./input/table.js";

export const VERSION = 1;

export interface Plan {
  readonly version: typeof VERSION;
  readonly model: Model;
  /** As they were asked for. */
  readonly given: Options;
  /** With the automatic choices of the release that began the sweep. */
  readonly options: Run["options"];
  readonly table: Table | null;
  readonly grid: readonly Axis[];
}

export const variedNames = ({ table, grid }: Plan): string[] => [
  ...(table?.names ?? []),
  ...grid.map(({ name }) => name),
];

/** The columns between the varied names and the variables. */
export const outcomeColumns = ["status", "event", "t", "energyDrift"];

export const runsOf = ({ table, grid }: Plan): number =>
  grid.reduce((runs, { count }) => runs * count, table?.rows ?? 1);

/** Refuses what would make every run fail. A start that is bad by its values is only a failed row. */
export function checkRunOptions(system: System, given: Options): void {
  const { from, until, step } = resolveOptions(system, given);
  if (step) intervals(from, until, step, "step");
  startOf(system, given);
}

export function makePlan(system: System, given: Options, table: Table | null, grid: readonly Axis[]): Plan {
  const options = resolveOptions(system, given);
  const plan: Plan = JSON.parse(JSON.stringify({ version: VERSION, model: system.model, given, options, table, grid }));
  const names = variedNames(plan);
  if (names.length === 0) throw new InputError("there is nothing to vary. Give vary, a table, or both.");
  const taken = [...names, ...system.variables].find((name) => outcomeColumns.includes(name));
  if (taken)
    throw new InputError(`a sweep's rows have a column "${taken}" of their own. Rename ${taken} in the model.`);
  for (const [i, name] of names.entries()) {
    if (names.indexOf(name) < i) throw new InputError(`${name} is varied twice. Keep one of the two.`);
    const set = name.startsWith(INITIAL) ? plan.options.initial : plan.options.parameters;
    if (Object.hasOwn(set ?? {}, name.replace(INITIAL, "")))
      throw new InputError(`${name} is both varied and set. Keep one of the two.`);
  }
  if (runsOf(plan) > 1e12) throw new InputError(`${runsOf(plan)} runs would never end. Make the counts smaller.`);
  return plan;
}

/** How a stored plan differs from a new one, if it does. */
export function difference(stored: Plan, plan: Plan): string | undefined {
  if (!isDeepStrictEqual(stored.model, plan.model)) return "another model";
  if (!isDeepStrictEqual(stored.table, plan.table)) return "another table";
  if (!isDeepStrictEqual(stored.grid, plan.grid)) {
    const axes = stored.grid.map(({ name, from, to, count }) => `${name}=${from}:${to}:${count}`);
    return `another grid (${axes.join(" ") || "none"})`;
  }
  if (isDeepStrictEqual(stored.given, plan.given)) return;
  const names = Object.keys({ ...stored.options, ...plan.options }) as (keyof Options)[];
  const changed = names.filter((name) => !isDeepStrictEqual(stored.options[name], plan.options[name]));
  const then = changed.map((name) => `${name} was ${JSON.stringify(stored.options[name]) ?? "not set"}`);
  return changed.length > 0 ? `other options (${then.join(", ")})` : undefined;
}
