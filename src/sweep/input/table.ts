// A table of runs is checked whole and copied as binary numbers. Workers read any part of the copy, which no edit reaches.
import { createHash } from "node:crypto";
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { InputError } from "../../errors.js";
import { openSheet, type Row } from "../../files/sheet.js";
import type { System } from "../../system.js";
import { CellReader } from "../../text/numbers.js";
import type { Watch } from "../options.js";
import { spellings, unknownQuantity } from "./names.js";

export interface Table {
  readonly names: readonly string[];
  readonly rows: number;
  /** Of the copy: each row's values, as little-endian doubles. */
  readonly sha256: string;
}

/** Headers under which numbers are only labels. */
const LABEL = /^(#|id|index|run|label|name|(note|comment|remark).*)$/i;

/** The columns that a header may mean: its exact match, or else all that differ in letter case. */
function matcher(system: System): (header: string) => string[] {
  const exact = spellings(system);
  const folded = new Map<string, string[]>();
  for (const [typed, name] of exact)
    folded.set(typed.toLowerCase(), [...(folded.get(typed.toLowerCase()) ?? []), name]);
  return (header) => {
    const typed = header.replace(/^#\s*/, ""); // As NumPy writes it.
    return exact.has(typed) ? [exact.get(typed)!] : (folded.get(typed.toLowerCase()) ?? []);
  };
}

const quoted = (cell: string): string => JSON.stringify(cell.length > 40 ? `${cell.slice(0, 40)}…` : cell);

export async function readTable(system: System, path: string, copy: string, { signal, warn }: Watch): Promise<Table> {
  const match = matcher(system);
  const { separator, header, rows } = await openSheet(path, (cell) => match(cell).length > 0);
  const refusal = (row: Row, i: number, cause: string): InputError =>
    new InputError(
      `${path}, row ${row.number}, column ${i + 1}${header.cells[i] ? ` (${header.cells[i]})` : ""}: ${cause}`,
    );
  const columns = header.cells.map((cell): string | undefined => match(cell)[0]);
  const names = columns.filter((name) => name !== undefined);
  const numbers = new CellReader<[Row, number]>();

  function checkHeader(): void {
    for (const [i, cell] of header.cells.entries()) {
      if (match(cell).length > 1)
        throw refusal(header, i, `this may be ${match(cell).join(" or ")}. Write it exactly.`);
      if (columns[i] && columns.indexOf(columns[i]) < i)
        throw refusal(header, i, `${columns[i]} has two columns. Keep one.`);
      if (names.length === 0 && cell) throw refusal(header, i, unknownQuantity(system, cell));
    }
  }

  /** Other columns may hold notes, but numbers there were probably meant to be used. */
  function checkUnused(row: Row, i: number): void {
    const name = header.cells[i];
    const isIndex = i === 0 && name === ""; // As pandas and R write it.
    if (isIndex || LABEL.test(name) || Number.isNaN(new CellReader().read(row.cells[i], () => {}))) return;
    if (name) throw refusal(header, i, `${unknownQuantity(system, name)} To ignore the column, name it "note".`);
    const fix =
      separator === "," ? "If commas are decimal marks here, separate the cells with semicolons." : "Name it.";
    throw refusal(row, i, `${quoted(row.cells[i])} is in a column with no name. ${fix}`);
  }

  function valueAt(row: Row, i: number): number {
    const cell = row.cells[i];
    if (!cell) throw refusal(row, i, "the cell is empty. Give a number, or delete the row.");
    const value = numbers.read(cell, () => [row, i]);
    if (Number.isFinite(value)) return value;
    throw refusal(row, i, `${quoted(cell)} is not a finite number. Write it like 10, -0.5 or 1e-3.`);
  }

  const hash = createHash("sha256");
  let count = 0;
  async function* blocks(): AsyncGenerator<Buffer> {
    checkHeader();
    const block = Buffer.alloc(8 * names.length * 1024);
    let used = 0;
    const take = (): Buffer => {
      const bytes = Buffer.from(block.subarray(0, used));
      used = 0;
      hash.update(bytes);
      return bytes;
    };
    for await (const row of rows) {
      if (columns.every((name, i) => match(row.cells[i] ?? "")[0] === name)) continue; // The header again.
      for (let i = 0; i < Math.max(columns.length, row.cells.length); i++) {
        if (columns[i]) used = block.writeDoubleLE(valueAt(row, i), used);
        else if (row.cells[i]) checkUnused(row, i);
      }
      count++;
      if (used === block.length) yield take();
    }
    yield take();
  }
  await pipeline(blocks, createWriteStream(copy), { signal });

  if (count === 0) throw new InputError(`${path} has no rows below its header. Give a row for each run.`);
  const [row, i = 0] = numbers.doubt(separator !== ";" || columns.length === 1) ?? [];
  if (row) {
    const cell = row.cells[i];
    throw refusal(
      row,
      i,
      `${quoted(cell)} is ambiguous. Write ${cell}0 for a fraction, or ${cell.replace(/[.,]/, "")}.`,
    );
  }
  const unused = header.cells.filter((cell, i) => cell && !columns[i] && !LABEL.test(cell));
  if (unused.length > 0) warn(`${path}: ignored ${unused.map(quoted).join(", ")}, which the model does not know.`);
  return { names, rows: count, sha256: hash.digest("hex") };
}
