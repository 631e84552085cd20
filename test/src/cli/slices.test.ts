import { expect, onTestFinished, test, vi } from "vitest";
import kepler from "../../../generated/kepler/index.js";
import { Progress } from "../../../src/cli/progress.js";
import { runInSlices } from "../../../src/cli/slices.js";
import { Simulation } from "../../../src/run/simulation.js";

test.each([1, -1])("progress towards t = %i follows the samples inside a step", async (until) => {
  const [controller, times] = [new AbortController(), []];
  const update = vi.spyOn(Progress.prototype, "update").mockImplementation(() => {
    if (times.length > 2) controller.abort();
    update.sampled = times.at(-1);
  });
  onTestFinished(() => update.mockRestore());
  await runInSlices(new Simulation(kepler, { until, every: 1e-12 }, ([t]) => times.push(t)), controller.signal);
  const [fraction, note] = update.mock.lastCall;
  expect(fraction).toBeGreaterThan(1e-12);
  expect(fraction).toBe(update.sampled / until);
  expect(Number(note.slice("t = ".length)) / update.sampled).toBeCloseTo(1, 5);
});
