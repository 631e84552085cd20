// The symplectic leaf through a state: all that flows of the brackets can reach, and so all that has its Casimirs.
// Where friction or rates change the Casimirs, the whole space stands in for the leaf, and the unit matrix for the
// brackets. A `generator` is a linear function of the variables, given by its coefficients.
import { extrapolationWeights } from "../../methods/mpe.js";
import type { Kernel, SparseMatrix, System } from "../../system.js";
import { coordinatesOf, type LeafCoordinates } from "./coordinates.js";
import { identity, times, zeros } from "../linear/matrices.js";

/** Gragg's rule in 2, 4, 6, … substeps, extrapolated to ever higher order. */
const substeps = [2, 4, 6, 8, 10, 12, 14];
const weights = substeps.map((_, k) => extrapolationWeights(substeps.slice(0, k + 1)));

/** A flow has been followed to round-off once two orders agree to this share of the terms. */
const AGREEMENT = 1e-14;
/** A flow is not cut into pieces shorter than this. */
const SHORTEST_TIME = 1 / 16;
/** The step of a difference, as a share of the variable, and where the variable is 0. */
const DIFFERENCE = { relative: 1 / 256, atZero: 1e-100 };

/** The generator whose flow starts by changing the coordinates at the given rates. */
export function generatorOf({ coordinates, inverse, tangent }: LeafCoordinates, rates: readonly number[]): number[] {
  const generator = zeros(tangent.length);
  times(inverse, rates).forEach((value, k) => (generator[coordinates[k]] = value));
  return generator;
}

export class Leaf {
  readonly isWholeSpace: boolean;
  private readonly pattern: SparseMatrix;
  private readonly values: Kernel;
  private readonly size: number;
  private readonly entries: Float64Array;
  private readonly ahead: Float64Array;
  private readonly point: Float64Array;

  constructor({ variables, equations }: System, parameters: Float64Array, isWholeSpace: boolean) {
    const [size, brackets] = [variables.length, isWholeSpace ? undefined : equations.brackets];
    const diagonal = [...zeros(size).keys()];
    this.isWholeSpace = isWholeSpace;
    this.pattern = brackets ?? { rows: diagonal, columns: diagonal, values: () => (_, out) => void out.fill(1) };
    this.values = this.pattern.values(parameters);
    this.size = size;
    this.entries = new Float64Array(this.pattern.rows.length);
    this.ahead = this.entries.slice();
    this.point = new Float64Array(equations.size);
  }

  coordinatesAt(state: Float64Array): LeafCoordinates {
    if (!this.isWholeSpace) return coordinatesOf(this.brackets(state));
    return { coordinates: this.pattern.rows, inverse: identity(this.size), tangent: identity(this.size) };
  }

  private brackets(state: Float64Array): number[][] {
    const { rows, columns } = this.pattern;
    const matrix = zeros(this.size).map(() => zeros(this.size));
    this.values(state, this.entries);
    rows.forEach((row, k) => (matrix[row][columns[k]] = this.entries[k]));
    return matrix;
  }

  /** A generator's field. The size of its terms is added to `sizes`. */
  field(state: Float64Array, generator: readonly number[], sizes?: number[]): number[] {
    this.values(state, this.entries);
    return this.apply(this.entries, generator, sizes);
  }

  /** That field's derivative by each variable. It only steers a search, so differences are good enough. */
  derivatives(state: Float64Array, generator: readonly number[]): number[][] {
    const { entries, ahead, point } = this;
    this.values(state, entries);
    return generator.map((_, variable) => {
      const h = DIFFERENCE.relative * state[variable] || DIFFERENCE.atZero;
      point.set(state);
      point[variable] += h;
      this.values(point, ahead);
      for (let k = 0; k < ahead.length; k++) ahead[k] = (ahead[k] - entries[k]) / h;
      return this.apply(ahead, generator);
    });
  }

  private apply(entries: Float64Array, generator: readonly number[], sizes?: number[]): number[] {
    const { rows, columns } = this.pattern;
    const rates = zeros(this.size);
    for (let k = 0; k < rows.length; k++) {
      const term = entries[k] * generator[columns[k]];
      rates[rows[k]] += term;
      if (sizes) sizes[rows[k]] += Math.abs(term);
    }
    return rates;
  }

  /** Follows a generator's flow in as many steps as it takes, up to a limit. */
  travel(state: Float64Array, generator: readonly number[], time = 1): Float64Array | undefined {
    const end = this.follow(state, generator, time);
    if (end || time <= SHORTEST_TIME) return end;
    const middle = this.travel(state, generator, time / 2);
    return middle && this.travel(middle, generator, time / 2);
  }

  /** Follows a generator's flow to round-off, so no Casimir changes. Undefined if that is too far for one step. */
  follow(state: Float64Array, generator: readonly number[], time: number): Float64Array | undefined {
    const { size, point } = this;
    const sizes = zeros(size);
    point.set(state);
    const slope = this.field(state, generator, sizes);
    const increments: number[][] = [];
    let previous: number[] = [];
    for (const [k, count] of substeps.entries()) {
      const h = time / count;
      let [before, now] = [zeros(size), slope.map((rate) => h * rate)];
      for (let done = 1; done < count; done++) {
        for (let i = 0; i < size; i++) point[i] = state[i] + now[i];
        const rates = this.field(point, generator, k === 0 ? sizes : undefined);
        for (let i = 0; i < size; i++) before[i] += 2 * h * rates[i];
        [before, now] = [now, before];
      }
      increments.push(now);
      const best = now.slice();
      for (let j = 0; j < k; j++) for (let i = 0; i < size; i++) best[i] += weights[k][j] * (increments[j][i] - now[i]);
      const agrees = (x: number, i: number): boolean =>
        Math.abs(x - previous[i]) <= AGREEMENT * (Math.abs(state[i]) + Math.abs(time) * sizes[i]);
      if (best.every(agrees)) return state.map((x, i) => x + (best[i] ?? 0));
      previous = best;
    }
    return undefined;
  }
}
