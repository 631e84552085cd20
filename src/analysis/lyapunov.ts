// Lyapunov exponents, with estimates of their errors. docs/dynamics.md explains the method and its limits.
import { checkAgainst, type Rule } from "../check.js";
import { InputError } from "../errors.js";
import { brief, type Run } from "../run/result.js";
import type { System } from "../system.js";
import { checkRun, checkSystem, type RunOptions, runRules } from "./input.js";
import { measureGrowth, type Tally } from "./lyapunov/growth.js";

export interface LyapunovOptions<V extends string = string, P extends string = string> extends RunOptions<V, P> {
  /** How many of the largest exponents to find. By default, one. */
  readonly count?: number;
  /** A time at the beginning that is left out of the mean. By default, none. */
  readonly discard?: number;
}

export interface Lyapunov {
  /** Descending, per unit of time. */
  readonly exponents: number[];
  /** An estimate of each one's distance from its limit for an endless run. */
  readonly errors: number[];
  readonly warnings: string[];
}

/** The result, and how it came about. */
export interface LyapunovAnalysis {
  readonly result: Lyapunov;
  readonly options: Run["options"];
  /** Times since the end of the discarded part, and each exponent's mean up to them. */
  readonly times: number[];
  readonly means: number[][];
}

/** The blocks of time whose scatter gives the error. */
const BLOCKS = 20;
/** An exponent within so many errors of zero may be zero. */
const SIGNIFICANT = 2;

export const mayBeZero = (exponent: number, error: number): boolean => Math.abs(exponent) < SIGNIFICANT * error;

function rulesFor({ variables: { length } }: System): Record<string, Rule> {
  return {
    ...runRules,
    count: {
      expected: `a whole number from 1 to ${length}, the number of variables`,
      accepts: (count) => Number.isInteger(count) && Number(count) >= 1 && Number(count) <= length,
    },
    discard: {
      expected: "a time of 0 or more, such as 100",
      accepts: (time) => Number.isFinite(time) && Number(time) >= 0,
    },
  };
}

/**
 * The standard error of the blocks' means, and what a growth by a power of the time would add. Regular motion grows in
 * proportion to the number of its turns, for which the steps stand in.
 */
function errorOf(tallies: readonly Tally[], k: number, steps: number): number {
  const { elapsed, logs } = tallies.at(-1)!;
  if (elapsed === 0) return NaN;
  const count = Math.min(BLOCKS, tallies.length - 1);
  const edges = Array.from({ length: count + 1 }, (_, b) => tallies[Math.round((b * (tallies.length - 1)) / count)]);
  const excess = edges.map((edge) => edge.logs[k] - (logs[k] * edge.elapsed) / elapsed);
  const squares = excess.slice(1).reduce((sum, x, b) => sum + (x - excess[b]) ** 2, 0);
  return Math.hypot(Math.sqrt((squares * count) / Math.max(1, count - 1)), Math.log(2 + steps)) / elapsed;
}

/** `ranks` are the places of those exponents, from 0. */
function nearZero(ranks: readonly number[], exponents: readonly number[], errors: readonly number[]): string {
  const [k] = ranks;
  const which =
    ranks.length === 1
      ? `Exponent ${k + 1}, ${brief(exponents[k], 2)} ± ${brief(errors[k], 2)},`
      : `Exponents ${ranks.map((rank) => rank + 1).join(", ")}`;
  const meaning = k === 0 ? " The motion is regular, or its chaos too weak to show in this time." : "";
  return `${which} cannot be told from zero.${meaning}`;
}

/** `lyapunov`, with the convergence that its page shows. `report` hears how far it is, from 0 to 1. */
export function analyseLyapunov(
  general: System,
  given: LyapunovOptions,
  report: (fraction: number) => void = () => {},
): LyapunovAnalysis {
  const system = checkSystem(general, given, "lyapunov");
  const { count = 1, discard = 0, ...rest } = checkAgainst<LyapunovOptions>(rulesFor(system), given, "{ until: 1000 }");
  const options = checkRun(system, rest);
  const span = Math.abs(options.until - options.from);
  if (discard >= span) {
    throw new InputError(
      `no time is left to measure: the run lasts ${brief(span)}, and discard is ${brief(discard)}. Set until further on.`,
    );
  }

  const { tallies, steps, warnings } = measureGrowth(system, options, count, discard, report);
  const { elapsed, logs } = tallies.at(-1)!;
  if (elapsed === 0)
    warnings.push("No time was measured, so the exponents are NaN. Discard less, or change the start.");
  const order = [...logs.keys()].sort((j, k) => logs[k] - logs[j]);
  const [exponents, errors] = [order.map((k) => logs[k] / elapsed), order.map((k) => errorOf(tallies, k, steps))];
  const doubtful = [...order.keys()].filter((k) => Math.abs(exponents[k]) < SIGNIFICANT * errors[k]);
  if (doubtful.length > 0) warnings.push(nearZero(doubtful, exponents, errors));
  const later = tallies.slice(1);
  return {
    result: { exponents, errors, warnings },
    options,
    times: later.map(({ elapsed }) => elapsed),
    means: order.map((k) => later.map(({ elapsed, logs }) => logs[k] / elapsed)),
  };
}

/** The largest rates at which neighbouring runs part from one, with estimates of their errors. */
export function lyapunov<V extends string, P extends string>(
  system: System<V, P>,
  options: NoInfer<LyapunovOptions<V, P>>,
): Lyapunov {
  return analyseLyapunov(system, options as LyapunovOptions).result;
}
