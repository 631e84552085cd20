// Gaussian elimination of a symmetric matrix of expressions, M = L·D·Lᵀ. The result is a graph of at most about n³/3
// shared operations, where a formula for the inverse would have n! terms.
import { evaluate } from "./evaluate.js";
import type { Expr, Graph, Name } from "./graph.js";
import { append } from "./lists.js";

/** The entries of each row that are not structurally zero, by column. */
export type SparseRows = readonly ReadonlyMap<number, Expr>[];

/** A block of D, of one row or two, and its columns of L. */
interface Pivot {
  readonly rows: readonly number[];
  readonly inverse: readonly (readonly Expr[])[];
  readonly multipliers: ReadonlyMap<number, readonly Expr[]>;
}

/** A sum that is less than this share of its terms has cancelled, but for rounding. */
const CANCELLED = 1e3 * Number.EPSILON;

function dot(graph: Graph, a: readonly Expr[], b: readonly Expr[]): Expr {
  return graph.add(a.map((entry, i) => graph.multiply(entry, b[i])));
}

/** The part of the matrix that is still to be eliminated. */
class Remainder {
  /** An entry stays a list of terms, so that it becomes one flat sum, and so that its cancellation shows. */
  private readonly rows: Map<number, Expr[]>[];

  constructor(
    private readonly graph: Graph,
    matrix: SparseRows,
    private readonly points: readonly ((name: Name) => number)[],
  ) {
    this.rows = matrix.map(() => new Map());
    matrix.forEach((row, i) => row.forEach((entry, j) => j >= i && this.add(i, j, entry)));
  }

  private add(i: number, j: number, term: Expr): void {
    append(this.rows[i], j, term);
    if (i !== j) append(this.rows[j], i, term);
  }

  private entry(i: number, j: number): Expr {
    return this.graph.add(this.rows[i].get(j) ?? []);
  }

  /** The values of some entries at each point, with 0 for those that cancel. */
  private sample(entries: readonly (readonly [number, number])[]): number[][] {
    const { graph } = this;
    const roots = entries.flatMap(([i, j]) => {
      const terms = (this.rows[i].get(j) ?? []).flatMap((term) => graph.termsOf(term));
      return [this.entry(i, j), graph.sum(terms.map(([weight, unit]) => [Math.abs(weight), graph.call("abs", unit)]))];
    });
    return this.points.map((point) => {
      const values = evaluate(roots, point);
      return entries.map((_, k) => (Math.abs(values[2 * k]) < CANCELLED * values[2 * k + 1] ? 0 : values[2 * k]));
    });
  }

  /**
   * The rows to eliminate together with row k, or none if the matrix is singular. In a definite matrix, each diagonal
   * entry is a stable pivot. In an indefinite one it may be zero, or pass through zero as g_tt does at an ergosphere,
   * so the row is paired with the one that makes the most indefinite block (after Bunch and Parlett 1971).
   */
  pivotRows(k: number): number[] {
    const others = [...this.rows[k].keys()].filter((j) => j !== k);
    const entries = [[k, k] as const, ...others.flatMap((j) => [[k, j] as const, [j, j] as const])];
    const samples = this.sample(entries).filter((values) => values.every(Number.isFinite));
    let [partner, lowest] = [k, -CANCELLED];
    for (const [a, ...rest] of samples) {
      others.forEach((j, n) => {
        const [diagonal, across] = [a * rest[2 * n + 1], rest[2 * n] ** 2];
        const determinant = (diagonal - across) / (Math.abs(diagonal) + across);
        if (determinant < lowest) [partner, lowest] = [j, determinant];
      });
    }
    if (partner !== k) return [k, partner];
    const vanishes = this.entry(k, k) === this.graph.zero || (samples.length > 0 && samples.every(([a]) => a === 0));
    return vanishes ? [] : [k];
  }

  private invert([i, j]: readonly number[]): Expr[][] {
    const { graph } = this;
    if (j === undefined) return [[graph.power(this.entry(i, i), -1)]];
    const [a, b, c] = [this.entry(i, i), graph.scale(-1, this.entry(i, j)), this.entry(j, j)];
    const determinant = graph.subtract(graph.multiply(a, c), graph.multiply(b, b));
    return [
      [c, b],
      [b, a],
    ].map((row) => row.map((entry) => graph.divide(entry, determinant)));
  }

  eliminate(rows: readonly number[]): Pivot {
    const { graph } = this;
    const inverse = this.invert(rows);
    const below = [...new Set(rows.flatMap((k) => [...this.rows[k].keys()]))].filter((i) => !rows.includes(i));
    const columns = below.map((i) => rows.map((k) => this.entry(i, k)));
    const multipliers = columns.map((column) => inverse.map((row) => dot(graph, row, column)));
    below.forEach((i, m) => {
      for (const k of rows) this.rows[i].delete(k);
      for (let n = 0; n <= m; n++) this.add(i, below[n], graph.scale(-1, dot(graph, multipliers[m], columns[n])));
    });
    return { rows, inverse, multipliers: new Map(below.map((i, m) => [i, multipliers[m]])) };
  }
}

/** The factors of a symmetric matrix. Its pivots are chosen by its values at some points. */
export class Factors {
  private readonly pivots: Pivot[] = [];
  /** A row that depends on the others at all the points. If there is one, the factors are of no use. */
  readonly singularRow?: number;

  constructor(
    private readonly graph: Graph,
    matrix: SparseRows,
    points: readonly ((name: Name) => number)[],
  ) {
    const remainder = new Remainder(graph, matrix, points);
    // Short rows go first, as they fill in the fewest zeros.
    const left = new Set([...matrix.keys()].sort((i, j) => matrix[i].size - matrix[j].size));
    for (const k of left) {
      const rows = remainder.pivotRows(k);
      if (rows.length === 0) {
        this.singularRow = k;
        return;
      }
      for (const row of rows) left.delete(row);
      this.pivots.push(remainder.eliminate(rows));
    }
  }

  /** x = M⁻¹·b, and the quadratic form bᵀ·M⁻¹·b. */
  solve(b: readonly Expr[]): { x: Expr[]; form: Expr } {
    const { graph, pivots } = this;
    const terms = b.map((entry) => [entry]);
    const x = [...b];
    const squares = pivots.map(({ rows, inverse, multipliers }) => {
      const y = rows.map((k) => graph.add(terms[k]));
      for (const [i, row] of multipliers) terms[i].push(graph.scale(-1, dot(graph, row, y)));
      const scaled = inverse.map((row) => dot(graph, row, y));
      rows.forEach((k, n) => (x[k] = scaled[n]));
      return dot(graph, y, scaled);
    });
    for (const { rows, multipliers } of pivots.toReversed()) {
      rows.forEach((k, n) => {
        x[k] = graph.add([x[k], ...[...multipliers].map(([i, row]) => graph.scale(-1, graph.multiply(row[n], x[i])))]);
      });
    }
    return { x, form: graph.add(squares) };
  }
}
