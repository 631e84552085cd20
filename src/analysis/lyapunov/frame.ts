// Tangent vectors that are kept orthonormal, in a metric that suits the model's units.
import { MOST_DENSE } from "../../arrays/sized.js";
import type { Start } from "../../run/start.js";
import type { System } from "../../system.js";
import { zeros } from "../linear/matrices.js";
import { irregular } from "../linear/uncertain.js";

/** Units that are within this factor of suiting each other are left as they are. */
const TOLERATED = 1024;
const MOST_SWEEPS = 100;

/**
 * A length for each variable, such that each drives the others about as much as they drive it (Osborne 1960). Exponents
 * do not depend on the metric, but in SI units a poor one would take long to forget, and lose the small ones in rounding.
 */
export function metricAt(system: System, start: Start): number[] {
  const scales = zeros(system.variables.length).fill(1);
  if (system.arrays && scales.length > MOST_DENSE) return scales;
  const { rows, columns, values } = system.equations.jacobian;
  const entries = new Float64Array(rows.length);
  values(start.parameters)(start.state, entries);
  const couplings = [...rows.keys()].filter((k) => entries[k] !== 0 && rows[k] !== columns[k]);
  for (let sweep = 0, hasChanged = true; hasChanged && sweep < MOST_SWEEPS; sweep++) {
    const [across, down] = [zeros(scales.length), zeros(scales.length)];
    for (const k of couplings) {
      const size = (Math.abs(entries[k]) * scales[columns[k]]) / scales[rows[k]];
      across[rows[k]] += size;
      down[columns[k]] += size;
    }
    // All change at once, so each goes half of its own way.
    const factors = across.map((sum, i) => 2 ** Math.trunc(Math.log2(sum / down[i]) / 4));
    const isUseful = (factor: number): boolean => factor > 0 && factor < Infinity && factor !== 1;
    hasChanged = factors.some(isUseful);
    factors.forEach((factor, i) => (scales[i] *= isUseful(factor) ? factor : 1));
  }
  const [least, greatest] = [Math.min, Math.max].map((pick) => scales.reduce((a, b) => pick(a, b)));
  return greatest > TOLERATED * least ? scales : scales.map(() => 1);
}

const dot = (a: readonly number[], b: readonly number[], metric: readonly number[]): number =>
  a.reduce((sum, x, i) => sum + (x / metric[i]) * (b[i] / metric[i]), 0);

export const lengthOf = (vector: readonly number[], metric: readonly number[]): number =>
  Math.sqrt(dot(vector, vector, metric));

/** Gram and Schmidt's process, in place. Returns the logarithm of each vector's length across those before it. */
export function orthonormalise(vectors: readonly number[][], metric: readonly number[]): number[] {
  return vectors.map((vector, k) => {
    // A second pass removes what rounding has left of the first.
    for (const earlier of [...vectors.slice(0, k), ...vectors.slice(0, k)]) {
      const part = dot(vector, earlier, metric);
      earlier.forEach((x, i) => (vector[i] -= part * x));
    }
    const length = lengthOf(vector, metric);
    if (length > 0) vector.forEach((x, i) => (vector[i] = x / length));
    return Math.log(length);
  });
}

/** Orthonormal vectors in no special direction, and the same on every run. */
export function firstFrame(count: number, metric: readonly number[]): number[][] {
  const next = irregular();
  const vectors = Array.from({ length: count }, () => metric.map((length) => length * next()));
  orthonormalise(vectors, metric);
  return vectors;
}
