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
  truncateSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { crc32 } from "node:zlib";
import { csvLine } from "../text/csv.js";
import { readAt } from "./bytes.js";
import { draftOf, removeDeadDrafts } from "./drafts.js";
import { destinationOf, sizeOfFile } from "./paths.js";
import { isReplaceable, writeFailure } from "./write.js";

/** How far a file has been written: its rows below the header, and the length and CRC-32 of all its text. */
export interface Extent {
  readonly rows: number;
  readonly bytes: number;
  readonly crc: number;
}

const CHUNK = 2 ** 22;

/** Whether a file still begins with what was written to it. */
export function beginsWith(path: string, { bytes, crc }: Extent): boolean {
  if (sizeOfFile(path) < bytes) return false;
  let found = 0;
  for (let at = 0; at < bytes; at += CHUNK) found = crc32(readAt(path, at, Math.min(CHUNK, bytes - at)), found);
  return found === crc;
}

/**
 * A CSV file that grows by whole rows, and holds only those since the last `flush` in memory.
 * The file that it replaces is kept aside until `commit`, and comes back if the new one is abandoned.
 */
export class CsvFile {
  extent: Extent;
  private pending: string[] = [];
  private readonly target: string;
  private readonly isPlain: boolean;
  private earlier: string | undefined;
  private file: number | undefined;

  /** With `kept`, it goes on after that much of the file. */
  constructor(
    private readonly path: string,
    columns: readonly string[],
    kept?: Extent,
  ) {
    this.extent = kept ?? { rows: 0, bytes: 0, crc: 0 };
    this.target = destinationOf(path);
    mkdirSync(dirname(this.target), { recursive: true });
    this.isPlain = isReplaceable(this.target);
    this.attempt(() => {
      if (this.isPlain) removeDeadDrafts(dirname(this.target), this.target);
      if (kept) truncateSync(path, kept.bytes);
      else if (this.isPlain && existsSync(this.target)) {
        renameSync(this.target, draftOf(this.target));
        this.earlier = draftOf(this.target);
      }
      this.file = openSync(path, kept ? "a" : "w");
      if (this.earlier) fchmodSync(this.file, statSync(this.earlier).mode);
      if (!kept) this.write(csvLine(columns), 0);
    });
  }

  add(row: ArrayLike<number | string>): void {
    const cells = new Array<number | string>(row.length);
    for (let i = 0; i < row.length; i++) cells[i] = row[i];
    this.pending.push(csvLine(cells));
  }

  flush(): void {
    const rows = this.pending.splice(0);
    if (rows.length > 0) this.attempt(() => this.write(rows.join(""), rows.length));
  }

  /** Waits until the rows are on the disk. */
  sync(): void {
    this.flush();
    if (this.isPlain) this.attempt(() => fsyncSync(this.file!));
  }

  /** Lets go of the file that this one replaces. */
  commit(): void {
    if (this.earlier) rmSync(this.earlier, { force: true });
    this.earlier = undefined;
  }

  /** Without a `commit`, this brings the earlier file back. */
  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    if (this.earlier) renameSync(this.earlier, this.target);
    this.file = this.earlier = undefined;
  }

  private write(text: string, count: number): void {
    const [added, { rows, bytes, crc }] = [Buffer.from(text), this.extent];
    writeFileSync(this.file!, added);
    this.extent = { rows: rows + count, bytes: bytes + added.length, crc: crc32(added, crc) };
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      const sequel = this.earlier ? "The earlier file is kept." : "Its whole rows are kept.";
      if (this.file !== undefined && this.isPlain) ftruncateSync(this.file, this.extent.bytes);
      this.close();
      throw writeFailure(this.path, error, sequel);
    }
  }
}
