// The paper's two flights, with its Runge–Kutta method.
import { runToEnd } from "../../analysis/compare/reference.js";
import { Recorder } from "../../run/recorder.js";
import { brief } from "../../run/result.js";
import { SECONDS_PER_UNIT } from "../units.js";
import { outcomeOf, type Setup } from "./setup.js";
import type { Experiment } from "./result.js";

const PRINTED_STEP = 1e-5;
/** To the nearest sample, which are 0.1 apart. */
const MINUTE = Number((60 / SECONDS_PER_UNIT).toFixed(1));

function flight({ system, full, listener }: Setup, until: number): Omit<Experiment, "name" | "title"> {
  const step = full ? PRINTED_STEP : 100 * PRINTED_STEP;
  const recorder = new Recorder(system);
  const run = runToEnd(system, { method: "rk4", step, until, every: 0.1 }, recorder.sink, listener).result(
    recorder.samples(),
  );
  const { times, series } = run;
  const ranges = Object.entries({ X: series.q1, Y: series.q2, Z: series.q3, tilt: series.q4 });
  return {
    columns: ["quantity", "start", "least", "most"],
    rows: ranges.map(([name, values]) => [name, values[0], Math.min(...values), Math.max(...values)]),
    notes: [
      `rk4 at step ${brief(step)} to t = ${brief(until, 5)}: ${outcomeOf(run)}, with an energy drift of ${brief(run.energyDrift, 2)}.`,
    ],
    flight: { times, series },
  };
}

export function fiveSeconds(setup: Setup): Experiment {
  const flown = flight(setup, MINUTE / 12);
  const printed = `The paper shows a stable trajectory from (0, 0, 1.72), at step ${brief(PRINTED_STEP)}.`;
  return { name: "trajectory", title: "The first five seconds", ...flown, notes: [...flown.notes, printed] };
}

export function oneMinute(setup: Setup): Experiment {
  const flown = flight(setup, MINUTE);
  const printed = "The paper reports that the top levitates for more than one minute.";
  return { name: "minute", title: "One minute of flight", ...flown, notes: [...flown.notes, printed] };
}
