// One method against the reference.
import type { MethodOptions } from "../../run/options.js";
import { brief } from "../../run/result.js";
import type { System } from "../../system.js";
import { runToEnd, largest, type Listener, type Reference } from "./reference.js";
import type { Trial } from "./result.js";

/** An error must be this far above the reference's resolution to tell an order. */
const CLEARANCE = 20;
/** A quick run is mostly warming up and sampling, so it is timed again by itself, within these seconds and repeats. */
const TIMING = { seconds: 0.2, repeats: 8 };
/** The settings along a curve of work against precision. The steps are multiples of the run's own. */
const CURVE = { steps: [8, 4, 2, 1, 1 / 2, 1 / 4], tolerances: [1e-3, 1e-6, 1e-9, 1e-12, 1e-15] };

/** One run's errors, without its order. */
export function measure(system: System, reference: Reference, how: MethodOptions, listener: Listener): Trial {
  const { shared, times, errorOf } = reference;
  const reached = new Float64Array(times.length);
  let count = 0;
  const sink = (row: Float64Array): void => {
    // A run that ends early takes its last sample at a time of its own.
    if (row[0] === times[count]) reached[count] = errorOf(row, count++);
  };
  const { run, failure } = runToEnd(system, { ...shared, ...how }, sink, listener).outcome();
  const { options, status, energyDrift, energyError, seconds, steps, t } = run;
  const errors = reached.slice(0, count);
  const completed = status === "completed";
  // The first sample is the start, which has no error to average.
  const meanError = completed ? errors.reduce((sum, error) => sum + error, 0) / (count - 1) : null;
  const maxError = completed ? largest(errors) : null;
  const endings = completed ? [] : [failure ?? `The event ${run.events.at(-1)!.name} stopped it at t = ${brief(t)}.`];
  const warnings = [...endings, ...run.warnings];
  const asked = { ...how, method: options.method };
  const row = { options, status, meanError, maxError, order: null, energyDrift, energyError, seconds, warnings };
  return { asked, ...row, errors, steps, t };
}

/** From a second run at half the step, or at twice the step where that one is lost in round-off. */
export function measuredOrder(system: System, reference: Reference, row: Trial, listener: Listener): number | null {
  const { from, until, step } = row.options;
  const isClear = (error: number | null): error is number => error !== null && error > CLEARANCE * reference.resolution;
  if (step === undefined || !isClear(row.maxError)) return null;
  const length = Math.abs(until - from);
  for (const ratio of 2 * step <= length ? [1 / 2, 2] : [1 / 2]) {
    const { maxError } = measure(system, reference, { ...row.asked, step: ratio * Math.min(step, length) }, listener);
    if (isClear(maxError)) return Math.log(maxError / row.maxError) / Math.log(ratio);
  }
  return null;
}

/** A run with its time once the code is warm. */
function warmed(system: System, row: Trial, listener: Listener): Trial {
  let { seconds } = row;
  for (let repeat = 1; repeat <= TIMING.repeats && repeat * seconds < TIMING.seconds; repeat++) {
    const flight = runToEnd(system, { ...row.options, every: undefined }, undefined, listener);
    seconds = Math.min(seconds, flight.outcome().run.seconds);
  }
  return { ...row, seconds };
}

/** One run's errors, with its order and its time. */
export function trial(system: System, reference: Reference, how: MethodOptions, listener: Listener): Trial {
  const row = measure(system, reference, how, listener);
  const order = measuredOrder(system, reference, row, listener);
  return { ...warmed(system, row, listener), order };
}

/** A run's method from coarse to fine settings, until its error is round-off. Runs that end early are left out. */
export function workCurve(system: System, reference: Reference, row: Trial, listener: Listener): Trial[] {
  const { step } = row.options;
  const settings =
    step === undefined
      ? CURVE.tolerances.map((tolerance) => ({ tolerance }))
      : CURVE.steps.map((ratio) => ({ step: ratio * step }));
  const curve: Trial[] = [];
  for (const setting of settings) {
    const point = measure(system, reference, { ...row.asked, ...setting }, listener);
    if (point.maxError === null) continue;
    curve.push(warmed(system, point, listener));
    if (point.maxError <= reference.resolution) break;
  }
  return curve;
}
