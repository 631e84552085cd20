import { sized } from "../arrays/sized.js";
import { checkAgainst, isObject, type Rule } from "../check.js";
import { InputError } from "../errors.js";
import { Simulation } from "../run/simulation.js";
import { methodOptionNames, type MethodOptions, optionFacts, problemOptionNames } from "../run/options.js";
import type { System } from "../system.js";
import { type Listener, type Reference, referenceFor, type SharedOptions } from "./compare/reference.js";
import type { CompareOptions, Comparison, DetailedComparison } from "./compare/result.js";
import { trial, workCurve } from "./compare/trial.js";

const example = '[{ method: "rk4", step: 0.01 }]';

/** A fixed step shows its order once it is this much shorter than a step of the reference. */
const STEPS_PER_SERIES = 4;

const rules: Record<string, Rule> = {
  ...Object.fromEntries(Object.entries(optionFacts).filter(([name]) => problemOptionNames.includes(name))),
  runs: {
    expected: `a list of methods with their options, such as ${example}`,
    accepts: (runs) => Array.isArray(runs) && runs.length > 0 && [...runs].every(isObject),
  },
};

/** The largest of 1, 2, 5, 10, 20, … and their tenths that is no more than x. */
function roundDown(x: number): number {
  const [digits, exponent] = x.toExponential().split("e").map(Number);
  return Number(`${[5, 2, 1].find((digit) => digit <= digits)}e${exponent}`);
}

/** One method of each kind that can run the system, at a step that follows its motion in any units. */
function defaultRuns({ equations }: System, { shared, meanStep }: Reference): MethodOptions[] {
  const step = roundDown(Math.min(meanStep / STEPS_PER_SERIES, Math.abs(shared.until - (shared.from ?? 0)) / 20));
  const kernel = equations.halves ? "verlet" : "midpoint";
  return [
    { method: kernel, step },
    { method: "rk4", step },
    { method: "gauss", order: 6, step },
    { method: "mpe", order: 6, kernel, step },
    ...(equations.splitting ? [{ method: "split", order: 6, step } as const] : []),
    { method: "taylor" },
    ...(equations.guardedField ? [{ method: "dop853" } as const] : []),
  ];
}

/** Refuses what any of the runs would refuse, before the first begins. */
function check(system: System, options: CompareOptions): [SharedOptions, CompareOptions["runs"]] {
  const stray = methodOptionNames.find((name) => (options as MethodOptions | undefined)?.[name] !== undefined);
  if (stray) throw new InputError(`${stray} belongs in runs, such as ${example}.`);
  const { runs, ...shared } = checkAgainst<CompareOptions>(rules, options, "{ until: 10 }");
  new Simulation(system, shared);
  if (runs === undefined) return [shared, runs];
  for (const [i, run] of runs.entries()) {
    try {
      const own = problemOptionNames.find((name) => name in run);
      if (own) throw new InputError(`${own} is the same for every run. Give it beside runs.`);
      new Simulation(system, { ...shared, ...run });
    } catch (error) {
      throw error instanceof InputError ? new InputError(`run ${i + 1}: ${error.message}`) : error;
    }
  }
  return [shared, runs];
}

/**
 * A comparison with the error over time. `report` hears how far it is, from 0 to 1, and which run is in progress.
 * `curves` asks for each run's method at other settings too.
 */
export function compareInDetail(
  general: System,
  options: CompareOptions,
  report: (fraction: number, simulation: Simulation) => void = () => {},
  { curves = false } = {},
): DetailedComparison {
  const system = sized(general, options?.parameters);
  const [shared, given] = check(system, options);
  const reference = referenceFor(system, shared, (simulation) => report(0, simulation));
  const runs = given ?? defaultRuns(system, reference);
  const rows = runs.map((run, i) => {
    // The run at half the step takes two thirds of the time.
    const listener: Listener = (simulation) => {
      const done = simulation.options.step === run.step ? simulation.progress : 1 + 2 * simulation.progress;
      report((i + done / 3) / runs.length, simulation);
    };
    return trial(system, reference, run, listener);
  });
  const points = curves
    ? rows.flatMap((row) => workCurve(system, reference, row, (simulation) => report(1, simulation)))
    : rows;
  const { times, error, errors, warnings } = reference;
  return { referenceError: error, rows, warnings, times, referenceErrors: errors, points };
}

export function withoutDetail({ referenceError, rows, warnings }: DetailedComparison): Comparison {
  return {
    referenceError,
    rows: rows.map(({ options, status, meanError, maxError, order, energyDrift, energyError, seconds, warnings }) => {
      return { options, status, meanError, maxError, order, energyDrift, energyError, seconds, warnings };
    }),
    warnings,
  };
}

/** Runs several methods against an accurate reference, and measures the error, order and time of each. */
export function compare<V extends string, P extends string>(
  system: System<V, P, string>,
  options: NoInfer<CompareOptions<V, P>>,
): Comparison {
  return withoutDetail(compareInDetail(system, options));
}
