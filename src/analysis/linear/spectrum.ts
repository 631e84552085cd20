// Eigenvalues by the QR iteration with complex Wilkinson shifts (Golub and Van Loan, chapter 7). The real iteration of
// ml-matrix has no limit, and never ends on some Hamiltonian matrices, such as those with a repeated frequency.
import { type Rows, zeros } from "./matrices.js";

export type Complex = readonly [real: number, imaginary: number];

/** A handful are usual. */
const MOST_ITERATIONS = 300;

/**
 * Rescales the variables until each row is as large as its column (Osborne 1960), which keeps slow modes accurate.
 * Returns the factor of each variable's unit. Only those that are `free` change.
 */
export function balance(matrix: number[][], free = matrix.map(() => true)): number[] {
  const units = matrix.map(() => 1);
  for (let sweep = 0, hasChanged = true; hasChanged && sweep < 100; sweep++) {
    hasChanged = false;
    for (const [i, row] of matrix.entries()) {
      let [across, down] = [0, 0];
      for (let j = 0; j < row.length; j++) {
        if (j !== i) across += Math.abs(row[j]);
        if (j !== i) down += Math.abs(matrix[j][i]);
      }
      const factor = 2 ** Math.trunc(Math.log2(across / down) / 2);
      if (!free[i] || factor === 1 || !(factor > 0 && factor < Infinity)) continue;
      for (let j = 0; j < row.length; j++) row[j] /= factor;
      for (const other of matrix) other[i] *= factor;
      units[i] *= factor;
      hasChanged = true;
    }
  }
  return units;
}

/** A similar matrix with zeros below its first subdiagonal, by Givens rotations. */
function hessenberg(matrix: Rows): number[][] {
  const a = matrix.map((row) => [...row]);
  for (let p = 1; p < a.length; p++) {
    for (let q = p + 1; q < a.length; q++) {
      if (a[q][p - 1] === 0) continue;
      const length = Math.hypot(a[p][p - 1], a[q][p - 1]);
      const c = a[p][p - 1] / length;
      const s = a[q][p - 1] / length;
      for (let j = p - 1; j < a.length; j++) {
        const upper = a[p][j];
        a[p][j] = c * upper + s * a[q][j];
        a[q][j] = c * a[q][j] - s * upper;
      }
      for (const row of a) {
        const left = row[p];
        row[p] = c * left + s * row[q];
        row[q] = c * row[q] - s * left;
      }
    }
  }
  return a;
}

/** The eigenvalue of the 2 × 2 block that ends at `n` which is nearer to its last entry. */
function wilkinsonShift(re: Rows, im: Rows, n: number): Complex {
  const m = n - 1;
  const [x, y] = [(re[m][m] - re[n][n]) / 2, (im[m][m] - im[n][n]) / 2];
  const u = x * x - y * y + re[m][n] * re[n][m] - im[m][n] * im[n][m];
  const v = 2 * x * y + re[m][n] * im[n][m] + im[m][n] * re[n][m];
  const [size, angle] = [Math.sqrt(Math.hypot(u, v)), Math.atan2(v, u) / 2];
  const root = x * Math.cos(angle) + y * Math.sin(angle) > 0 ? -size : size;
  return [re[n][n] + x + root * Math.cos(angle), im[n][n] + y + root * Math.sin(angle)];
}

/** Applies the unitary rotation [c̄ s̄; −s c] to the entries (i, j) and (k, l). */
function rotate(
  re: number[][],
  im: number[][],
  by: readonly number[],
  i: number,
  j: number,
  k: number,
  l: number,
): void {
  const a = re[i][j];
  const b = im[i][j];
  const c = re[k][l];
  const d = im[k][l];
  re[i][j] = by[0] * a + by[1] * b + by[2] * c + by[3] * d;
  im[i][j] = by[0] * b - by[1] * a + by[2] * d - by[3] * c;
  re[k][l] = by[0] * c - by[1] * d - by[2] * a + by[3] * b;
  im[k][l] = by[0] * d + by[1] * c - by[2] * b - by[3] * a;
}

/** One shifted QR step on the rows and columns from `low` to `high`, by chasing the bulge down. */
function step(re: number[][], im: number[][], low: number, high: number, [x, y]: Complex): void {
  for (let k = low; k < high; k++) {
    const j = Math.max(low, k - 1);
    const shifted = Number(k === low);
    const column = [re[k][j] - shifted * x, im[k][j] - shifted * y, re[k + 1][j], im[k + 1][j]];
    const length = Math.hypot(...column);
    if (length === 0) continue;
    const by = column.map((entry) => entry / length);
    for (let l = j; l <= high; l++) rotate(re, im, by, k, l, k + 1, l);
    [by[1], by[3]] = [-by[1], -by[3]];
    for (let i = low; i <= Math.min(high, k + 2); i++) rotate(re, im, by, i, k, i, k + 1);
  }
}

/** The eigenvalues of a matrix whose largest entry is about 1. */
export function spectrum(matrix: Rows): Complex[] {
  const [re, im] = [hessenberg(matrix), matrix.map(() => zeros(matrix.length))];
  for (let high = re.length - 1, iterations = 0; high > 0;) {
    let low = high;
    while (low > 0 && !(Math.abs(re[low][low - 1]) + Math.abs(im[low][low - 1]) <= Number.EPSILON)) low--;
    if (low === high) [high, iterations] = [high - 1, 0];
    else if (++iterations > MOST_ITERATIONS) throw new Error("the eigenvalues did not converge.");
    // An odd shift now and then breaks a cycle.
    else step(re, im, low, high, iterations % 10 ? wilkinsonShift(re, im, high) : [Math.cos(iterations), 0.5]);
  }
  return re.map((row, k) => [row[k], im[k][k]]);
}
