// Eigenvalues with their uncertainties. In a Jordan block, errors of size ε split them by √ε or more, and no fixed
// threshold tells that from a true difference. So the calculation is repeated with errors of its own size put in, and
// each eigenvalue is as uncertain as it moves (Vignes 1993).
import { longest, type Rows } from "./matrices.js";
import { balance, type Complex, spectrum } from "./spectrum.js";

/** A few trials underestimate the spread, so it is multiplied by this. */
const MARGIN = 4;
/** Once every eigenvalue is known to this share of itself, no more trials are needed. */
const CERTAIN = 1e-10;

export interface Eigenvalue {
  readonly value: Complex;
  readonly uncertainty: number;
}

/** Numbers between −1 and 1 without a pattern, and the same on every run (Park and Miller's generator). */
export function irregular(seed = 1): () => number {
  let last = 123456789 * seed;
  return () => (last = (last * 48271) % 2147483647) / 2 ** 30 - 1;
}

/** The eigenvalues of a matrix in any units. Each `error` is added to an entry, as a share of the largest. */
export function eigenvaluesOf(matrix: Rows, error = (): number => 0): Complex[] {
  const balanced = matrix.map((row) => [...row]);
  balance(balanced);
  const largest = longest(balanced.map(longest));
  if (largest === 0) return matrix.map(() => [0, 0]);
  const found = spectrum(balanced.map((row) => row.map((x) => x / largest + error())));
  return found.map(([real, imaginary]) => [largest * real, largest * imaginary]);
}

/** How far an eigenvalue may be off, if a calculation that is just as good gives the `others`. */
export function spread([real, imaginary]: Complex, others: readonly Complex[]): number {
  return others.length === 0 ? 0 : MARGIN * Math.min(...others.map(([x, y]) => Math.hypot(x - real, y - imaginary)));
}

/**
 * `calculate` puts in each `error`, which is up to `noise`, and returns nothing where it fails. No eigenvalue is known
 * better than to `noise` times `unit`, which by default is the largest of them.
 */
export function withUncertainties(
  calculate: (error: () => number) => Complex[],
  noise: number,
  unit?: number,
): Eigenvalue[] {
  const values = calculate(() => 0);
  const moduli = values.map((value) => Math.hypot(...value));
  let uncertainties = values.map(() => noise * (unit ?? longest(moduli)));
  for (const trial of [1, -1, 2, -2]) {
    const next = irregular(Math.abs(trial));
    const others = calculate(() => Math.sign(trial) * noise * next());
    uncertainties = uncertainties.map((known, k) => Math.max(known, spread(values[k], others)));
    if (others.length > 0 && uncertainties.every((uncertainty, k) => uncertainty < CERTAIN * moduli[k])) break;
  }
  return values.map((value, k) => ({ value, uncertainty: uncertainties[k] }));
}
