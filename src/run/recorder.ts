import { nested } from "../arrays/layout.js";
import type { System } from "../system.js";
import { columnCount, columnsOf, type Sink } from "./simulation.js";
import type { Run } from "./result.js";

/** Keeps samples in memory, and gives them back by column. */
export class Recorder {
  private rows: Float64Array;
  private length = 0;

  constructor(private readonly system: System) {
    this.rows = new Float64Array(2 * columnCount(system));
  }

  readonly sink: Sink = (row) => {
    if (this.length === this.rows.length) {
      const full = this.rows;
      (this.rows = new Float64Array(2 * full.length)).set(full);
    }
    this.rows.set(row, this.length);
    this.length += row.length;
  };

  /** Row by row. */
  get recorded(): Float64Array {
    return this.rows.subarray(0, this.length);
  }

  samples(): Pick<Run, "times" | "series"> {
    const { system, rows } = this;
    const { variables, observables, equations, arrays } = system;
    const width = columnCount(system);
    const count = this.length / width;
    const column = (place: number): Float64Array => {
      const values = new Float64Array(count);
      for (let i = 0; i < count; i++) values[i] = rows[i * width + place];
      return values;
    };
    const series: Run["series"] = {};
    for (const block of arrays?.variables.blocks ?? []) {
      // A million little arrays cost more than a run, so those of an array are made when it is first read.
      let made: unknown;
      const get = (): unknown => (made ??= nested(block, (place) => column(1 + place)));
      Object.defineProperty(series, block.name, { get, enumerable: true });
    }
    const names = columnsOf({ observables, equations, variables: arrays ? [] : variables }).slice(1);
    names.forEach((name, i) => (series[name] = column(width - names.length + i)));
    return { times: column(0), series };
  }
}
