// For a long search, run it with FORMULAS=3000 and a SEED of your own. It then prints its counts.
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { Simulation } from "../../../src/run/simulation.js";
import { judge, modelOf, trials } from "../../formulas.js";

const { FORMULAS, SEED = 1998 } = process.env;
/** No run of these models needs nearly so many steps. */
const MOST_STEPS = 1e5;

test("a run of a random formula is right, or says that it is not", { timeout: 0 }, () => {
  const counts = { right: 0, refused: 0, said: 0, unknown: 0, wrong: 0 };
  for (const trial of fc.sample(trials, { numRuns: Number(FORMULAS ?? 25), seed: Number(SEED) })) {
    const { model, until } = modelOf(trial);
    const system = compile(model);
    const outcomes = ["taylor", "dop853"].map((method) => {
      const simulation = new Simulation(system, { until, method });
      expect.soft(simulation.advance(MOST_STEPS), JSON.stringify(model)).toBe(false);
      return simulation.outcome();
    });
    const verdicts = judge(trial, outcomes);
    expect.soft(verdicts, JSON.stringify({ model, until })).not.toContain("wrong");
    for (const verdict of verdicts) counts[verdict]++;
  }
  if (FORMULAS) console.log(counts);
  expect(counts.said + counts.unknown).toBeLessThan(counts.right / 10);
});
