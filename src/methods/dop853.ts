// Dormand and Prince's adaptive Runge–Kutta method of order 8. Each variable's error is held to its own scale, and the
// field's breaks and guards are sampled at every stage, so that a step sees what the state does not show yet.
import { type Index, larger, type Parallel, smaller, some } from "../primitives.js";
import { InputError } from "../errors.js";
import { solveLinear } from "../solvers/lu.js";
import type { Kernel, RowKernel } from "../system.js";
import { coupling, fifth, nodes, third, weights } from "./dop853-tableau.js";
import { type Method, withTolerance } from "./method.js";
import { ACCEPTED, type Path, REJECTED, resolutionOf, setLength, STALLED } from "./path.js";

interface Dop853 {
  readonly path: Path;
  readonly field: RowKernel;
  readonly roundoff: Kernel;
  readonly tolerance: number;
  readonly breaks: Index;
  readonly guards: Index;
  /** Rows of STAGES numbers: the coupling of each stage, then the rows named below. */
  readonly tableau: Float64Array;
  /** A row of `width` numbers for each stage: the field, the breaks, the guards and the degree. */
  readonly slopes: Float64Array;
  readonly width: Index;
  /** The entries of a state that the stages add up. */
  readonly summed: Index;
  readonly point: Float64Array;
  /** The differences from the embedded methods, over the step's length. */
  readonly fifthOrder: Float64Array;
  readonly thirdOrder: Float64Array;
  /** A polynomial that follows the motion of the entries that events read. */
  readonly motion: Float64Array;
  readonly tracedFrom: Index;
  readonly tracedTo: Index;
}

const STAGES = 12;
const WEIGHTS = STAGES * STAGES;
const FIFTH = WEIGHTS + STAGES;
const THIRD = FIFTH + STAGES;
const NODES = THIRD + STAGES;
/** From here, a row for each coefficient of the polynomial that follows the motion. */
const FIT = NODES + STAGES;
/** The results use the first stage, and those from this one on. */
const LATE = 5;
/** The polynomial has the slopes of these stages, which are accurate and well spread. */
const FITTED = [0, 6, 5, 9, 10, 11];
const DEGREE = 6;
/** The order of a nonlinear indicator's series along that polynomial. */
const INDICATOR_ORDER = 12;

/**
 * The next step aims at this share of the longest one that would pass. At 0.9, an oscillation fails one step in eight.
 */
const SAFETY = 0.8;
const MOST_GROWTH = 10;
/** Far from the right length, the estimate says little. */
const LEAST_SHRINK = 0.01;
/**
 * A variable's scale is at least what it changes by in so many steps, so that a pass through zero does not shorten one.
 */
const SCALE_STEPS = 3;
/** The estimate's weights add up to about 4 in size, and so magnify the field's rounding error. So does a stage. */
const NOISE_GAIN = 4;
/** The field's rounding error is measured again after so many steps, and whenever a step fails. */
const NOISE_STRIDE = 16;
/** The step of a finite difference of that error, as a share of the shift whose effect is wanted. */
const NUDGE = 2 ** -20;
/** The fifth-order error allowed in a guard's integral. A sine then advances by less than half a turn. */
const GUARD_TOLERANCE = 1e-4;
/** Over fewer than so many roundings of the time, a guard near its pole or a break near 0 shows only their noise. */
const SHORTEST_GUARDED = 2 ** 16;
/** Up to this degree, a pulse is wider than the spaces between the stages of such a step. */
const SAMPLED_DEGREE = 200;
/** A step that would cross a break is tried again with this share of the distance to it. */
const APPROACH = 0.999;
/**
 * On a break, the others may be those of the wrong branch. So a step that leaves one is cut to this share, until it
 * barely does.
 */
const DEPARTURE = 2 ** -16;
/** Between stages, a break may sag more than at any of them, by so many times the spread among them. */
const UNSEEN_SAG = 2;

/** One column of the slopes, weighted by a row of the tableau. */
function weighted(method: Dop853, row: Index, column: Index): number {
  const { tableau, slopes, width } = method;
  let sum = tableau[row] * slopes[column];
  for (let j = LATE; j < STAGES; j++) sum += tableau[row + j] * slopes[j * width + column];
  return sum;
}

/** Takes the slopes of all stages. The time needs no sums, so it is left out of them unless the work comes after it. */
function takeStages(method: Dop853): void {
  const { time, state, h } = method.path;
  const { tableau, slopes, width, summed, point, field } = method;
  field(state, slopes, 0);
  for (let stage = 1; stage < STAGES; stage++) {
    const row = stage * STAGES;
    // The later stages leave out the second slope, and then the third.
    const first: Index = stage < 3 ? 1 : stage < LATE ? 2 : 3;
    for (let i: Parallel = 0; i < summed; i++) {
      let sum = tableau[row] * slopes[i];
      for (let j = first; j < stage; j++) sum += tableau[row + j] * slopes[j * width + i];
      point[i] = state[i] + h * sum;
    }
    point[time] = state[time] + h * tableau[NODES + stage];
    field(point, slopes, stage * width);
  }
}

/** @program */
export function stepDop853(method: Dop853): void {
  const { time, increment, h } = method.path;
  const { tableau, slopes, width, summed, fifthOrder, thirdOrder } = method;
  takeStages(method);
  for (let i: Parallel = 0; i < summed; i++) {
    let eighth = tableau[WEIGHTS] * slopes[i];
    let fifth = tableau[FIFTH] * slopes[i];
    for (let j = LATE; j < STAGES; j++) {
      const slope = slopes[j * width + i];
      eighth += tableau[WEIGHTS + j] * slope;
      fifth += tableau[FIFTH + j] * slope;
    }
    const late = tableau[THIRD + 8] * slopes[8 * width + i] + tableau[THIRD + 11] * slopes[11 * width + i];
    increment[i] = h * eighth;
    fifthOrder[i] = fifth;
    thirdOrder[i] = eighth - (tableau[THIRD] * slopes[i] + late);
  }
  increment[time] = h;
}

/** The step's error as a share of what is allowed, by Hairer's blend of the two embedded estimates. */
function errorOf(method: Dop853): number {
  const { state, increment, floors, noise } = method.path;
  const { tolerance, summed, fifthOrder, thirdOrder } = method;
  const length = Math.abs(method.path.h);
  const rounding = NOISE_GAIN * Number.EPSILON * length;
  let fifth = 1e-100;
  let third = 0;
  for (let i: Parallel = 0; i < summed; i++) {
    const magnitude = larger(Math.abs(state[i]), Math.abs(state[i] + increment[i]));
    const scale = larger(larger(floors[i], magnitude), SCALE_STEPS * Math.abs(increment[i]));
    const share = length / (tolerance * scale + rounding * noise[i]);
    // NaN counts as infinite.
    fifth = larger(fifth, smaller(Infinity, share * Math.abs(fifthOrder[i]) + 0 * increment[i]));
    third = larger(third, share * Math.abs(thirdOrder[i]));
  }
  const ratio = third / fifth;
  return fifth < Infinity ? fifth / Math.sqrt(1 + 0.01 * ratio * ratio) : Infinity;
}

function measureNoise(method: Dop853, due: boolean): void {
  const { size, state, noise } = method.path;
  const { point } = method;
  method.roundoff(state, point);
  for (let i: Parallel = 0; i < size; i++) noise[i] = due ? (point[i] < Infinity ? point[i] : 0) : noise[i];
}

/**
 * Adds what the rounding of the rates does to the stages, and so to other rates. Without it, a variable whose rate is a
 * variable that is all noise, as at a node of a standing wave, would be followed in ever shorter steps.
 */
function addCarriedNoise(method: Dop853, due: boolean): void {
  const { size, state, noise, next, h } = method.path;
  const { point } = method;
  for (let i: Parallel = 0; i < size; i++)
    next[i] = state[i] + (state[i] < 0 ? -NUDGE : NUDGE) * Math.abs(h) * noise[i];
  method.roundoff(next, point);
  for (let i: Parallel = 0; i < size; i++) {
    const carried = (NOISE_GAIN * (point[i] - noise[i])) / NUDGE;
    noise[i] += due && carried > 0 && carried < Infinity ? carried : 0;
  }
}

/** How far the guards are from varying smoothly over the step, on the scale of `errorOf`. */
function roughnessOf(method: Dop853): number {
  const { slopes, width } = method;
  const first = method.path.size + method.breaks;
  const last = first + method.guards;
  let worst = 0;
  for (let i: Parallel = first; i < last; i++) {
    const scale = Math.abs(slopes[i]) + Math.abs(slopes[i + LATE * width]) + Math.abs(slopes[i + (STAGES - 1) * width]);
    // Two estimates, since either can vanish by chance.
    const third = weighted(method, WEIGHTS, i) - weighted(method, THIRD, i);
    const error = Math.abs(weighted(method, FIFTH, i)) + 0.001 * Math.abs(third);
    worst = larger(worst, error / (scale + 1e-280));
  }
  // The error goes with the fifth power of the step, and a pulse's width with the root of its degree.
  const sharpness = smaller(larger(slopes[last] / SAMPLED_DEGREE, 1), 4000);
  const roughness = (worst / GUARD_TOLERANCE) * sharpness * sharpness * Math.sqrt(sharpness);
  return roughness * Math.sqrt(roughness);
}

/** The share of the step up to just before the first break, or 1 if the stages show that none is crossed. */
function unbrokenShare(method: Dop853, isResolved: boolean): number {
  const { tableau, slopes, width } = method;
  const first = method.path.size;
  let share = 1;
  for (let i = first; i < first + method.breaks; i++) {
    const side = slopes[i] < 0 ? -1 : 1;
    const start = side * slopes[i];
    const end = side * slopes[i + (STAGES - 1) * width];
    let least = Infinity;
    let most = -Infinity;
    for (let j = LATE; j < STAGES; j++) {
      const value = side * slopes[j * width + i];
      const node = tableau[NODES + j];
      share = start > 0 && value <= 0 ? smaller(share, (APPROACH * node * start) / (start - value)) : share;
      // The depth of the parabola through this stage and both ends.
      const sag = (start + node * (end - start) - value) / (node * (1 - node));
      least = j < STAGES - 1 ? smaller(least, sag) : least;
      most = j < STAGES - 1 ? larger(most, sag) : most;
    }
    const dips = Math.sqrt(most + UNSEEN_SAG * (most - least)) > Math.sqrt(start) + Math.sqrt(end);
    share = share === 1 && dips && isResolved ? 0.5 : share;
    share = start === 0 && end !== 0 ? smaller(share, DEPARTURE) : share;
  }
  return share;
}

/** @program */
export function planDop853(method: Dop853): void {
  const { path } = method;
  const { trial, steps } = path;
  setLength(path, trial);
  path.unit = path.h;
  stepDop853(method);

  let error = errorOf(method);
  const due = error > 1 || steps === NOISE_STRIDE * Math.floor(steps / NOISE_STRIDE);
  if (some(due)) {
    measureNoise(method, due);
    error = errorOf(method);
  }
  if (some(error > 1)) {
    addCarriedNoise(method, error > 1);
    error = errorOf(method);
  }
  const isResolved = trial > SHORTEST_GUARDED * resolutionOf(path);
  error = larger(error, isResolved ? roughnessOf(method) : 0);
  const share = unbrokenShare(method, isResolved);
  const factor = larger(LEAST_SHRINK, smaller(SAFETY / Math.sqrt(Math.sqrt(Math.sqrt(error))), MOST_GROWTH));

  const stalled = trial <= resolutionOf(path);
  const accepted = error <= 1 && share === 1;
  path.verdict = stalled ? STALLED : accepted ? ACCEPTED : REJECTED;
  path.nextTrial = factor * trial;
  path.trial = stalled || accepted ? trial : (share < 1 ? share : factor) * trial;
  path.kinked = share < 1 ? 1 : stalled ? path.kinked : 0;
}

/**
 * Writes a polynomial that follows the motion over the step. It only tells events where to look.
 * @program
 */
export function traceDop853(method: Dop853): void {
  const { size, state, h } = method.path;
  const { motion, slopes } = method;
  for (let i: Parallel = method.tracedFrom; i < method.tracedTo; i++) {
    motion[i] = state[i];
    motion[i + size] = h * slopes[i];
    for (let k = 2; k < DEGREE + 1; k++) motion[i + k * size] = h * weighted(method, FIT + (k - 2) * STAGES, i);
  }
}

/** The weights of the stages in the coefficients of order 2 and up of the polynomial with their slopes. */
function fitting(): number[][] {
  const rows = FITTED.map((_, k) => {
    const unit = Float64Array.from(FITTED, (_, i) => Number(i === k));
    solveLinear(
      Float64Array.from(FITTED.flatMap((_, power) => FITTED.map((j) => (power + 1) * nodes[j] ** power))),
      unit,
    );
    return nodes.map((_, j) => unit[FITTED.indexOf(j)] ?? 0);
  });
  return rows.slice(1);
}

let tableau: number[] | undefined;

export const dop853: Method = {
  about: "Dormand and Prince's Runge–Kutta method of order 8, with each step chosen from the tolerance",
  options: ["tolerance"],
  complete(options, { name, equations }) {
    if (equations.guardedField) return withTolerance(options);
    throw new InputError(
      `${name} was generated by a release without dop853. Run precess codegen again, or use taylor.`,
    );
  },
  facts: () => ({ order: 8, symplectic: false, symmetric: false }),
  stepper(engine, path, { equations }, { tolerance }) {
    const { breaks, guards, values } = equations.guardedField!;
    const width = 2 * Math.ceil((path.size + breaks + guards + 1) / 2);
    tableau ??= [...coupling, weights, fifth, third, nodes, ...fitting()].flatMap((row) =>
      nodes.map((_, j) => row[j] ?? 0),
    );
    const watched = equations.conditions.events.length + equations.conditions.singularities.length > 0;
    const [tracedFrom, tracedTo] = equations.indicatorSeries.reads ?? [0, path.size];
    const method = engine.record<Dop853>({
      path,
      breaks,
      guards,
      width,
      tolerance: tolerance!,
      field: engine.kernel(values),
      roundoff: engine.kernel(equations.roundoff),
      tableau: engine.scratch(tableau.length),
      slopes: engine.scratch(STAGES * width),
      summed: path.size > path.time + 1 ? path.size : path.time,
      point: engine.scratch(path.size),
      fifthOrder: engine.scratch(path.size),
      thirdOrder: engine.scratch(path.size),
      tracedFrom,
      tracedTo,
      motion: engine.scratch(watched ? (INDICATOR_ORDER + 1) * path.size : 0),
    });
    method.tableau.set(tableau);
    const [plan, trace] = [engine.program({ planDop853 }, method), engine.program({ traceDop853 }, method)];
    return {
      step: engine.program({ stepDop853 }, method),
      adaptive: { plan, trace, motion: method.motion, degree: DEGREE, order: INDICATOR_ORDER },
    };
  },
};
