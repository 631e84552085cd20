// A table of runs is checked whole and copied as binary numbers. Workers read any part of the copy, which no edit reaches.
import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { Columns } from "../../files/columns.js";
import type { System } from "../../system.js";
import type { Watch } from "../options.js";
import { spellings, unknownQuantity } from "./names.js";

export interface Table {
  readonly names: readonly string[];
  readonly rows: number;
  /** Of the copy: each row's values, as little-endian doubles. */
  readonly sha256: string;
}

/** The copy is written in blocks of so many rows. */
const BLOCK = 1024;

export async function readTable(system: System, path: string, copy: string, { signal, warn }: Watch): Promise<Table> {
  const table = await Columns.open(path, warn, {
    spellings: spellings(system),
    unknown: (header) => unknownQuantity(system, header),
  });
  const hash = createHash("sha256");
  let rows = 0;
  async function* blocks(): AsyncGenerator<Buffer> {
    const values: number[] = [];
    const take = (): Buffer => {
      const bytes = Buffer.alloc(8 * values.length);
      values.splice(0).forEach((value, i) => bytes.writeDoubleLE(value, 8 * i));
      hash.update(bytes);
      return bytes;
    };
    for await (const row of table.rows()) {
      for (const value of row) values.push(value);
      if (++rows % BLOCK === 0) yield take();
    }
    yield take();
  }
  await writeFile(copy, blocks(), { signal });
  return { names: table.names, rows, sha256: hash.digest("hex") };
}
