// The Taylor method (Jorba and Zou 2005), with a step control that is free of units, and a check of each step against
// the field. The series is in τ = time/trial, which keeps its coefficients in range in any system of units.
import { type Index, larger, type Parallel, smaller, some } from "../primitives.js";
import { expand, firstBreak, FURTHEST, guardedReach, isOnBreak, looksFor } from "../solvers/series.js";
import { newSeries, reachOf, type Series } from "../solvers/series.js";
import type { Kernel } from "../system.js";
import { type Method, withTolerance } from "./method.js";
import { ACCEPTED, type Path, REJECTED, resolutionOf, setLength, STALLED } from "./path.js";

interface Taylor {
  readonly path: Path;
  readonly series: Series;
  readonly field: Kernel;
  readonly roundoff: Kernel;
  readonly order: Index;
  readonly tolerance: number;
  readonly probe: Float64Array;
  readonly rates: Float64Array;
  readonly slopes: Float64Array;
  readonly noise: Float64Array;
}

/**
 * The order for each factor e of the tolerance, as in Jorba and Zou, is best where convolutions are the whole cost. On
 * vectors they are cheap, so fewer and longer steps win: hence the extra orders.
 */
const ORDER_PER_E_FOLD = 0.5;
const EXTRA_ORDERS = 9;
/** The compiler follows a chain of derivatives to order 30. */
const HIGHEST_ORDER = 28;
/** By how much the trial shrinks when the series overflows. */
const RETREAT = 2 ** -16;
/** After a step that is cut far short, the trial shrinks to this share, since the search for breaks needs their scale. */
const LEAST_SHRINK = 1 / 4;
/** A look inside a step avoids simple fractions of it, where a periodic pulse could hide. */
const GOLDEN = 0.618034;
/** A step that ends on a break is checked at this share of its length, on the near side. */
const JUST_SHORT = 1 - 2 ** -40;
/** A step from a break takes its branches this share of the tolerance further on, which adds no error to speak of. */
const AHEAD = 1 / 128;
/** Once a series has failed its check, a defect is no longer `order` times the error, so it must be this much smaller. */
const DISTRUST = 1 / 64;

/** Writes the change of the state up to τ, and its slope there. */
function evaluate(taylor: Taylor, tau: number): void {
  const { size, increment } = taylor.path;
  const { motion } = taylor.series;
  const { slopes, order } = taylor;
  for (let i: Parallel = 0; i < size; i++) {
    let value = 0;
    let slope = 0;
    for (let row = order * size; row >= size; row -= size) {
      const term = value + motion[i + row];
      slope = slope * tau + term;
      value = term * tau;
    }
    increment[i] = value;
    slopes[i] = slope;
  }
}

/** Whether every variable's defect is within the tolerance of its scale, plus so many epsilons of the field's noise. */
function hasSmallDefect(taylor: Taylor, tau: number, tolerance: number, epsilons: number): boolean {
  const { size, floors, unit } = taylor.path;
  const { motion } = taylor.series;
  const { rates, slopes, noise } = taylor;
  const rounding = epsilons * Number.EPSILON * Math.abs(unit) * tau;
  let failed = 0;
  for (let i: Parallel = 0; i < size; i++) {
    const change = larger(Math.abs(motion[i + size]), Math.abs(motion[i + 2 * size]) * tau) * tau;
    const scale = larger(larger(floors[i], Math.abs(motion[i])), change);
    const allowed = tolerance * scale + larger(0, rounding * noise[i]);
    failed = larger(failed, Math.abs(rates[i] * unit - slopes[i]) * tau <= allowed ? 0 : 1);
  }
  return failed === 0;
}

/** Whether the polynomial still solves the equations at τ, which its last terms cannot show if they vanish. */
function followsField(taylor: Taylor, tau: number, tolerance: number): boolean {
  const { size, increment } = taylor.path;
  // From a break, the series starts just ahead of the state.
  const { motion } = taylor.series;
  const { probe } = taylor;
  evaluate(taylor, tau);
  for (let i: Parallel = 0; i < size; i++) probe[i] = motion[i] + increment[i];
  taylor.field(probe, taylor.rates);
  let follows = hasSmallDefect(taylor, tau, tolerance, 0);
  if (some(!follows)) {
    taylor.roundoff(probe, taylor.noise);
    follows = hasSmallDefect(taylor, tau, tolerance, taylor.order);
  }
  return follows;
}

/** @program */
export function stepTaylor(taylor: Taylor): void {
  evaluate(taylor, taylor.path.h / taylor.path.unit);
}

/** Expands the series, and gives the τ up to which it holds. */
function expandMotion(taylor: Taylor): number {
  const { path, series, tolerance } = taylor;
  expand(series, path.unit);
  const own = reachOf(series.motion, path.floors, path.size, series.order + 1, 0, path.size, tolerance);
  return smaller(own, guardedReach(series, tolerance));
}

/**
 * Expands the series again from just ahead, where each formula takes the branch that the step will be on. That is no
 * further than moves every variable, since a first trial may be vast beside the model's own times.
 */
function expandAhead(taylor: Taylor, longest: number): number {
  const { size, unit } = taylor.path;
  const { motion } = taylor.series;
  let slowest = resolutionOf(taylor.path) / Math.abs(unit);
  for (let i: Parallel = 0; i < size; i++)
    slowest = larger(slowest, motion[i + size] === 0 ? 0 : Math.abs(motion[i] / motion[i + size]));
  const tau = larger(AHEAD * taylor.tolerance, Number.EPSILON) * smaller(longest, slowest);
  for (let i: Parallel = 0; i < size; i++) {
    const rate = motion[i + size];
    // Far from 0, the shift alone would be lost in rounding.
    const least = (rate > 0 ? 1 : rate < 0 ? -1 : 0) * Number.EPSILON * Math.abs(motion[i]);
    motion[i] = tau > 0 ? motion[i] + (tau * (rate + tau * motion[i + 2 * size]) + 2 * least) : motion[i];
  }
  return expandMotion(taylor);
}

/** @program */
export function planTaylor(taylor: Taylor): void {
  const { path, series, order, tolerance } = taylor;
  const { size, state, trial } = path;
  const { motion } = series;
  for (let i: Parallel = 0; i < size; i++) motion[i] = state[i];
  path.unit = path.direction * trial;
  let reach = expandMotion(taylor);
  const isOn = isOnBreak(series);
  if (some(isOn)) {
    const unbroken = firstBreak(series, reach);
    reach = expandAhead(taylor, isOn ? unbroken : 0);
  }

  const shortest = resolutionOf(path) / trial;
  let tau = firstBreak(series, reach);
  let kinked = tau < reach;
  // Where the last terms set no limit they may all be zero, and then one point that fits proves little.
  const looks = larger(looksFor(series), reach === FURTHEST ? 1 : 0);
  let allowed = larger(order * tolerance, Number.EPSILON);
  let unproved = tau > shortest;
  while (some(unproved)) {
    setLength(path, tau * trial);
    let holds = true;
    let look = looks;
    while (some(look >= 0)) {
      const share = look > 0 ? (look - 1 + GOLDEN) / looks : kinked ? JUST_SHORT : 1;
      const follows = followsField(taylor, share * (path.h / path.unit), allowed);
      holds = holds && follows;
      look -= 1;
    }
    if (unproved && !holds) {
      tau /= 2;
      allowed = larger(DISTRUST * tolerance, Number.EPSILON);
      kinked = series.breaks > 0;
    }
    unproved = unproved && !holds && tau > shortest;
  }
  if (some(kinked)) stepTaylor(taylor);

  const overflowed = reach === 0 && shortest < 1;
  path.verdict = overflowed ? REJECTED : tau > shortest ? ACCEPTED : STALLED;
  path.trial = overflowed ? RETREAT * trial : trial;
  // A step that was cut short is no reason to grow. Break after break, the trial would overflow.
  path.nextTrial = smaller(reach, larger(LEAST_SHRINK, FURTHEST * tau)) * trial;
  path.kinked = kinked ? 1 : 0;
}

export const taylor: Method = {
  about: "Taylor series, with the order and each step chosen from the tolerance",
  options: ["tolerance"],
  complete: withTolerance,
  facts: () => ({ order: null, symplectic: false, symmetric: false }),
  stepper(engine, path, { equations }, options) {
    const tolerance = options.tolerance!;
    const order = Math.min(HIGHEST_ORDER, Math.ceil(EXTRA_ORDERS - ORDER_PER_E_FOLD * Math.log(tolerance)));
    const motion = engine.scratch((order + 1) * path.size);
    const [probe, rates, slopes, noise] = [0, 1, 2, 3].map(() => engine.scratch(path.size));
    const series = newSeries(engine, equations.fieldSeries, motion, order - 1);
    const record = engine.record<Taylor>({
      path,
      order,
      tolerance,
      probe,
      rates,
      slopes,
      noise,
      series,
      field: engine.kernel(equations.field),
      roundoff: engine.kernel(equations.roundoff),
    });
    return {
      step: engine.program({ stepTaylor }, record),
      adaptive: { plan: engine.program({ planTaylor }, record), motion, degree: order, order },
    };
  },
};
