import { checkAgainst, isObject, type Rule } from "../check.js";
import { InputError } from "../errors.js";
import { optionFacts, type Options } from "../run/options.js";

/** `count` evenly spaced values, with both ends. */
export interface Range {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

export interface SweepOptions<
  V extends string = string,
  P extends string = string,
  O extends string = string,
> extends Omit<Options<V, P>, "every" | "times" | "verify"> {
  /** A grid over parameters and starting values. The last name varies fastest. */
  readonly vary?: Readonly<Partial<Record<P | V | `initial.${V}`, Range>>>;
  /** A CSV file with names in its header and a run a row. With `vary`, each row is run on the whole grid. */
  readonly table?: string;
  /** The CSV file of the results. An unfinished one is continued. */
  readonly out: string;
  /** A CSV file for every event of every run, such as the points of a Poincaré section. */
  readonly events?: string;
  /** More columns for the rows: observables or `energy` at the end of each run, and `lyapunov`, its largest exponent. */
  readonly columns?: readonly (O | "energy" | "lyapunov")[];
  /** Threads, by default one for each core. On Slurm, the tasks of the job array, by default 16. */
  readonly workers?: number;
  /** Runs on Slurm. A list holds options for sbatch, such as `["--time=60", "--cpus-per-task=8"]`. */
  readonly slurm?: boolean | readonly string[];
}

/** The totals of the whole file, however often the sweep was interrupted. */
export interface SweepResult {
  readonly runs: number;
  readonly completed: number;
  readonly stopped: number;
  readonly failed: number;
  /** The time that this call took. */
  readonly seconds: number;
}

/** How a caller follows a sweep, and ends it. */
export interface Watch {
  readonly signal?: AbortSignal;
  /** Before any run: the runs in all, and those that earlier calls did. */
  readonly begin?: (runs: number, done: number) => void;
  /** The runs that are done. On Slurm it may repeat a smaller number, as shards are merged. */
  readonly progress?: (done: number) => void;
  /** News that is no fault. */
  readonly note?: (text: string) => void;
  readonly warn: (text: string) => void;
}

const isWords = (value: unknown): boolean =>
  Array.isArray(value) && [...value].every((word) => typeof word === "string");

const path: Rule = {
  expected: "the path of a CSV file",
  accepts: (value) => typeof value === "string" && value !== "",
};

const rules: Record<string, Rule> = {
  ...optionFacts,
  vary: { expected: "an object such as { spin: { from: 4, to: 10, count: 200 } }", accepts: isObject },
  table: path,
  out: path,
  events: path,
  columns: { expected: 'a list of names, such as ["lyapunov"]', accepts: isWords },
  workers: {
    expected: "a whole number from 1 to 10000",
    accepts: (n) => Number.isInteger(n) && Number(n) >= 1 && Number(n) <= 10_000,
  },
  slurm: {
    expected: 'true, or a list of options for sbatch, such as ["--time=60"]',
    accepts: (value) => typeof value === "boolean" || isWords(value),
  },
};

export function checkSweepOptions(given: unknown): void {
  const options = checkAgainst<Partial<Options & SweepOptions>>(
    rules,
    given,
    '{ table: "starts.csv", until: 10, out: "ends.csv" }',
  );
  const sampling = (["every", "times"] as const).find((name) => options[name] !== undefined);
  if (sampling)
    throw new InputError(`a sweep keeps only the end of each run, so it does not use ${sampling}. Leave it out.`);
  if (options.out === undefined) throw new InputError("out is missing: name the CSV file for the results.");
}

export function runOptionsIn(options: SweepOptions): Options {
  return Object.fromEntries(Object.entries(options).filter(([name]) => Object.hasOwn(optionFacts, name))) as Options;
}
