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

const plusUnit = (matrix: Rows, unit: number): number[][] => matrix.map((row, i) => row.with(i, row[i] + unit));

/** A smaller matrix with the same eigenvalues, but for the zeros. */
function withoutZeros(matrix: Rows, threshold: number): Rows {
  if (matrix.length === 0) return matrix;
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(matrix as number[][]);
  const kept = transposed(rightSingularVectors.to2DArray()).filter((_, k) => diagonal[k] > threshold);
  if (kept.length === matrix.length) return matrix;
  return kept.length === 0 ? [] : withoutZeros(product(kept, product(matrix, transposed(kept))), threshold);
}

/** By descending size, with the upper one of a complex pair first. */
export function multipliersOf({ monodromy, gap }: Pick<Closure, "monodromy" | "gap">): Eigenvalue[] {
  const error = Math.max(NOISE.least, NOISE.perGap * gap) * Math.max(1, longest(monodromy.flat()));
  const rest = plusUnit(withoutZeros(plusUnit(monodromy, -1), NULL * error), 1);
  const found = withUncertainties((noise) => eigenvaluesOf(rest.map((row) => row.map((x) => x + noise()))), error, 1);
  const real = found.filter(({ value, uncertainty }) => Math.abs(value[1]) <= uncertainty);
  const upper = found.filter(({ value, uncertainty }) => value[1] > uncertainty);
  const groups: Eigenvalue[][] = [
    ...monodromy.slice(rest.length).map((): Eigenvalue[] => [{ value: [1, 0], uncertainty: error }]),
    ...real.map(({ value: [x], uncertainty }): Eigenvalue[] => [{ value: [x, 0], uncertainty }]),
    ...upper.map(({ value: [x, y], uncertainty }) => [y, -y].map((y): Eigenvalue => ({ value: [x, y], uncertainty }))),
  ];
  return groups.sort(([a], [b]) => Math.hypot(...b.value) - Math.hypot(...a.value)).flat();
}

/** The rate λ of each mode, such that its multiplier is exp(λ·period). One that is lost in its error has none. */
export function floquetExponents(multipliers: readonly Eigenvalue[], period: number): Eigenvalue[] {
  return multipliers.flatMap(({ value: [x, y], uncertainty }): Eigenvalue[] => {
    const size = Math.hypot(x, y);
    if (size <= uncertainty) return [];
    return [{ value: [Math.log(size) / period, Math.atan2(y, x) / period], uncertainty: uncertainty / size / period }];
  });
}
