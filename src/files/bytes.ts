import { closeSync, constants, fstatSync, ftruncateSync, openSync, readSync, writeSync } from "node:fs";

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

export function writeAt(file: number, position: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += writeSync(file, bytes, done, bytes.length - done, position + done);
}

/** Opens a file for writing, and cuts off whatever lies beyond a length. */
export function openAt(path: string, length: number): number {
  const file = openSync(path, constants.O_WRONLY | constants.O_CREAT);
  if (fstatSync(file).size > length) ftruncateSync(file, length);
  return file;
}
