import {
  closeSync,
  existsSync,
  fchmodSync,
  fsyncSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { csvLine } from "../text/csv.js";
import { draftOf, removeDeadDrafts } from "./drafts.js";
import { destinationOf } from "./paths.js";
import { isReplaceable, writeFailure } from "./write.js";

/**
 * A CSV file that grows by whole rows, and holds only those since the last `flush` in memory.
 * The file that it replaces is kept aside until `close`, and comes back if a write fails.
 */
export class CsvFile {
  rows = 0;
  private bytes = 0;
  private pending: string[] = [];
  private readonly target: string;
  private readonly isPlain: boolean;
  private earlier: string | undefined;
  private file: number | undefined;

  constructor(
    private readonly path: string,
    columns: readonly string[],
  ) {
    this.target = destinationOf(path);
    mkdirSync(dirname(this.target), { recursive: true });
    this.isPlain = isReplaceable(this.target);
    this.attempt(() => {
      if (this.isPlain) removeDeadDrafts(dirname(this.target), this.target);
      if (this.isPlain && existsSync(this.target)) {
        renameSync(this.target, draftOf(this.target));
        this.earlier = draftOf(this.target);
      }
      this.file = openSync(path, "w");
      if (this.earlier) fchmodSync(this.file, statSync(this.earlier).mode);
      this.write(csvLine(columns));
    });
  }

  readonly sink = (row: ArrayLike<number | string>): void => {
    this.pending.push(csvLine(Array.from(row)));
  };

  readonly flush = (): void => {
    const rows = this.pending.splice(0);
    if (rows.length > 0) this.attempt(() => this.write(rows.join("")));
    this.rows += rows.length;
  };

  close(): void {
    this.flush();
    if (this.isPlain) this.attempt(() => fsyncSync(this.file!));
    closeSync(this.file!);
    if (this.earlier) rmSync(this.earlier, { force: true });
  }

  private write(text: string): void {
    const bytes = Buffer.from(text);
    writeFileSync(this.file!, bytes);
    this.bytes += bytes.length;
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (this.file !== undefined && this.isPlain) ftruncateSync(this.file, this.bytes);
      if (this.file !== undefined) closeSync(this.file);
      if (this.earlier) renameSync(this.earlier, this.target);
      throw writeFailure(this.path, error, this.earlier ? "The earlier file is kept." : "Its whole rows are kept.");
    }
  }
}
