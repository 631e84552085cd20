// Small matrices as lists of rows. A scan makes many thousands, and these are far cheaper to make than the library's.
export type Rows = readonly (readonly number[])[];

export function times(matrix: Rows, vector: ArrayLike<number>): number[] {
  return matrix.map((row) => {
    let sum = 0;
    for (let j = 0; j < row.length; j++) sum += row[j] * vector[j];
    return sum;
  });
}

/** The size of the terms that `times` adds up. */
export function timesInSize(matrix: Rows, sizes: ArrayLike<number>): number[] {
  return matrix.map((row) => {
    let sum = 0;
    for (let j = 0; j < row.length; j++) sum += Math.abs(row[j] * sizes[j]);
    return sum;
  });
}

export function product(left: Rows, right: Rows): number[][] {
  return left.map((row) => {
    const sums = zeros(right[0].length);
    for (let k = 0; k < row.length; k++) {
      if (row[k] !== 0) for (let j = 0; j < sums.length; j++) sums[j] += row[k] * right[k][j];
    }
    return sums;
  });
}

/** A difference this much smaller than its terms is zero. */
export const CANCELLED = 1e-12;

const blanks: number[][] = [];

/** Copied from a list that has held a fraction, so that V8 need not convert each one from integers on first use. */
export function zeros(length: number): number[] {
  return (blanks[length] ??= Array.from({ length }, () => 0.5).fill(0)).slice();
}

export const identity = (size: number): number[][] => zeros(size).map((_, i) => zeros(size).with(i, 1));

export const transposed = (matrix: Rows): number[][] => (matrix[0] ?? []).map((_, j) => matrix.map((row) => row[j]));

export const longest = (values: readonly number[]): number =>
  values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
