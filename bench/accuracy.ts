// Work against precision: each contender gets the loosest setting that reaches the target, and its best time there.
import { createRequire } from "node:module";
import { compile } from "../codegen/index.js";
import henonHeiles from "../generated/henon-heiles/index.js";
import kepler from "../generated/kepler/index.js";
import vector from "../generated/levitron-vector/index.js";
import levitron from "../generated/levitron/index.js";
import { type Options, RunError, simulate, type System } from "../src/index.js";
import type { MethodOptions } from "../src/methods/options.js";
import { resolveOptions } from "../src/run/simulation.js";
import { startOf } from "../src/run/start.js";
import { createRunner, sweptSystem } from "../src/sweep/runner.js";
import { table } from "../src/text/table.js";
import { duration } from "../src/text/words.js";
import { bestInTurns, bestTime, CENTRE_AT_100, distance } from "./measure.js";
import { OUTER_POSITIONS, outerSolarSystem } from "./models.js";
import { peer, type PeerResult, runCpp } from "./peer.js";

interface Problem {
  readonly name: string;
  readonly system: System;
  readonly until: number;
  readonly exact: readonly number[];
  readonly targets: readonly number[];
  readonly cpp: (tolerance: number) => Promise<PeerResult>;
}

interface Contender {
  readonly name: string;
  /** From loose to tight. */
  readonly settings: readonly number[];
  readonly position: (setting: number) => ArrayLike<number> | Promise<ArrayLike<number>>;
  readonly seconds: (setting: number) => number | Promise<number>;
  /** The time of one run among many in a sweep, without the writing of its row. */
  readonly swept?: (setting: number) => number;
}

/** odex ships TypeScript that does not pass strict checks, so it is typed here. */
const { Solver } = createRequire(import.meta.url)("odex") as {
  Solver: new (size: number) => {
    solve(f: (t: number, y: number[]) => number[], t: number, y: number[], end: number): { y: number[] };
  };
};

const BATCH = 8;

const ladder = (first: number, ratio: number, length: number): number[] =>
  Array.from({ length }, (_, i) => Number((first / ratio ** i).toPrecision(3)));
const tolerances = ladder(1e-2, 10 ** (1 / 4), 57);

function inProcess(name: string, settings: readonly number[], position: (setting: number) => number[]): Contender {
  return { name, settings, position, seconds: (setting) => bestTime(() => position(setting), 0.15) };
}

/** Builds a timer once, since a new runner starts with code that V8 has not optimised. */
function remembered(build: (setting: number) => () => number): (setting: number) => number {
  const timers = new Map<number, () => number>();
  return (setting) => timers.set(setting, timers.get(setting) ?? build(setting)).get(setting)!();
}

function contenders({ system, until, cpp }: Problem): Contender[] {
  const ours = (options: Omit<Options, "until">): number[] => {
    try {
      return Object.values(simulate(system, { ...options, until }).state);
    } catch (error) {
      if (error instanceof RunError) return [];
      throw error;
    }
  };
  const swept = sweptSystem(system.model);
  const method = (name: string, settings: readonly number[], how: (setting: number) => MethodOptions): Contender => ({
    ...inProcess(name, settings, (setting) => ours(how(setting))),
    swept: remembered((setting) => {
      const runner = createRunner(swept, resolveOptions(swept, { ...how(setting), until }));
      const starts = Array.from({ length: BATCH }, () => startOf(swept, {}));
      return () => bestTime(() => runner(starts), 0.15) / BATCH;
    }),
  });
  // odex gets our generated field, so that only the integrators differ.
  const { parameters, state } = startOf(system, {});
  const [field, point, rates] = [system.equations.field(parameters), state.slice(), state.slice()];
  const odex = (tolerance: number): number[] => {
    const start = [...state.subarray(0, -1)];
    const solver = Object.assign(new Solver(start.length), {
      absoluteTolerance: tolerance,
      relativeTolerance: tolerance,
      maxSteps: 1e6,
    });
    const derivative = (_: number, y: number[]): number[] => {
      for (let i = 0; i < y.length; i++) point[i] = y[i];
      field(point, rates);
      return y.map((_, i) => rates[i]);
    };
    return solver.solve(derivative, 0, start, until).y;
  };
  const steps = ladder(until / 50, 1.04, 160);
  return [
    {
      name: "C++ rkf78",
      settings: tolerances,
      position: async (tolerance) => (await cpp(tolerance)).position,
      seconds: async (tolerance) => (await cpp(tolerance)).seconds,
    },
    method("default", [1e-12], () => ({})),
    ...(["taylor", "dop853"] as const).map((name) =>
      method(name, tolerances, (tolerance) => ({ method: name, tolerance })),
    ),
    method("split 8", steps, (step) => ({ step, order: 8 })),
    inProcess("odex", tolerances.slice(8), odex),
  ];
}

/**
 * The first setting that reaches the target along with the next one, so that a lucky cancellation does not count. The
 * default has no choice, and is timed whatever it reaches.
 */
async function loosest(
  { settings, position }: Contender,
  exact: readonly number[],
  target: number,
): Promise<number | undefined> {
  if (settings.length === 1) return settings[0];
  let previous: number | undefined;
  for (const setting of settings) {
    const reaches = distance(await position(setting), exact) <= target;
    if (reaches && previous) break;
    previous = reaches ? setting : undefined;
  }
  return previous;
}

function problems(): Problem[] {
  const classic = (name: string, system: System, until: number, exact: readonly number[], target: number): Problem => {
    const { state, parameters } = startOf(system, {});
    const cpp = (tolerance: number): Promise<PeerResult> =>
      runCpp("classics", [name, tolerance, until, ...state.subarray(0, -1), ...parameters]);
    return { name, system, until, exact, targets: [target], cpp };
  };
  const top = (system: System, chart: "euler" | "vector", targets: number[]): Problem => ({
    name: system.name,
    system,
    until: 100,
    exact: CENTRE_AT_100,
    targets,
    cpp: (tolerance) => peer(chart, "rkf78", tolerance),
  });
  const regular = compile({ ...henonHeiles.model, parameters: { ...henonHeiles.parameters, E: 1 / 12 }, events: {} });
  const { x, y } = simulate(regular, { until: 1000, tolerance: 1e-17 }).state;
  return [
    top(vector, "vector", [1e-10, 1e-6, 1e-12]),
    top(levitron, "euler", [1e-10]),
    classic("kepler", kepler, 20 * Math.PI, [0.4, 0], 1e-10),
    classic("henon-heiles", regular, 1000, [x, y], 1e-10),
    classic("solar", compile(outerSolarSystem), 5e5, OUTER_POSITIONS, 1e-8),
  ];
}

export async function run(): Promise<void> {
  const rows = [["problem", "target", "solver", "step or tolerance", "error", "time", "× C++", "in a sweep"]];
  for (const problem of problems()) {
    for (const target of problem.targets) {
      const entered = contenders(problem);
      const settings: (number | undefined)[] = [];
      for (const contender of entered) settings.push(await loosest(contender, problem.exact, target));
      const timers = entered.flatMap(({ seconds, swept }, i) =>
        [seconds, swept].map((timer) => () => (settings[i] && timer ? timer(settings[i]) : NaN)),
      );
      const times = await bestInTurns(timers);
      for (const [i, { name, position, swept }] of entered.entries()) {
        const setting = settings[i];
        const [alone, inSweep] = times.slice(2 * i).map((time) => (time / times[0]).toFixed(2));
        const error = setting ? distance(await position(setting), problem.exact) : NaN;
        const result = setting
          ? [`${setting}`, error.toExponential(0), duration(times[2 * i]), alone, swept ? inSweep : ""]
          : ["not reached"];
        rows.push([problem.name, target.toExponential(), name, ...result]);
      }
    }
  }
  console.log(table(rows, "lllrrrrr"));
}
