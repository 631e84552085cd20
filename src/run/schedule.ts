import { InputError } from "../errors.js";
import type { Options } from "./options.js";

/**
 * How many intervals of some length cover the span from `from` to `until`; the last may be short.
 * A remainder that is only the rounding of these numbers is none: ten steps of 0.1 make 1.
 */
export function intervals(from: number, until: number, length: number, option: string): number {
  const span = Math.abs(until - from);
  const rounding = Math.min(4 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(until)), length / 1e3);
  const count = span === 0 ? 0 : Math.max(1, Math.ceil((span - rounding) / length));
  if (count < 2 ** 50) return count;
  throw new InputError(
    `${option} = ${length} is too small for a span of ${span}: the run would never end. Make it larger.`,
  );
}

/** When a run takes its samples. */
export interface Schedule {
  /** The samples that a run to the end takes. */
  readonly count: number;
  readonly timeOf: (sample: number) => number;
  /** Whether the run's end is a sample, wherever that comes. */
  readonly hasEnd: boolean;
}

function checkTimes(from: number, until: number, times: readonly number[]): void {
  const direction = Math.sign(until - from) || 1;
  const outside = times.find((t) => direction * (t - from) < 0 || direction * (until - t) < 0);
  if (outside !== undefined)
    throw new InputError(
      `times has ${outside}, outside the run from ${from} to ${until}. Remove it, or widen the span.`,
    );
  const early = times.findIndex((t, i) => direction * (t - times[i - 1]) < 0);
  if (early >= 0)
    throw new InputError(`times has ${times[early]} after ${times[early - 1]}. Put them in the order of the run.`);
}

export function scheduleOf({ from, until, every, times, step }: Options & { readonly from: number }): Schedule {
  if (step) intervals(from, until, step, "step");
  if (times && every) throw new InputError("times and every both say when to take samples. Give only one of them.");
  if (times) {
    checkTimes(from, until, times);
    return { count: times.length, timeOf: (sample) => times[sample], hasEnd: false };
  }
  const last = intervals(from, until, every ?? Math.abs(until - from), "every");
  const interval = Math.sign(until - from) * (every ?? 0);
  return { count: last + 1, timeOf: (sample) => (sample === last ? until : from + sample * interval), hasEnd: true };
}
