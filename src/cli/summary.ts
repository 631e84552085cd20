// What `simulate` says about a run.
import { declarationOf } from "../arrays/layout.js";
import { printRange, rangeIn } from "../arrays/words.js";
import { columnCount, columnsOf, type Simulation, type Sink } from "../run/simulation.js";
import { isConservative, reportOf } from "../run/report.js";
import { brief, type Run } from "../run/result.js";
import { accuracyOf, printRun } from "../run/words.js";
import type { System } from "../system.js";
import { table } from "../text/table.js";
import { counted, duration } from "../text/words.js";

/** A larger model's summary leaves out the middle of its table. */
const MOST_ROWS = 60;

/** The first, last, least and greatest of each column of the samples. */
export class Ranges {
  count = 0;
  readonly first: Float64Array;
  readonly last: Float64Array;
  readonly least: Float64Array;
  readonly greatest: Float64Array;

  constructor(system: System) {
    const row = (value: number): Float64Array => new Float64Array(columnCount(system)).fill(value);
    [this.first, this.last, this.least, this.greatest] = [NaN, NaN, Infinity, -Infinity].map(row);
  }

  readonly sink: Sink = (row) => {
    if (this.count === 0) this.first.set(row);
    this.last.set(row);
    this.widen(row);
  };

  widen(row: Float64Array): void {
    const { least, greatest } = this;
    for (let i = 0; i < row.length; i++) {
      least[i] = Math.min(least[i], row[i]);
      greatest[i] = Math.max(greatest[i], row[i]);
    }
    this.count++;
  }
}

/** The run with what its samples show of the energy, which may be far more than the ends of its steps did. */
export function withSampledEnergy({ system, integrator }: Simulation, run: Run, ranges: Ranges): Run {
  const [first, least, greatest] = [ranges.first, ranges.least, ranges.greatest].map((row) => row.at(-1)!);
  const drift = Math.max(first - least, greatest - first) - 2 * Number.EPSILON * Math.abs(first);
  if (!(drift > run.energyDrift)) return run;
  if (!isConservative(system)) return { ...run, energyDrift: drift };
  return { ...run, energyDrift: drift, energyError: drift, warnings: reportOf(integrator, drift).warnings };
}

/** Enough to show four digits of a range's width. */
function digitsFor(least: number, greatest: number): number {
  const ratio = Math.max(Math.abs(least), Math.abs(greatest)) / (greatest - least);
  return Math.min(10, 4 + Math.ceil(Math.log10(ratio || 1)));
}

/** A row for each column of the samples, but only one for all of an array. */
function rowsOf(system: System, { first, last, least, greatest }: Ranges): string[][] {
  const { blocks = [], length: entries = 0 } = system.arrays?.variables ?? {};
  const [time, ...others] = columnsOf({
    observables: system.observables,
    equations: system.equations,
    variables: system.arrays ? [] : system.variables,
  });
  const columns = [
    [time, 0, 1] as const,
    ...blocks.map((block) => [declarationOf(block), 1 + block.offset, block.length] as const),
    ...others.map((name, i) => [name, 1 + entries + i, 1] as const),
  ];
  return columns.map(([name, place, length]) => {
    const [low, high] = [rangeIn(least, place, length)[0], rangeIn(greatest, place, length)[1]];
    return [
      name,
      ...[first, last].map((row) => (length > 1 ? printRange(...rangeIn(row, place, length)) : brief(row[place], 10))),
      ...[low, high].map((value) => brief(value, digitsFor(low, high))),
    ];
  });
}

/** With more digits where the clock started far from 0, as with dates. */
function time(t: number, { from }: Run["options"]): string {
  const extra = Math.floor(Math.log10(Math.abs(t / (t - from)) || 1));
  return brief(t, Math.min(16, 9 + Math.max(0, extra)));
}

function ending(system: System, { status, t, events, options }: Run, interrupted: boolean): string {
  const when = `at t = ${time(t, options)}`;
  if (interrupted) return `was interrupted ${when}`;
  if (status !== "stopped") return `${status} ${when}`;
  const stop = events.findLast(({ name }) => system.model.events?.[name]?.stop);
  return `stopped ${when} on the event ${stop?.name}`;
}

function describeEvents(name: string, run: Run, count: number): string {
  const events = run.events.filter((event) => event.name === name);
  if (events.length === 0) return "never";
  const [first, last] = [events[0], events.at(-1)!].map(({ t }) => time(t, run.options));
  return count === 1 ? `at t = ${first}` : `${counted(count, "time")}, from t = ${first} to ${last}`;
}

/** The run may hold only the first and the last of each event. `counts` says how often each fired. */
export function summarize(
  system: System,
  run: Run,
  ranges: Ranges,
  counts: readonly number[],
  interrupted: boolean,
): string {
  const { times } = run.options;
  const values = rowsOf(system, ranges);
  const hidden = values.length - 1 - MOST_ROWS;
  if (hidden > 1) values.splice(1 + MOST_ROWS / 2, hidden, [`… ${hidden} more`]);
  const events = system.equations.conditions.events.map(({ name }, i) => [
    `event ${name}`,
    describeEvents(name, run, counts[i]),
  ]);
  return [
    `${system.name} ${ending(system, run, interrupted)}`,
    table(
      [
        ["", times ? "first sample" : "start", interrupted || times ? "last sample" : "end", "least", "greatest"],
        ...values.slice(1),
      ],
      "lrrrr",
    ),
    table([
      ...events,
      ...accuracyOf(system, run, !interrupted),
      ["method", printRun(run.options)],
      ["time taken", `${duration(run.seconds)} for ${counted(run.steps, "step")}`],
      ["ranges", `over ${counted(ranges.count, "sample")}`],
    ]),
  ].join("\n\n");
}
