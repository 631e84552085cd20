// The CSV file of a sweep: begun, or checked and continued.
import { rmSync, writeFileSync } from "node:fs";
import { InputError } from "../../errors.js";
import { sizeOfFile } from "../../files/paths.js";
import type { System } from "../../system.js";
import { difference, outcomeColumns, type Plan, runsOf, variedNames, VERSION } from "../plan.js";
import { files, folderOf, readJson, writeJson } from "./folder.js";
import { type Batch, CHECKSUM_BYTES, readAt, readRows, RowWriter, sizeOf, statuses, WARNED } from "./rows.js";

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
  if (stored.version !== VERSION)
    throw new InputError(`${out} is in format ${stored.version}, of a later precess. Upgrade, or choose another file.`);
  const other = difference(stored, plan);
  if (other) throw new InputError(`${out} holds a sweep with ${other}. ${FIX}`);
  return stored;
}

export function beginResults(out: string, plan: Plan): void {
  rmSync(files.checksums(folderOf(out)), { force: true });
  writeJson(files.plan(folderOf(out)), plan);
}

/** Counts the rows that are there. Only what an interruption can leave is written over: a torn row, or zeros. */
export async function openResults(out: string, system: System, plan: Plan): Promise<Results> {
  // A model's names hold only letters, digits and underscores: no cell needs quotes, or can pass for a formula.
  const columns = [...variedNames(plan), ...outcomeColumns, ...system.variables];
  const header = Buffer.from(`${columns.join(",")}\n`);
  const changed = (row: number): InputError =>
    new InputError(`${out}, row ${row}: this is not what the sweep wrote. ${FIX}`);
  const found = sizeOfFile(out) > 0 ? readAt(out, 0, header.length) : Buffer.alloc(0);
  if (!found.equals(header.subarray(0, found.length))) throw changed(1);
  if (found.length < header.length) writeFileSync(out, header, { flush: true });

  const results = new Results({ text: out, checksums: files.checksums(folderOf(out)) }, header.length);
  for await (const batch of readRows(results.paths, header.length)) results.pass(batch);
  const rest = readAt(out, results.bytes, 64 * columns.length + header.length + 1024);
  // A crash of the machine can lose checksums whose rows reached the disk.
  const checksum =
    sizeOfFile(results.paths.checksums) > 0
      ? readAt(results.paths.checksums, CHECKSUM_BYTES * results.rows, CHECKSUM_BYTES)
      : [];
  const lostChecksum = results.rows > 0 && (checksum.length < CHECKSUM_BYTES || checksum.every((byte) => byte === 0));
  const isDebris = results.rows < runsOf(plan) && (!rest.includes(10) || rest.includes(0) || lostChecksum);
  if (rest.length > 0 && !isDebris) throw changed(results.rows + 2);
  return results;
}
