import { type FileHandle, mkdir, open } from "node:fs/promises";
import { dirname } from "node:path";
import { csvLine } from "../text/csv.js";

/** A CSV file that grows by whole rows. It holds only the rows since the last `flush`. */
export class CsvFile {
  rows = 0;
  private pending: number[][] = [];
  private readonly file: FileHandle;

  private constructor(file: FileHandle) {
    this.file = file;
  }

  static async create(path: string, columns: readonly string[]): Promise<CsvFile> {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(path, "w");
    await file.writeFile(csvLine(columns));
    return new CsvFile(file);
  }

  readonly sink = (row: ArrayLike<number>): void => {
    const copy = new Array<number>(row.length);
    for (let i = 0; i < row.length; i++) copy[i] = row[i];
    this.pending.push(copy);
  };

  readonly flush = async (): Promise<void> => {
    const rows = this.pending.splice(0);
    this.rows += rows.length;
    if (rows.length > 0) await this.file.writeFile(rows.map(csvLine).join(""));
  };

  async close(): Promise<void> {
    await this.flush();
    await this.file.close();
  }
}
