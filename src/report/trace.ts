// A path in bounded memory. To keep every n-th sample would join points of different orbits into a scribble. So the
// path is first simplified within a tolerance, and if it is still too long, whole pieces of it are left out.
import type { Sink } from "../run/simulation.js";
import type { Column } from "./page.js";

/** As a share of each coordinate's range: half a pixel. */
const TOLERANCE = 1e-3;
/** Samples that are simplified together, points in a piece, and pieces kept. */
const [BATCH, PIECE, PIECES] = [1024, 250, 64];

/** The time, then the coordinates. */
type Point = readonly number[];

interface Piece {
  readonly index: number;
  readonly points: Point[];
}

/** The points that a polyline needs to stay within 1 of all of them (Ramer 1972; Douglas and Peucker 1973). */
function corners(points: readonly Point[], from: number, to: number): number[] {
  const [a, b] = [points[from], points[to]];
  const chord = b.map((value, k) => value - a[k]);
  const length = chord.reduce((sum, value) => sum + value * value, 0);
  let [farthest, distance] = [from, 1];
  for (let i = from + 1; i < to; i++) {
    let [along, squared] = [0, 0];
    for (let k = 0; k < a.length; k++) along += (points[i][k] - a[k]) * chord[k];
    along = Math.max(0, Math.min(1, along / length || 0));
    for (let k = 0; k < a.length; k++) squared += (points[i][k] - a[k] - along * chord[k]) ** 2;
    if (squared > distance) [farthest, distance] = [i, squared];
  }
  return farthest === from ? [to] : [...corners(points, from, farthest), ...corners(points, farthest, to)];
}

export class Trace {
  private readonly columns: readonly number[];
  private batch: Point[] = [];
  private pieces: Piece[] = [{ index: 0, points: [] }];
  /** Every so-manieth piece is kept, with the last and those that hold a record. */
  private stride = 1;
  /** Where each coordinate has been least and greatest. */
  private readonly lowest: Point[] = [];
  private readonly highest: Point[] = [];
  private samples = 0;
  private sharpTurns = 0;

  /** Follows the given columns of the rows. Column 0 is the time. */
  constructor(columns: readonly number[]) {
    this.columns = [0, ...columns];
  }

  readonly sink: Sink = (row) => {
    const point = this.columns.map((column) => row[column]);
    if (!point.every(Number.isFinite)) return;
    for (let k = 0; k < point.length; k++) {
      if (!(this.lowest[k]?.[k] <= point[k])) this.lowest[k] = point;
      if (!(this.highest[k]?.[k] >= point[k])) this.highest[k] = point;
    }
    if (this.samples++ === 0) this.keep(point);
    if (this.batch.push(point) === BATCH) this.simplify();
  };

  /**
   * The time and each coordinate, with a gap for whatever is left out. `share` is about how much is kept, and
   * `resolved` says whether the samples lie close enough together to be joined.
   */
  result(): { columns: Column[]; share: number; resolved: boolean } {
    this.simplify();
    const { pieces } = this;
    const gap = this.columns.map(() => NaN);
    const points = pieces.flatMap(({ index, points }, i) =>
      i > 0 && pieces[i - 1].index < index - 1 ? [gap, ...points] : points,
    );
    return {
      columns: this.columns.map((_, k) => Float64Array.from(points, (point) => point[k])),
      share: pieces.length / (pieces.at(-1)!.index + 1),
      resolved: this.samples > 2 && this.sharpTurns < this.samples / 4,
    };
  }

  private simplify(): void {
    const { batch, lowest, highest } = this;
    if (batch.length < 2) return;
    const units = lowest.map((point, k) => (k > 0 && TOLERANCE * (highest[k][k] - point[k])) || Infinity);
    const scaled = batch.map((point) => point.map((value, k) => (value - batch[0][k]) / units[k]));
    for (let i = 2; i < scaled.length; i++)
      if (turnsSharply(scaled[i - 2], scaled[i - 1], scaled[i])) this.sharpTurns++;
    const records = [...lowest, ...highest].map((point) => batch.indexOf(point)).filter((i) => i > 0);
    const stops = [...new Set([0, ...records, batch.length - 1])].sort((a, b) => a - b);
    for (let i = 1; i < stops.length; i++) for (const j of corners(scaled, stops[i - 1], stops[i])) this.keep(batch[j]);
    this.batch = batch.slice(-1);
  }

  private keep(point: Point): void {
    const { index, points } = this.pieces.at(-1)!;
    if (points.push(point) < PIECE) return;
    if (this.pieces.length >= PIECES) this.stride *= 2;
    const records = [...this.lowest, ...this.highest];
    const isWanted = ({ index, points }: Piece): boolean =>
      index % this.stride === 0 || records.some(([t]) => (t - points[0][0]) * (t - points.at(-1)![0]) <= 0);
    this.pieces = [...this.pieces.filter(isWanted), { index: index + 1, points: [point] }];
  }
}

/** By more than 60°, between strides long enough to be seen. */
function turnsSharply(a: Point, b: Point, c: Point): boolean {
  let [before, after, both] = [0, 0, 0];
  for (let k = 0; k < a.length; k++) {
    before += (b[k] - a[k]) ** 2;
    after += (c[k] - b[k]) ** 2;
    both += (b[k] - a[k]) * (c[k] - b[k]);
  }
  return before + after > 100 && both < Math.sqrt(before * after) / 2;
}
