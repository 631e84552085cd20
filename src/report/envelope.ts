import type { Sink } from "../run/simulation.js";
import type { Column, Series } from "./page.js";

/** Buckets over all the columns, which bound the size of a page. */
const TOTAL = 2 ** 15;

/**
 * Keeps the least and the greatest value of each column over equal runs of rows, so no peak is lost. When the buckets
 * are full, neighbours merge: memory is fixed, and nobody has to know the number of rows beforehand.
 */
export class Envelope {
  rows = 0;
  /** The rows in a bucket. */
  stride = 1;
  readonly first: Float64Array;
  readonly last: Float64Array;
  private readonly width: number;
  private readonly capacity: number;
  private readonly least: Float64Array;
  private readonly greatest: Float64Array;

  constructor(width: number, buckets = 2048) {
    this.width = width;
    this.capacity = 2 * Math.max(1, Math.floor(Math.min(buckets, TOTAL / width) / 2));
    [this.first, this.last] = [0, 0].map(() => new Float64Array(width).fill(NaN));
    this.least = new Float64Array(this.capacity * width).fill(Infinity);
    this.greatest = new Float64Array(this.capacity * width).fill(-Infinity);
  }

  readonly sink: Sink = (row) => {
    const { width, least, greatest } = this;
    if (this.rows === 0) this.first.set(row);
    if (this.rows === this.capacity * this.stride) this.merge();
    const start = Math.floor(this.rows++ / this.stride) * width;
    for (let i = 0; i < width; i++) {
      const value = (this.last[i] = row[i]);
      if (!Number.isFinite(value)) continue;
      if (value < least[start + i]) least[start + i] = value;
      if (value > greatest[start + i]) greatest[start + i] = value;
    }
  };

  /** Every column but the first, against the first: as a line while each row has its own bucket, then as a band. */
  series(): Series[] {
    const ends = this.column(this.greatest, 0);
    const x = this.column(this.least, 0).map((start, i) => start / 2 + ends[i] / 2);
    return Array.from({ length: this.width - 1 }, (_, i) => ({
      x,
      y: this.column(this.least, i + 1),
      upper: this.stride > 1 ? this.column(this.greatest, i + 1) : undefined,
      style: this.rows <= 30 ? "joined dots" : "line",
    }));
  }

  private column(buckets: Float64Array, index: number): Column {
    const length = Math.ceil(this.rows / this.stride);
    const values = Float64Array.from({ length }, (_, bucket) => buckets[bucket * this.width + index]);
    return this.stride === 1 ? values : Float64Array.of(this.first[index], ...values, this.last[index]);
  }

  private merge(): void {
    const { width, least, greatest } = this;
    const half = least.length / 2;
    for (let to = 0; to < half; to++) {
      const from = 2 * to - (to % width);
      least[to] = Math.min(least[from], least[from + width]);
      greatest[to] = Math.max(greatest[from], greatest[from + width]);
    }
    least.fill(Infinity, half);
    greatest.fill(-Infinity, half);
    this.stride *= 2;
  }
}

/** Hands whole columns to a sink, row by row. A column that ends early leaves gaps. */
export function replay(columns: readonly Column[], sink: Sink): void {
  const row = new Float64Array(columns.length);
  for (let i = 0; i < columns[0].length; i++) {
    for (let k = 0; k < row.length; k++) row[k] = columns[k][i] ?? NaN;
    sink(row);
  }
}
