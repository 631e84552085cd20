// Solves x = K(x), by successive substitution or by Newton's method.
//
// "To round-off" is judged for each unknown by itself, so units do not matter. The iteration goes on while any of them
// still gains (Antoñana, Makazaga and Murua 2017): to stop at a small threshold would give the energy a trend.
import { UnsolvedStep } from "../errors.js";
import { solveLinear } from "./lu.js";
import { vectors } from "./vectors.js";

export interface FixedPoint {
  /** x: the first guess, then each iterate. */
  readonly unknowns: Float64Array;
  /** Writes K(x). `out` may be x itself. */
  image(out: Float64Array): void;
  /** Writes the rounding error of the last image, in epsilons. Without it, only a tolerance can excuse noise. */
  noise?(out: Float64Array): void;
  /** For Newton's method: subtracts K′, where the last image was taken, from a matrix stored by rows. */
  subtractDerivative?(matrix: Float64Array): void;
}

export interface Stopping {
  readonly solver?: "fixed-point" | "newton";
  readonly iterations?: number;
  readonly solverTolerance?: number;
}

const MOST_ITERATIONS = { "fixed-point": 1000, newton: 50 };
/** After so many iterations, a gain may be mere luck among many noisy unknowns. */
const PATIENCE = 100;
/** A residual this far below the largest unknown is none, as ahead of a wave in a chain. */
const NEGLIGIBLE = 1e-76;
const SMALLEST = 1e-300;

const isZero = (x: number): boolean => x === 0;

export class Iteration {
  private readonly equation: FixedPoint;
  private readonly exactly: number | undefined;
  private readonly most: number;
  /** Negative if there is none. */
  private readonly tolerance: number;
  private readonly remedy: string;
  /** Only Newton's method has one. */
  private readonly matrix: Float64Array | undefined;
  private readonly image: Float64Array;
  private readonly residual: Float64Array;
  private readonly previous: Float64Array;
  private readonly least: Float64Array;
  private readonly noise: Float64Array;

  /** The remedy ends the message of a failure. */
  constructor(equation: FixedPoint, { solver = "fixed-point", iterations, solverTolerance }: Stopping, remedy: string) {
    const { length } = equation.unknowns;
    this.equation = equation;
    this.exactly = iterations;
    this.most = iterations ?? MOST_ITERATIONS[solver];
    this.tolerance = solverTolerance ?? -1;
    this.remedy = remedy;
    this.matrix = solver === "newton" ? new Float64Array(length * length) : undefined;
    [this.image, this.residual, this.previous, this.least, this.noise] = vectors(5, length);
  }

  /** Improves the equation's unknowns. Throws StepFailure if they should converge and do not. */
  solve(): void {
    const { equation, image, residual, exactly, matrix, most } = this;
    const { unknowns } = equation;
    if (exactly !== undefined && !matrix && this.tolerance < 0) {
      for (let count = 0; count < exactly; count++) equation.image(unknowns);
      return;
    }
    let floor = SMALLEST;
    for (let count = 0; count < most; count++) {
      equation.image(image);
      for (let i = 0; i < unknowns.length; i++) residual[i] = image[i] - unknowns[i];
      if (count === 0) floor = this.begin();
      const settled = exactly === undefined && this.settle(floor, count >= PATIENCE);
      const norm = this.update();
      if (!(norm < Infinity)) break;
      if (settled || norm <= this.tolerance) return;
    }
    if (exactly !== undefined) return;
    throw new UnsolvedStep(`${matrix ? "Newton's" : "the fixed-point"} iteration does not converge. ${this.remedy}`);
  }

  /** Forgets the last solution, and returns the size of a residual that counts as none. */
  private begin(): number {
    const { image, previous, least } = this;
    let largest = 0;
    for (let i = 0; i < image.length; i++) {
      largest = Math.max(largest, Math.abs(image[i]));
      previous[i] = 0;
      least[i] = Infinity;
    }
    return Math.max(SMALLEST, NEGLIGIBLE * largest);
  }

  /** Whether the residual is only round-off. */
  private settle(floor: number, impatient: boolean): boolean {
    const { equation, image, residual, previous, least, noise } = this;
    let vanished = true;
    let gaining = false;
    for (let i = 0; i < residual.length; i++) {
      const size = Math.abs(residual[i]);
      // Coordinates and momenta take turns to gain, so look at two iterations together.
      const recent = size + previous[i];
      previous[i] = size;
      if (!(size <= floor)) vanished = false;
      if (recent > floor && recent < least[i]) {
        least[i] = recent;
        gaining = !impatient;
      }
    }
    if (vanished) return true;
    // Newton's next update squares the error, so it need not wait for a stall.
    if (gaining && !this.matrix) return false;

    equation.noise?.(noise);
    let settled = true;
    for (let i = 0; i < residual.length; i++) {
      if (!this.isNoise(i, floor)) settled = false;
    }
    if (settled || gaining) return settled;
    // An unknown that flickers in its own noise shakes those that read it. Hold it still, so that they can settle.
    for (let i = 0; i < residual.length; i++) {
      if (!this.isNoise(i, floor)) continue;
      residual[i] = 0;
      image[i] = equation.unknowns[i];
    }
    return false;
  }

  private isNoise(i: number, floor: number): boolean {
    const rounding = Math.abs(this.image[i]) + (this.noise[i] < Infinity ? this.noise[i] : 0);
    return Math.abs(this.residual[i]) < floor + 4 * Number.EPSILON * rounding;
  }

  /** Moves to the next iterate, and returns the Euclidean norm of the move. */
  private update(): number {
    const { equation, image, residual, matrix } = this;
    const { unknowns } = equation;
    // At a solution there is no need of the derivative, which may be infinite there.
    if (matrix && !residual.every(isZero)) {
      matrix.fill(0);
      for (let i = 0; i < matrix.length; i += unknowns.length + 1) matrix[i] = 1;
      equation.subtractDerivative!(matrix);
      solveLinear(matrix, residual);
    }
    let squares = 0;
    for (let i = 0; i < unknowns.length; i++) {
      unknowns[i] = matrix ? unknowns[i] + residual[i] : image[i];
      squares += residual[i] * residual[i];
    }
    return Math.sqrt(squares);
  }
}
