import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { simulate } from "../../../src/index.js";
import { methods } from "../../../src/methods/table.js";
import { line } from "../../systems.js";

const fixed = Object.keys(methods).filter((method) => methods[method].options.includes("step"));

// At resonance q = t·sin(t)/2 and p = (sin t + t·cos t)/2, so H is (3π)²/8 at t = 3π, less the term in t alone.
const resonant = line("(p^2 + q^2)/2 - q*cos(t) + sin(3*t)");

test.each(fixed)("under %s, the error of a driven model's energy falls with the step", (method) => {
  const [coarse, fine] = [0.2, 0.01].map((step) => simulate(resonant, { method, step, until: 3 * Math.PI }));
  expect(fine.series.energy[1] / ((3 * Math.PI) ** 2 / 8)).toBeCloseTo(1, 0);
  expect(fine.energyDrift).toBeGreaterThan(10);
  expect(fine.energyError).toBeLessThan(coarse.energyError / 10);
});

test.each([
  ["a constant", "1e12 + (p^2 + q^2)/2", 1],
  ["a cosine", "p^2/2 - cos(q)", 1e-4],
  ["a rest mass", "sqrt(1e8 + 1e4*p^2) + q^2/2", 1e-2],
  ["a weak drive and a cosine", "p^2/2 - cos(q) + 1e-9*q*sin(t)", 1e-4],
])("%s hides no drift", (_, hamiltonian, q) => {
  const warnings = (method) => simulate(line(hamiltonian, { q }), { method, step: 0.01, until: 10 }).warnings;
  expect(warnings("euler").join()).toMatch("not accurate");
  expect(warnings("rk4")).toEqual([]);
});

test("friction does work", () => {
  const damped = { coordinates: ["q"], velocities: ["v"], lagrangian: "(v^2 - q^2)/2", forces: { q: "-v" } };
  const run = simulate(compile({ ...damped, initial: { q: 1 } }), { until: 50 });
  expect(run.energyDrift).toBeCloseTo(1 / 2, 10);
  expect(run.energyError).toBeLessThan(1e-11);
});

test.each([
  [{ method: "euler", step: 0.1 }, "Use a smaller step, or no step."],
  [{ method: "gauss", order: 2, step: 0.3 }, "Use a smaller step, a higher order, or no step."],
  [{ tolerance: 0.1 }, "Use a smaller tolerance."],
])("the advice fits %j", (how, advice) => {
  expect(simulate(line("p^2/2 + q^4", { q: 1 }), { ...how, until: 3 }).warnings.join()).toMatch(advice);
});
