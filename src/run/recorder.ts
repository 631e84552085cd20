import type { System } from "../system.js";
import { columnsOf, type Sink } from "./simulation.js";
import type { Run } from "./result.js";

/** Keeps samples in memory, and gives them back by column. */
export class Recorder {
  private readonly columns: readonly string[];
  private rows: Float64Array;
  private length = 0;

  constructor(system: System) {
    this.columns = columnsOf(system);
    this.rows = new Float64Array(2 * this.columns.length);
  }

  readonly sink: Sink = (row) => {
    if (this.length === this.rows.length) {
      const full = this.rows;
      (this.rows = new Float64Array(2 * full.length)).set(full);
    }
    this.rows.set(row, this.length);
    this.length += row.length;
  };

  samples(): Pick<Run, "times" | "series"> {
    const { columns, rows } = this;
    const count = this.length / columns.length;
    const [[, times], ...series] = columns.map((name, column) => {
      const values = new Float64Array(count);
      for (let i = 0; i < count; i++) values[i] = rows[i * columns.length + column];
      return [name, values] as const;
    });
    return { times, series: Object.fromEntries(series) };
  }
}
