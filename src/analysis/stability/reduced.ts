// The field on the leaf, to first order about a state. It is kept as the gradient of H that would cause it, and that
// gradient's derivative is called the Hessian. With friction or rates there is no such H, and it is not symmetric.
import type { Kernel, System } from "../../system.js";
import type { LeafCoordinates } from "./coordinates.js";
import { generatorOf, Leaf } from "./leaf.js";
import { CANCELLED, longest, product, type Rows, times, timesInSize, transposed, zeros } from "../linear/matrices.js";

export interface Expansion extends LeafCoordinates {
  readonly state: Float64Array;
  /** The coordinates' rates, and their derivatives by all the variables. */
  readonly rates: number[];
  readonly jacobian: Rows;
  /** The derivatives of H by the coordinates, a bound on the rounding error of each, and the second derivatives. */
  readonly gradient: number[];
  readonly roundoff: number[];
  readonly hessian: Rows;
  /**
   * The change of each coordinate that costs about one unit of energy, or 0 if H is flat along it. Measured in these,
   * nothing depends on the model's units.
   */
  readonly scales: number[];
  /** What brings each entry of the gradient to the same footing. On a symplectic leaf, these are the scales. */
  readonly weights: number[];
}

/** Equilibration halves the exponents' spread in each sweep, so this many cover the range of a double. */
const MOST_SWEEPS = 20;
/** So that a gradient whose terms are all 0 is still allowed to underflow. */
const UNDERFLOW = 1e-300;
const isNearOne = (x: number): boolean => x === 0 || (x > 0.5 && x < 2);

/** The Jacobian is the brackets times the Hessian, plus the brackets' own `change` times the gradient. */
function hessianOf({ coordinates, inverse, tangent }: LeafCoordinates, jacobian: Rows, change: Rows): Rows {
  const combine = (join: (x: number, y: number) => number): Rows =>
    jacobian.map((row, k) => row.map((x, j) => join(x, change[j][coordinates[k]])));
  const inSize = (matrix: Rows): Rows => matrix.map((row) => row.map(Math.abs));
  const hessian = product(
    inverse,
    product(
      combine((x, y) => x - y),
      tangent,
    ),
  );
  const sizes = product(
    inSize(inverse),
    product(
      combine((x, y) => Math.abs(x) + Math.abs(y)),
      inSize(tangent),
    ),
  );
  // The scales would blow a rounding error up into a curvature.
  return hessian.map((row, i) => row.map((x, j) => (Math.abs(x) < CANCELLED * sizes[i][j] ? 0 : x)));
}

/** Scales that bring the largest entry of each row and column near 1 (Ruiz 2001), starting from the diagonal. */
function symmetricScales(hessian: Rows): Pick<Expansion, "scales" | "weights"> {
  const sizes = hessian.map((row, i) => row.map((x, j) => Math.max(Math.abs(x), Math.abs(hessian[j][i]))));
  let scales = sizes.map((row, i) => (row[i] > 0 ? 1 / Math.sqrt(row[i]) : Number(row.some((x) => x > 0))));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const largest = sizes.map((row, i) => row.reduce((most, x, j) => Math.max(most, scales[i] * x * scales[j]), 0));
    if (largest.every(isNearOne)) break;
    scales = scales.map((scale, i) => (largest[i] > 0 ? scale / Math.sqrt(largest[i]) : 0));
  }
  return { scales, weights: scales };
}

/** The same for a matrix whose rows have other units than its columns. */
function separateScales(matrix: Rows): Pick<Expansion, "scales" | "weights"> {
  let [scales, weights] = [matrix.map(() => 1), matrix.map(() => 1)];
  const shrink = (factors: number[], largest: number[]): number[] =>
    factors.map((factor, i) => (largest[i] > 0 ? factor / Math.sqrt(largest[i]) : 0));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const scaled = matrix.map((row, i) => row.map((x, j) => weights[i] * x * scales[j]));
    const [across, down] = [scaled.map(longest), transposed(scaled).map(longest)];
    [weights, scales] = [shrink(weights, across), shrink(scales, down)];
    if ([...across, ...down].every(isNearOne)) break;
  }
  return { scales, weights };
}

type Output = "field" | "roundoff" | "jacobian" | "indicators";

/** A system at given values of its parameters. */
export class ReducedField {
  readonly leaf: Leaf;
  private latest?: Expansion;
  private readonly outputs: Record<Output, readonly [Kernel, Float64Array]>;

  constructor(
    private readonly system: System,
    readonly parameters: Float64Array,
    keepsCasimirs = true,
  ) {
    const { field, roundoff, jacobian, conditions, size } = system.equations;
    this.leaf = new Leaf(system, parameters, !keepsCasimirs);
    this.outputs = {
      field: [field(parameters), new Float64Array(size)],
      roundoff: [roundoff(parameters), new Float64Array(size)],
      jacobian: [jacobian.values(parameters), new Float64Array(jacobian.rows.length)],
      indicators: [
        conditions.indicators(parameters),
        new Float64Array(conditions.events.length + conditions.singularities.length),
      ],
    };
  }

  /** The same field at other values of the parameters. */
  with(parameters: Float64Array): ReducedField {
    if (parameters.every((x, i) => x === this.parameters[i])) return this;
    return new ReducedField(this.system, parameters, !this.leaf.isWholeSpace);
  }

  /** The next call for the same output overwrites the result. */
  evaluate(output: Output, state: Float64Array): Float64Array {
    const [kernel, out] = this.outputs[output];
    kernel(state, out);
    return out;
  }

  /** For each event, whether it would stop a run at this state. */
  stops(state: Float64Array): boolean[] {
    const indicators = this.evaluate("indicators", state);
    return this.system.equations.conditions.events.map(
      ({ stop, bothWays }, i) => stop === true && !bothWays && indicators[i] > 0,
    );
  }

  /** Whether this is one of the model's own bad places. */
  isSingular(state: Float64Array): boolean {
    return this.evaluate("indicators", state).some(
      (indicator, i) => indicator > 0 && i >= this.system.equations.conditions.events.length,
    );
  }

  /** Undefined where H is not smooth and finite. */
  expand(state: Float64Array): Expansion | undefined {
    // One stage of the analysis begins at the state at which another ended.
    if (this.latest?.state !== state) this.latest = this.expandAnew(state);
    return this.latest;
  }

  private expandAnew(state: Float64Array): Expansion | undefined {
    const { rows, columns } = this.system.equations.jacobian;
    const [field, entries, bounds] = (["field", "jacobian", "roundoff"] as const).map((of) => this.evaluate(of, state));
    if (!field.every(Number.isFinite) || !entries.every(Number.isFinite)) return undefined;
    const local = this.leaf.coordinatesAt(state);
    const { coordinates, inverse, tangent } = local;
    const rates = coordinates.map((i) => field[i]);
    const errors = coordinates.map((i) => (Number.isFinite(bounds[i]) ? Number.EPSILON * bounds[i] : 0));

    const whole = tangent.map(() => zeros(tangent.length));
    rows.forEach((row, k) => (whole[row][columns[k]] = entries[k]));
    const jacobian = coordinates.map((i) => whole[i]);
    const hessian = hessianOf(local, jacobian, this.leaf.derivatives(state, generatorOf(local, rates)));
    const [gradient, roundoff] = [times(inverse, rates), timesInSize(inverse, errors)];
    const { scales, weights } = (this.leaf.isWholeSpace ? separateScales : symmetricScales)(hessian);
    if (![gradient, scales, ...hessian].every((row) => row.every(Number.isFinite))) return undefined;
    return { coordinates, inverse, tangent, state, rates, jacobian, gradient, roundoff, hessian, scales, weights };
  }
}

/** How far from zero the gradient may be at an equilibrium, if each variable is rounded at the given size. */
export function tolerances({ roundoff, jacobian, inverse }: Expansion, sizes: Float64Array): number[] {
  const carried = timesInSize(inverse, timesInSize(jacobian, sizes));
  return roundoff.map((own, k) => 4 * (own + Number.EPSILON * carried[k]) + UNDERFLOW);
}
