// Drives a run from the command line: in short slices, between which it writes, shows progress and hears Ctrl-C.
import { setImmediate } from "node:timers/promises";
import type { Simulation } from "../run/simulation.js";
import { brief } from "../run/result.js";
import { Progress } from "./progress.js";

/** Milliseconds. */
const SLICE = 40;

/** Returns whether the run reached its end. */
export async function runInSlices(
  simulation: Pick<Simulation, "options" | "progress" | "advance">,
  signal: AbortSignal,
  afterSlice?: () => void,
): Promise<boolean> {
  const { from, until } = simulation.options;
  const progress = new Progress();
  try {
    for (let budget = 1; ;) {
      const began = performance.now();
      const more = simulation.advance(budget);
      afterSlice?.();
      await setImmediate();
      if (!more || signal.aborted) return !more;
      progress.update(simulation.progress, `t = ${brief(from + simulation.progress * (until - from), 6)}`);
      budget = Math.ceil(budget * Math.min(2, SLICE / (performance.now() - began)));
    }
  } finally {
    progress.clear();
  }
}
