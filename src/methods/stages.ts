// The implicit stages of a Runge–Kutta step, in the form Lᵢ = h·bᵢ·f(x + Σⱼ μᵢⱼ·Lⱼ), whose increment is Σ Lᵢ.
import type { MethodOptions } from "./options.js";
import { type FixedPoint, Iteration } from "../solvers/iteration.js";
import { solveLinear } from "../solvers/lu.js";
import type { Kernel, System } from "../system.js";
import { predictorOf, remedyFor } from "./iterated.js";
import type { Step } from "./method.js";
import { type Part, workIn } from "./parts.js";

export interface Tableau {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
  /** μᵢⱼ = aᵢⱼ/bⱼ, by rows. */
  readonly coupling: readonly number[];
}

export const implicitEuler: Tableau = { nodes: [1], weights: [1], coupling: [1] };

export class Stages implements FixedPoint {
  /** Each stage's L in turn, for the variables of the part. */
  readonly unknowns: Float64Array;
  private readonly part: Part;
  private readonly nodes: Float64Array;
  private readonly weights: Float64Array;
  private readonly coupling: Float64Array;
  private readonly iteration: Iteration;
  private readonly predictor: Step | undefined;
  private readonly roundoff: () => Kernel;
  private readonly jacobian?: { rows: readonly number[]; columns: readonly number[]; at: Kernel; values: Float64Array };
  /** The state at each stage. */
  private readonly points: readonly Float64Array[];
  private readonly scratch: Float64Array;
  /** μ⁻¹ by columns, which turns guesses of the points into guesses of the unknowns. */
  private readonly uncoupling: readonly Float64Array[];
  private start: Float64Array;
  private h = NaN;
  private readonly time: number;
  /** Done in the stages of the latest image. */
  private work = 0;

  constructor(system: System, parameters: Float64Array, tableau: Tableau, part: Part, options: MethodOptions) {
    const { equations } = system;
    const newState = (): Float64Array => new Float64Array(equations.size);
    this.part = part;
    this.time = system.variables.length;
    this.nodes = Float64Array.from(tableau.nodes);
    this.weights = Float64Array.from(tableau.weights);
    this.coupling = Float64Array.from(tableau.coupling);
    this.unknowns = new Float64Array(tableau.nodes.length * part.count);
    this.points = tableau.nodes.map(newState);
    this.scratch = newState();
    this.start = this.scratch;
    this.iteration = new Iteration(this, options, remedyFor(options));
    this.predictor = predictorOf(system, parameters, options);
    this.uncoupling = tableau.nodes.map((_, j) => {
      const column = this.nodes.map((_, i) => Number(i === j));
      solveLinear(this.coupling.slice(), column);
      return column;
    });
    let roundoff: Kernel | undefined;
    this.roundoff = () => (roundoff ??= equations.roundoff(parameters));
    if (options.solver === "newton") {
      const { rows, columns, values } = equations.jacobian;
      this.jacobian = { rows, columns, at: values(parameters), values: new Float64Array(rows.length) };
    }
  }

  /** Adds the part's change over a time h to the increment. Without a predictor, known rates make a free first guess. */
  advance(start: Float64Array, h: number, increment: Float64Array, rates?: Float64Array): void {
    const { unknowns, points, nodes, weights } = this;
    const { first, count, time: timed, work } = this.part;
    const { time } = this;
    this.start = start;
    this.h = h;
    for (let s = 0; s < points.length; s++) {
      const point = points[s];
      if (count < time) for (let i = 0; i < time; i++) point[i] = start[i];
      point[time] = timed ? start[time] + nodes[s] * h : start[time];
      for (let i = 0; i < count; i++) unknowns[s * count + i] = rates ? h * weights[s] * rates[first + i] : 0;
    }
    if (this.predictor) this.predict(this.predictor);
    this.iteration.solve();
    for (let i = 0; i < count; i++) {
      let sum = 0;
      for (let s = 0; s < points.length; s++) sum += unknowns[s * count + i];
      increment[first + i] += sum;
    }
    if (timed) increment[time] += h;
    if (work) increment[work] += this.work;
  }

  image(out: Float64Array): void {
    const { unknowns, points, coupling, weights, scratch, start } = this;
    const { first, count, rates, work } = this.part;
    this.work = 0;
    const stages = points.length;
    for (let s = 0; s < stages; s++) {
      const point = points[s];
      for (let i = 0; i < count; i++) {
        let change = 0;
        for (let j = 0; j < stages; j++) change += coupling[s * stages + j] * unknowns[j * count + i];
        point[first + i] = start[first + i] + change;
      }
    }
    for (let s = 0; s < stages; s++) {
      rates(points[s], scratch);
      const share = this.h * weights[s];
      for (let i = 0; i < count; i++) out[s * count + i] = share * scratch[first + i];
      if (work) this.work += share * scratch[work];
    }
  }

  noise(out: Float64Array): void {
    const { points, weights, scratch } = this;
    const { first, count } = this.part;
    for (let i = 0; i < count; i++) out[i] = 0;
    // A point may be a small sum of large terms, so every stage gets the noise of the whole step.
    for (let s = 0; s < points.length; s++) {
      this.roundoff()(points[s], scratch);
      for (let i = 0; i < count; i++) out[i] += Math.abs(this.h * weights[s]) * scratch[first + i];
    }
    this.roundoff()(this.start, scratch);
    for (let i = 0; i < count; i++) out[i] += Math.abs(this.h) * scratch[first + i];
    for (let i = count; i < out.length; i++) out[i] = out[i - count];
  }

  subtractDerivative(matrix: Float64Array): void {
    const { points, weights, coupling, unknowns } = this;
    const { first, count } = this.part;
    const { rows, columns, at, values } = this.jacobian!;
    const stages = points.length;
    for (let s = 0; s < stages; s++) {
      at(points[s], values);
      for (let entry = 0; entry < values.length; entry++) {
        const row = rows[entry] - first;
        const column = columns[entry] - first;
        if (row < 0 || row >= count || column < 0 || column >= count) continue;
        const cell = (s * count + row) * unknowns.length + column;
        // The derivative only steers the iteration, so one that is undefined, as at the edge of a contact, can be left out.
        const slope = Number.isFinite(values[entry]) ? this.h * weights[s] * values[entry] : 0;
        for (let j = 0; j < stages; j++) matrix[cell + j * count] -= slope * coupling[s * stages + j];
      }
    }
  }

  private predict(predictor: Step): void {
    const { unknowns, nodes, uncoupling, scratch } = this;
    const { first, count } = this.part;
    unknowns.fill(0);
    for (let j = 0; j < nodes.length; j++) {
      predictor(this.start, nodes[j] * this.h, scratch);
      for (let s = 0; s < nodes.length; s++) {
        for (let i = 0; i < count; i++) unknowns[s * count + i] += uncoupling[j][s] * scratch[first + i];
      }
    }
  }
}

/** The step of an implicit Runge–Kutta method. */
export function implicitStep(system: System, parameters: Float64Array, tableau: Tableau, options: MethodOptions): Step {
  const count = system.variables.length;
  const whole = { first: 0, count, time: count, work: workIn(system), rates: system.equations.field(parameters) };
  const stages = new Stages(system, parameters, tableau, whole, options);
  return (state, h, increment) => {
    for (let i = 0; i < increment.length; i++) increment[i] = 0;
    stages.advance(state, h, increment);
  };
}
