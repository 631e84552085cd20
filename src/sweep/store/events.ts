// The events of a sweep's runs. Each run has a block of lines, perhaps empty, and in a second file an entry of eight
// bytes: the block's length and its CRC-32.
import { existsSync } from "node:fs";
import { crc32 } from "node:zlib";
import { readAt } from "../../files/bytes.js";
import type { Checked, RowPaths } from "./rows.js";

export const ENTRY_BYTES = 8;
/** Blocks are read so many bytes at a time, or else one. */
const CHUNK = 2 ** 22;

const view = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The length of the first so many blocks. */
export function lengthOfBlocks(entries: Uint8Array, count: number): number {
  let length = 0;
  for (let i = 0, words = view(entries); i < count; i++) length += words.readUInt32LE(ENTRY_BYTES * i);
  return length;
}

export function eventsOf(blocks: readonly Uint8Array[]): Checked {
  const checksums = Buffer.alloc(ENTRY_BYTES * blocks.length);
  blocks.forEach((block, i) => {
    checksums.writeUInt32LE(block.length, ENTRY_BYTES * i);
    // The complement, so that an empty block's entry differs from the zeros that a crash can leave.
    checksums.writeInt32LE(~crc32(block), ENTRY_BYTES * i + 4);
  });
  return { text: Buffer.concat(blocks), checksums };
}

export function readEntries({ checksums }: RowPaths, run: number, count: number): Buffer {
  return existsSync(checksums) ? readAt(checksums, ENTRY_BYTES * run, ENTRY_BYTES * count) : Buffer.alloc(0);
}

/** Up to `count` blocks from that of a run, which begins at the byte `start`. They end before any that is not intact. */
export function readBlocks(paths: RowPaths, run: number, start: number, count: number): Checked {
  const entries = readEntries(paths, run, count);
  const ends = [0];
  for (let at = 0; at + ENTRY_BYTES <= entries.length && ends.at(-1)! < CHUNK; at += ENTRY_BYTES)
    ends.push(ends.at(-1)! + entries.readUInt32LE(at));
  const text = existsSync(paths.text) ? readAt(paths.text, start, ends.at(-1)!) : Buffer.alloc(0);
  const isIntact = (i: number): boolean =>
    ends[i + 1] <= text.length &&
    ~crc32(text.subarray(ends[i], ends[i + 1])) === entries.readInt32LE(ENTRY_BYTES * i + 4);
  let good = 0;
  while (good < ends.length - 1 && isIntact(good)) good++;
  return { text: text.subarray(0, ends[good]), checksums: entries.subarray(0, ENTRY_BYTES * good) };
}
