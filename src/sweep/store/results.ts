// The CSV files of a sweep: begun, or checked and continued.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../../errors.js";
import { readAt } from "../../files/bytes.js";
import { isSameFile, sizeOfFile } from "../../files/paths.js";
import type { System } from "../../system.js";
import { csvLine } from "../../text/csv.js";
import type { SweepOptions } from "../options.js";
import { columnsOf, difference, eventColumns, type Plan, runsOf, VERSIONS } from "../plan.js";
import { ENTRY_BYTES, lengthOfBlocks, readBlocks, readEntries } from "./events.js";
import { files, folderOf, readJson, writeJson } from "./folder.js";
import { type Batch, CHECKSUM_BYTES, readRows, type RowPaths, RowWriter, sizeOf, statuses, WARNED } from "./rows.js";

type Outputs = Pick<SweepOptions, "out" | "events">;
type Kind = (typeof statuses)[number] | "warned";

export class Results extends RowWriter {
  /** How many runs there are of each kind, and the first of them, counted from 0. */
  readonly tally = Object.fromEntries([...statuses, "warned"].map((kind) => [kind, { count: 0, first: 0 }])) as Record<
    Kind,
    { count: number; first: number }
  >;

  override pass(batch: Batch): void {
    const count = (kind: Kind, run: number): void => {
      if (this.tally[kind].count++ === 0) this.tally[kind].first = run;
    };
    for (let i = 0; i < sizeOf(batch); i++) {
      const outcome = batch.checksums[CHECKSUM_BYTES * i];
      count(statuses[outcome % WARNED], this.rows + i);
      if (outcome & WARNED) count("warned", this.rows + i);
    }
    super.pass(batch);
  }
}

const FIX = "Choose another file for the results, or delete this one to start again.";

/** The plan that the file was begun with, which must be the same sweep. Undefined if there is no file yet. */
export function storedPlan(out: string, plan: Plan): Plan | undefined {
  if (sizeOfFile(out) === 0) return;
  const path = files.plan(folderOf(out));
  const stored = readJson<Plan>(path);
  if (!stored?.version) throw new InputError(`${out} exists, and no ${path} shows that it is this sweep's. ${FIX}`);
  if (!VERSIONS.includes(stored.version))
    throw new InputError(`${out} is in format ${stored.version}, of a later precess. Upgrade, or choose another file.`);
  const other = difference(stored, plan);
  if (other) throw new InputError(`${out} holds a sweep with ${other}. ${FIX}`);
  return stored;
}

/** A new sweep replaces no file of events but that of the one whose rows were deleted. */
export function checkNewEvents({ out, events }: Outputs): void {
  if (events === undefined || sizeOfFile(events) === 0) return;
  const earlier = readJson<Plan>(files.plan(folderOf(out)))?.events;
  const isEarlier = earlier !== undefined && isSameFile(events, resolve(dirname(out), earlier));
  if (!isEarlier || !`${readAt(events, 0, 100)}`.startsWith(eventColumns.join()))
    throw new InputError(
      `${events} exists, and is not this sweep's. Choose another file for the events, or delete it.`,
    );
}

export function beginResults({ out, events }: Outputs, plan: Plan): void {
  const folder = folderOf(out);
  for (const path of [files.checksums(folder), files.eventChecksums(folder)]) rmSync(path, { force: true });
  if (events !== undefined) {
    mkdirSync(dirname(events), { recursive: true });
    writeFileSync(events, "");
  }
  writeJson(files.plan(folder), plan);
}

const changed = (path: string, where: string): InputError =>
  new InputError(`${path}, ${where}: this is not what the sweep wrote. ${FIX}`);

/** Writes a file's header, or checks it. Returns its length. */
function settleHeader(path: string, columns: readonly string[]): number {
  const header = Buffer.from(csvLine(columns));
  const found = sizeOfFile(path) > 0 ? readAt(path, 0, header.length) : Buffer.alloc(0);
  if (!found.equals(header.subarray(0, found.length))) throw changed(path, "row 1");
  if (found.length < header.length) writeFileSync(path, header, { flush: true });
  return header.length;
}

/** A crash of the machine can lose checksums whose text reached the disk. */
function isLost(path: string, size: number, index: number): boolean {
  const checksum = sizeOfFile(path) > 0 ? readAt(path, size * index, size) : [];
  return checksum.length < size || checksum.every((byte) => byte === 0);
}

/** Whether the next run's events are not whole. Throws if they were edited. */
function lacksEvents({ paths: { events }, rows, ends }: Results, runs: number): boolean {
  if (!events) return false;
  if (rows === runs && sizeOfFile(events.text) > ends.events) throw changed(events.text, "at its end");
  if (rows === runs || readBlocks(events, rows, ends.events, 1).checksums.length > 0) return false;
  if (isLost(events.checksums, ENTRY_BYTES, rows)) return true;
  const length = lengthOfBlocks(readEntries(events, rows, 1), 1);
  const block = readAt(events.text, ends.events, length);
  if (block.length < length || block.includes(0)) return true;
  throw changed(events.text, `run ${rows + 1}`);
}

/** Counts the runs that are there. Only what an interruption can leave is written over: a torn end, or zeros. */
export async function openResults({ out, events }: Outputs, system: System, plan: Plan): Promise<Results> {
  const folder = folderOf(out);
  const paths: RowPaths = {
    text: out,
    checksums: files.checksums(folder),
    events: events === undefined ? undefined : { text: events, checksums: files.eventChecksums(folder) },
  };
  if (events !== undefined && sizeOfFile(events) === 0 && sizeOfFile(paths.checksums) > 0) {
    throw new InputError(
      `${events} is missing or empty, but ${out} has rows, whose events went to ${plan.events}. Name that file, or delete ${out} to start again.`,
    );
  }
  const columns = columnsOf(system, plan);
  const start = {
    events: events === undefined ? 0 : settleHeader(events, [...eventColumns, ...system.variables]),
    text: settleHeader(out, columns),
  };
  const results = new Results(paths, { ...start });
  for await (const batch of readRows(paths, start)) results.pass(batch);
  const { rows, ends } = results;
  if (lacksEvents(results, runsOf(plan))) return results;
  const rest = readAt(out, ends.text, 64 * columns.length + start.text + 1024);
  const isTorn = !rest.includes(10) || rest.includes(0) || (rows > 0 && isLost(paths.checksums, CHECKSUM_BYTES, rows));
  if (rest.length > 0 && !(rows < runsOf(plan) && isTorn)) throw changed(out, `row ${rows + 2}`);
  return results;
}
