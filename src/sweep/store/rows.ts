// A file of rows that survives any interruption. Each row has a checksum in a second file, which is written first:
// a byte for the outcome, and three of the row's CRC-32. A run's events, if they are kept, are written before both.
// A run counts once its row and its events are whole and match their checksums.
import { closeSync, createReadStream, existsSync, fsyncSync } from "node:fs";
import { crc32 } from "node:zlib";
import { openAt, readAt, writeAt } from "../../files/bytes.js";
import { ENTRY_BYTES, eventsOf, lengthOfBlocks, readBlocks } from "./events.js";

export const CHECKSUM_BYTES = 4;
export const statuses = ["completed", "stopped", "failed"] as const;
export const WARNED = 4;

export interface RowPaths {
  readonly text: string;
  readonly checksums: string;
  readonly events?: RowPaths;
}

export interface Checked {
  readonly text: Uint8Array;
  readonly checksums: Uint8Array;
}

/** Whole rows in order, with the events of the same runs if the sweep keeps them. */
export interface Batch extends Checked {
  readonly events?: Checked;
}

/** Places in the file of rows and in that of events, in bytes. */
export interface Offsets {
  text: number;
  events: number;
}

export const sizeOf = ({ checksums }: Batch): number => checksums.length / CHECKSUM_BYTES;
export const bytesOf = ({ text, events }: Batch): number => text.length + (events?.text.length ?? 0);

const crc24 = (row: Uint8Array | string): number => crc32(row) & 0xffffff;

export function batchOf(rows: readonly string[], outcomes: readonly number[], events?: readonly Uint8Array[]): Batch {
  const checksums = Buffer.alloc(CHECKSUM_BYTES * rows.length);
  rows.forEach((row, i) => checksums.writeInt32LE(outcomes[i] | (crc24(row) << 8), CHECKSUM_BYTES * i));
  return { text: new TextEncoder().encode(rows.join("")), checksums, events: events && eventsOf(events) };
}

/** The first so many runs of a batch, and the rest. */
export function splitBatch({ text, checksums, events }: Batch, count: number): [Batch, Batch] {
  let end = 0;
  for (let i = 0; i < count; i++) end = text.indexOf(10, end) + 1;
  const part = (side: number): Batch => {
    const cut = (bytes: Uint8Array, at: number): Uint8Array =>
      side === 0 ? bytes.subarray(0, at) : bytes.subarray(at);
    return {
      text: cut(text, end),
      checksums: cut(checksums, CHECKSUM_BYTES * count),
      events: events && {
        text: cut(events.text, lengthOfBlocks(events.checksums, count)),
        checksums: cut(events.checksums, ENTRY_BYTES * count),
      },
    };
  };
  return [part(0), part(1)];
}

async function* readLines(paths: RowPaths, start: number): AsyncGenerator<Batch> {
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

/** The runs from the first on, up to one that does not count. `start` skips the files' headers. */
export async function* readRows(paths: RowPaths, start: Offsets = { text: 0, events: 0 }): AsyncGenerator<Batch> {
  if (!paths.events) return yield* readLines(paths, start.text);
  let [run, at] = [0, start.events];
  for await (let rest of readLines(paths, start.text)) {
    while (sizeOf(rest) > 0) {
      const events = readBlocks(paths.events, run, at, sizeOf(rest));
      const count = events.checksums.length / ENTRY_BYTES;
      if (count === 0) return;
      const [rows, later] = splitBatch(rest, count);
      yield { ...rows, events };
      [rest, run, at] = [later, run + count, at + events.text.length];
    }
  }
}

/** Appends to a file of rows, and to that of their events. Making one changes nothing. */
export class RowWriter {
  rows = 0;
  private readonly files = new Map<string, number>();

  constructor(
    readonly paths: RowPaths,
    readonly ends: Offsets = { text: 0, events: 0 },
  ) {}

  /** Moves past rows that are in the file already. */
  pass(batch: Batch): void {
    this.rows += sizeOf(batch);
    this.ends.text += batch.text.length;
    this.ends.events += batch.events?.text.length ?? 0;
  }

  append(batch: Batch): void {
    const { paths, ends, rows, files } = this;
    const writes: [path: string, position: number, bytes: Uint8Array][] = [
      [paths.checksums, CHECKSUM_BYTES * rows, batch.checksums],
      [paths.text, ends.text, batch.text],
    ];
    if (paths.events) {
      const { checksums, text } = batch.events!;
      writes.unshift([paths.events.checksums, ENTRY_BYTES * rows, checksums], [paths.events.text, ends.events, text]);
    }
    // Debris is cut off in the opposite order, so that no text is ever without its checksum.
    for (const [path, position] of writes.toReversed()) if (!files.has(path)) files.set(path, openAt(path, position));
    for (const [path, position, bytes] of writes) writeAt(files.get(path)!, position, bytes);
    this.pass(batch);
  }

  close(): void {
    const files = [...this.files.values()];
    this.files.clear();
    try {
      files.toReversed().forEach((file) => fsyncSync(file));
    } finally {
      files.forEach((file) => closeSync(file));
    }
  }
}
