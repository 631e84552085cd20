// A file of rows that survives any interruption. Each row has a checksum in a second file, which is written first:
// a byte for the outcome, and three of the row's CRC-32. A row counts once it is whole and matches its checksum.
import {
  closeSync,
  constants,
  createReadStream,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  writeSync,
} from "node:fs";
import { crc32 } from "node:zlib";

export const CHECKSUM_BYTES = 4;
export const statuses = ["completed", "stopped", "failed"] as const;
export const WARNED = 4;

export interface RowPaths {
  readonly text: string;
  readonly checksums: string;
}

/** Whole rows in order, and their checksums. */
export interface Batch {
  readonly text: Uint8Array;
  readonly checksums: Uint8Array;
}

export const sizeOf = ({ checksums }: Batch): number => checksums.length / CHECKSUM_BYTES;

const crc24 = (row: Uint8Array | string): number => crc32(row) & 0xffffff;

export function batchOf(rows: readonly string[], outcomes: readonly number[]): Batch {
  const checksums = Buffer.alloc(CHECKSUM_BYTES * rows.length);
  rows.forEach((row, i) => checksums.writeInt32LE(outcomes[i] | (crc24(row) << 8), CHECKSUM_BYTES * i));
  return { text: new TextEncoder().encode(rows.join("")), checksums };
}

/** The batch without its first rows. */
export function dropRows({ text, checksums }: Batch, count: number): Batch {
  let start = 0;
  for (let i = 0; i < count; i++) start = text.indexOf(10, start) + 1;
  return { text: text.subarray(start), checksums: checksums.subarray(CHECKSUM_BYTES * count) };
}

/** Fills as much of a new buffer as the file holds. */
export function readAt(path: string, position: number, length: number): Buffer {
  const [file, bytes] = [openSync(path, "r"), Buffer.alloc(length)];
  try {
    let filled = 0;
    for (let got; (got = readSync(file, bytes, filled, length - filled, position + filled)) > 0;) filled += got;
    return bytes.subarray(0, filled);
  } finally {
    closeSync(file);
  }
}

function writeAt(file: number, position: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += writeSync(file, bytes, done, bytes.length - done, position + done);
}

/** The rows from the byte `start` on, up to the first that does not count. */
export async function* readRows(paths: RowPaths, start = 0): AsyncGenerator<Batch> {
  if (!existsSync(paths.text) || !existsSync(paths.checksums)) return;
  let [text, rows] = [Buffer.alloc(0), 0];
  for await (const chunk of createReadStream(paths.text, { start, highWaterMark: 2 ** 18 })) {
    text = Buffer.concat([text, chunk]);
    const ends = [0];
    for (let end; (end = text.indexOf(10, ends.at(-1)) + 1) > 0;) ends.push(end);
    const checksums = readAt(paths.checksums, CHECKSUM_BYTES * rows, CHECKSUM_BYTES * (ends.length - 1));
    const matches = (i: number): boolean =>
      checksums.readUIntLE(CHECKSUM_BYTES * i + 1, 3) === crc24(text.subarray(ends[i], ends[i + 1]));
    let good = 0;
    while (CHECKSUM_BYTES * (good + 1) <= checksums.length && matches(good)) good++;
    if (good > 0) yield { text: text.subarray(0, ends[good]), checksums: checksums.subarray(0, CHECKSUM_BYTES * good) };
    if (good < ends.length - 1) return;
    [text, rows] = [text.subarray(ends[good]), rows + good];
  }
}

/** Appends to a file of rows. Making one changes nothing. */
export class RowWriter {
  rows = 0;
  private files: [text: number, checksums: number] | undefined;

  constructor(
    readonly paths: RowPaths,
    public bytes = 0,
  ) {}

  /** Moves past rows that are in the file already. */
  pass(batch: Batch): void {
    this.rows += sizeOf(batch);
    this.bytes += batch.text.length;
  }

  append(batch: Batch): void {
    const [text, checksums] = (this.files ??= [
      this.open(this.paths.text, this.bytes),
      this.open(this.paths.checksums, CHECKSUM_BYTES * this.rows),
    ]);
    writeAt(checksums, CHECKSUM_BYTES * this.rows, batch.checksums);
    writeAt(text, this.bytes, batch.text);
    this.pass(batch);
  }

  close(): void {
    const files = this.files ?? [];
    this.files = undefined;
    try {
      files.toReversed().forEach((file) => fsyncSync(file));
    } finally {
      files.forEach((file) => closeSync(file));
    }
  }

  private open(path: string, length: number): number {
    const file = openSync(path, constants.O_WRONLY | constants.O_CREAT);
    if (fstatSync(file).size > length) ftruncateSync(file, length);
    return file;
  }
}
