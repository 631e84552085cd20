// Coordinates on a symplectic leaf, from the matrix of brackets at one of its points.
import { CANCELLED, type Rows } from "../linear/matrices.js";

/** Some of the variables serve as coordinates, and the Casimirs fix the others. */
export interface LeafCoordinates {
  readonly coordinates: readonly number[];
  /** The inverse of the brackets among the coordinates. It takes their rates to the gradient that causes them. */
  readonly inverse: Rows;
  /** The derivative of each variable by each coordinate. */
  readonly tangent: Rows;
}

/** Solves row p of y = matrix·v for v[q], which changes places with y[p]. `sizes` tracks each entry's terms. */
function exchange(matrix: number[][], sizes: number[][], p: number, q: number): void {
  const [solved, pivot] = [matrix[p], matrix[p][q]];
  for (let j = 0; j < solved.length; j++) solved[j] = j === q ? 1 / pivot : -solved[j] / pivot;
  for (let i = 0; i < matrix.length; i++) {
    const factor = matrix[i][q];
    if (i === p || factor === 0) continue;
    matrix[i][q] = 0;
    for (let j = 0; j < solved.length; j++) {
      if (solved[j] === 0) continue;
      matrix[i][j] += factor * solved[j];
      sizes[i][j] += (sizes[i][q] * sizes[p][j] * Number(j !== q)) / Math.abs(pivot);
    }
  }
}

/**
 * Gauss–Jordan elimination with pairs of pivots (Bunch 1982), which overwrites the brackets. What cancels is judged
 * against its own terms, so the number of coordinates does not depend on units.
 */
export function coordinatesOf(brackets: number[][]): LeafCoordinates {
  const sizes = brackets.map((row) => row.map(Math.abs));
  const partners = brackets.map(() => -1);
  for (let rest = [...brackets.keys()]; ; rest = rest.filter((i) => partners[i] < 0)) {
    let [p, q, largest] = [0, 0, 0];
    for (const i of rest) {
      for (const j of rest) {
        const entry = Math.abs(brackets[i][j]);
        if (i < j && entry > largest && entry > CANCELLED * sizes[i][j]) [p, q, largest] = [i, j, entry];
      }
    }
    if (largest === 0) break;
    exchange(brackets, sizes, p, q);
    exchange(brackets, sizes, q, p);
    [partners[p], partners[q]] = [q, p];
  }
  const coordinates = [...brackets.keys()].filter((i) => partners[i] >= 0);
  return {
    coordinates,
    inverse: coordinates.map((i) => coordinates.map((j) => brackets[partners[i]][partners[j]])),
    tangent: brackets.map((row, i) => coordinates.map((j) => (partners[i] < 0 ? row[partners[j]] : Number(i === j)))),
  };
}
