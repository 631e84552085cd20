// What decides the bytes of a sweep's file. It is plain data, for threads, for Slurm's tasks and for a later call.
import { isDeepStrictEqual } from "node:util";
import { checkVaries } from "../arrays/sized.js";
import { InputError } from "../errors.js";
import type { Model } from "../model.js";
import { checkEventColumns } from "../run/columns.js";
import { resolveOptions } from "../run/simulation.js";
import type { Options } from "../run/options.js";
import type { Run } from "../run/result.js";
import { intervals } from "../run/schedule.js";
import { startOf } from "../run/start.js";
import { unknownName } from "../suggest.js";
import type { System } from "../system.js";
import { json } from "../text/json.js";
import type { Axis } from "./input/grid.js";
import { INITIAL } from "./input/names.js";
import type { Table } from "./input/table.js";

/** Format 2 adds events and columns. A sweep without them is in format 1, which earlier releases can go on with. */
export const VERSIONS = [1, 2] as const;

/** A row then has some 10 MB of text. */
const MOST_ENTRIES = 500_000;

export interface Plan {
  readonly version: (typeof VERSIONS)[number];
  readonly model: Model;
  /** As they were asked for. */
  readonly given: Options;
  /** With the automatic choices of the release that began the sweep. */
  readonly options: Run["options"];
  readonly table: Table | null;
  readonly grid: readonly Axis[];
  readonly columns?: readonly string[];
  /** Where the events first went, from the folder of the rows. */
  readonly events?: string;
}

export const variedNames = ({ table, grid }: Plan): string[] => [
  ...(table?.names ?? []),
  ...grid.map(({ name }) => name),
];

/** The columns between the varied names and the variables. */
const outcomeColumns = ({ equations }: System): string[] => [
  "status",
  "event",
  "t",
  ...(equations.hasEnergy ? ["energyDrift"] : []),
];

export const columnsOf = (system: System, plan: Plan): string[] => [
  ...variedNames(plan),
  ...outcomeColumns(system),
  ...system.variables,
  ...(plan.columns ?? []),
];

/** The columns of the events, before the variables. */
export const eventColumns = ["run", "event", "t"];

/** The column of the largest Lyapunov exponent, unless the model has an observable of that name. */
export const LYAPUNOV = "lyapunov";

export const runsOf = ({ table, grid }: Plan): number =>
  grid.reduce((runs, { count }) => runs * count, table?.rows ?? 1);

/** Refuses what would make every run fail. A start that is bad by its values is only a failed row. */
export function checkRunOptions(system: System, given: Options): void {
  const { from, until, step } = resolveOptions(system, given);
  const entries = system.arrays ? system.arrays.variables.length + system.arrays.parameters.length : 0;
  if (entries > MOST_ENTRIES) {
    throw new InputError(
      `${system.name} has ${entries} entries in its arrays, and a sweep, whose rows have a column for each variable, takes at most ${MOST_ENTRIES}. Use a smaller size, or call simulate for each run.`,
    );
  }
  if (step) intervals(from, until, step, "step");
  startOf(system, given);
}

function checkExtras(system: System, { columns = [], events }: Plan): void {
  const known = [...system.observables, ...(system.equations.hasEnergy ? ["energy"] : []), LYAPUNOV];
  for (const [i, name] of columns.entries()) {
    if (system.variables.includes(name)) throw new InputError(`columns: the rows have ${name} already. Leave it out.`);
    if (!known.includes(name)) throw new InputError(`columns: ${unknownName("observable", name, known)}`);
    if (columns.indexOf(name) < i) throw new InputError(`columns has ${name} twice. Keep one of the two.`);
  }
  if (events !== undefined) checkEventColumns(system, eventColumns);
}

export function makePlan(
  system: System,
  given: Options,
  rest: Pick<Plan, "table" | "grid" | "columns" | "events">,
): Plan {
  const options = resolveOptions(system, given);
  const version = rest.columns || rest.events ? 2 : 1;
  const plan: Plan = JSON.parse([...json({ version, model: system.model, given, options, ...rest })].join(""));
  checkExtras(system, plan);
  const names = variedNames(plan);
  if (names.length === 0) throw new InputError("there is nothing to vary. Give vary, a table, or both.");
  const taken = [...names, ...system.variables, ...(plan.columns ?? [])].find((name) =>
    outcomeColumns(system).includes(name),
  );
  if (taken)
    throw new InputError(`a sweep's rows have a column "${taken}" of their own. Rename ${taken} in the model.`);
  for (const [i, name] of names.entries()) {
    checkVaries(system, name);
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
  if (!isDeepStrictEqual(stored.columns, plan.columns)) return `other columns (${stored.columns?.join() ?? "none"})`;
  if (!stored.events !== !plan.events) return stored.events ? `its events in ${stored.events}` : "no file of events";
  if (isDeepStrictEqual(stored.given, plan.given)) return;
  const names = Object.keys({ ...stored.options, ...plan.options }) as (keyof Options)[];
  const changed = names.filter((name) => !isDeepStrictEqual(stored.options[name], plan.options[name]));
  const then = changed.map((name) => `${name} was ${JSON.stringify(stored.options[name]) ?? "not set"}`);
  return changed.length > 0 ? `other options (${then.join(", ")})` : undefined;
}
