// Floquet multipliers. Every integral and symmetry gives some that are exactly 1, in Jordan blocks, which an error ε
// would split by √ε. So they are taken out first, one null space after another (Kublanovskaya 1966).
import { SingularValueDecomposition } from "ml-matrix";
import { longest, product, type Rows, transposed } from "../linear/matrices.js";
import { type Eigenvalue, eigenvaluesOf, withUncertainties } from "../linear/uncertain.js";
import type { Closure } from "./shooting.js";

/** The error of a monodromy matrix, as a share of its largest entry: at least, and as a multiple of the orbit's gap. */
const NOISE = { least: 1e-13, perGap: 10 };
/** A singular value within this multiple of that error is zero. */
const NULL = 10;
/** The reciprocal of a multiplier below this size has digits enough of its own. */
const LARGE = 1e4;

const plusUnit = (matrix: Rows, unit: number): number[][] => matrix.map((row, i) => row.with(i, row[i] + unit));

/**
 * A smaller matrix with the same eigenvalues, but for the zeros. `sizes` has the size that is left after each round. If
 * it is filled in already, as for a slightly different matrix, it is followed.
 */
function withoutZeros(matrix: Rows, threshold: number, sizes: number[], round = 0): Rows {
  if (matrix.length === 0) return matrix;
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(matrix as number[][]);
  sizes[round] ??= diagonal.filter((value) => value > threshold).length;
  const kept = transposed(rightSingularVectors.to2DArray()).slice(0, sizes[round]);
  if (kept.length === matrix.length) return matrix;
  if (kept.length === 0) return [];
  return withoutZeros(product(kept, product(matrix, transposed(kept))), threshold, sizes, round + 1);
}

/** By descending size, with the upper one of a complex pair first. One that cannot be told from 1 is 1. */
export function multipliersOf({ monodromy, gap, defect }: Pick<Closure, "monodromy" | "gap" | "defect">): Eigenvalue[] {
  const share = Math.max(NOISE.least, NOISE.perGap * gap);
  const error = Math.max(share * Math.max(1, longest(monodromy.flat())), defect || 0);
  const sizes: number[] = [];
  const restOf = (matrix: Rows): Rows => plusUnit(withoutZeros(plusUnit(matrix, -1), NULL * error, sizes), 1);
  const rest = restOf(monodromy);
  const noisy = (noise: () => number): Rows => monodromy.map((row) => row.map((x) => x + noise()));
  const found = withUncertainties((noise) => eigenvaluesOf(restOf(noisy(noise))), error, 1).map(
    ({ value: [x, y], uncertainty }): Eigenvalue => {
      if (Math.hypot(x, y) < NOISE.least) return { value: [0, 0], uncertainty };
      return { value: Math.hypot(x - 1, y) <= uncertainty ? [1, 0] : [x, y], uncertainty };
    },
  );
  const real = found.filter(({ value, uncertainty }) => Math.abs(value[1]) <= uncertainty);
  const upper = found.filter(({ value, uncertainty }) => value[1] > uncertainty);
  const groups: Eigenvalue[][] = [
    ...monodromy.slice(rest.length).map((): Eigenvalue[] => [{ value: [1, 0], uncertainty: error }]),
    ...real.map(({ value: [x], uncertainty }): Eigenvalue[] => [{ value: [x, 0], uncertainty }]),
    ...upper.map(({ value: [x, y], uncertainty }) => [y, -y].map((y): Eigenvalue => ({ value: [x, y], uncertainty }))),
  ];
  return groups.sort(([a], [b]) => Math.hypot(...b.value) - Math.hypot(...a.value)).flat();
}

/** A Hamiltonian's multipliers come with their reciprocals. The small ones drown in the errors of the large, so they are taken from those. */
export function withReciprocals(multipliers: readonly Eigenvalue[]): Eigenvalue[] {
  const large = multipliers.filter(({ value, uncertainty }) => Math.hypot(...value) > Math.max(LARGE, uncertainty));
  const small = large.toReversed().map(({ value: [x, y], uncertainty }): Eigenvalue => {
    const square = x * x + y * y;
    return { value: [x / square, -y / square || 0], uncertainty: uncertainty / square };
  });
  return [...multipliers.slice(0, multipliers.length - small.length), ...small];
}

/** The rate λ of each mode, such that its multiplier is exp(λ·period). One that is lost in its error has none. */
export function floquetExponents(multipliers: readonly Eigenvalue[], period: number): Eigenvalue[] {
  return multipliers.flatMap(({ value: [x, y], uncertainty }): Eigenvalue[] => {
    const size = Math.hypot(x, y);
    if (size <= uncertainty) return [];
    return [{ value: [Math.log(size) / period, Math.atan2(y, x) / period], uncertainty: uncertainty / size / period }];
  });
}
