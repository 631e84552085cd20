// Where the samples and the events of `simulate` go. Memory stays flat unless JSON or a page needs them all.
import { InputError } from "../../errors.js";
import { beginsWith, CsvFile, type Extent } from "../../files/csv.js";
import { eventRow } from "../../run/columns.js";
import type { Log } from "../../run/log.js";
import { Recorder } from "../../run/recorder.js";
import type { Run, RunEvent } from "../../run/result.js";
import { columnCount, columnsOf, type Sink } from "../../run/simulation.js";
import type { System } from "../../system.js";
import { Ranges } from "../summary.js";

export const eventColumns = ["event", "t"];

export interface Wanted {
  /** The paths of the CSV files. */
  readonly samples?: string;
  readonly events?: string;
  readonly json: boolean;
  readonly page?: { readonly sink: Sink };
  /** The samples are only for the summary and the page. The data is the first and the last of them. */
  readonly isFine: boolean;
  readonly isSaved: boolean;
}

const ROLES = ["samples", "events"] as const;
const RANGES = ["first", "last", "least", "greatest"] as const;

export interface SavedOutputs {
  readonly files: Partial<Record<(typeof ROLES)[number], Extent>>;
  readonly ranges: Readonly<Record<(typeof RANGES)[number], ArrayLike<number>>> & { readonly count: number };
  /** The samples that are kept in memory, row by row. */
  readonly rows: ArrayLike<number>;
}

/** What a summary shows: the first and the last event of each name. */
function ends(events: readonly RunEvent[]): RunEvent[] {
  const byName = (list: readonly RunEvent[]): RunEvent[] => [
    ...new Map(list.map((event) => [event.name, event])).values(),
  ];
  const kept = new Set([...byName(events), ...byName(events.toReversed())]);
  return events.filter((event) => kept.has(event));
}

/** Refuses to go on with files that are not as a run left them. It changes nothing. */
export function checkFiles(wanted: Wanted, { files }: SavedOutputs, fix: string): void {
  for (const role of ROLES) {
    const path = wanted[role];
    if (path !== undefined && !beginsWith(path, files[role]!))
      throw new InputError(`${path} is missing, or no longer begins with the ${role} that this run wrote. ${fix}`);
  }
}

export class Outputs {
  readonly ranges: Ranges;
  readonly files: Partial<Record<(typeof ROLES)[number], CsvFile>> = {};
  private readonly recorder: Recorder;
  /** So many events of the log have been written. */
  private written: number;

  /** Replaces the files, or with `saved` goes on with them. */
  constructor(
    private readonly system: System,
    private readonly wanted: Wanted,
    private readonly log: Log,
    saved?: SavedOutputs,
  ) {
    [this.ranges, this.recorder, this.written] = [new Ranges(system), new Recorder(system), log.events.length];
    if (saved) this.load(saved);
    try {
      for (const role of ROLES) {
        const columns = (): string[] =>
          role === "samples" ? columnsOf(system) : [...eventColumns, ...system.variables];
        if (wanted[role] !== undefined) this.files[role] = new CsvFile(wanted[role], columns(), saved?.files[role]);
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  readonly sink: Sink = (row) => {
    const { page, json, isFine, isSaved } = this.wanted;
    this.ranges.sink(row);
    page?.sink(row);
    if (!isFine) this.files.samples?.add(row);
    if ((json && !isFine) || (page && isSaved)) this.recorder.sink(row);
  };

  /** Hands the rows so far to the files. */
  flush(): void {
    const { log, files, wanted } = this;
    if (files.events) for (const event of log.events.slice(this.written)) files.events.add(eventRow(event));
    if (!wanted.json && !wanted.page) log.events = ends(log.events);
    this.written = log.events.length;
    for (const file of Object.values(files)) file.flush();
  }

  /** Waits until the rows are on the disk, and lets go of the files that they replace. */
  commit(): void {
    this.flush();
    for (const file of Object.values(this.files)) file.sync();
    for (const file of Object.values(this.files)) file.commit();
  }

  /** Call `commit` first. It shares arrays with the outputs. */
  save(): SavedOutputs {
    const files = Object.fromEntries(Object.entries(this.files).map(([role, { extent }]) => [role, extent]));
    const { count, first, last, least, greatest } = this.ranges;
    return { files, ranges: { count, first, last, least, greatest }, rows: this.recorder.recorded };
  }

  /** Completes the files, and gives the samples for JSON. */
  finish(): Pick<Run, "times" | "series"> {
    const { ranges, wanted } = this;
    const recorder = wanted.isFine || !wanted.json ? new Recorder(this.system) : this.recorder;
    for (const row of wanted.isFine ? [ranges.first, ranges.last].slice(0, ranges.count) : []) {
      this.files.samples?.add(row);
      recorder.sink(row);
    }
    this.commit();
    return recorder.samples();
  }

  /** Without a `commit`, this brings the earlier files back. */
  close(): void {
    for (const file of Object.values(this.files)) file.close();
  }

  private load({ ranges, rows }: SavedOutputs): void {
    for (const name of RANGES) this.ranges[name].set(ranges[name]);
    this.ranges.count = ranges.count;
    const [all, width] = [Float64Array.from(rows), columnCount(this.system)];
    for (let at = 0; at < all.length; at += width) {
      this.recorder.sink(all.subarray(at, at + width));
      this.wanted.page?.sink(all.subarray(at, at + width));
    }
  }
}
