import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import lorenz from "../../../generated/lorenz/index.js";
import { simulate } from "../../../src/index.js";
import { Simulation } from "../../../src/run/simulation.js";
import { Verification } from "../../../src/run/verify.js";
import { line, plane } from "../../systems.js";

const { abs, cos, sin, sqrt } = Math;

/** The orbit with a = 1 from its pericentre, by Kepler's equation. */
function orbitAt(t, e = 0.6) {
  let anomaly = t;
  for (let i = 0; i < 50; i++) anomaly -= (anomaly - e * sin(anomaly) - t) / (1 - e * cos(anomaly));
  const [b, rate] = [sqrt(1 - e * e), 1 / (1 - e * cos(anomaly))];
  return { x: cos(anomaly) - e, y: b * sin(anomaly), px: -rate * sin(anomaly), py: rate * b * cos(anomaly) };
}

const kepler = plane("(px^2 + py^2)/2 - 1/sqrt(x^2 + y^2)", { x: 0.4, py: 2 });

function expectFair(estimates, errors) {
  estimates.forEach((estimate, i) => {
    expect(estimate).toBeGreaterThanOrEqual(abs(errors[i]) / 3);
    expect(estimate).toBeLessThanOrEqual(100 * abs(errors[i]));
  });
}

test.each([
  {},
  { tolerance: 1e-5 },
  { method: "dop853" },
  { method: "dop853", tolerance: 1e-5 },
  { method: "euler", step: 1e-5 },
  { method: "rk4", step: 0.01 },
  { method: "verlet", step: 0.001 },
  { method: "iterative-verlet", step: 0.001 },
  { method: "lie-verlet", step: 0.001 },
  { method: "picard", step: 0.001 },
  { method: "midpoint", step: 0.001 },
  { method: "gauss", step: 0.05 },
  { method: "mpe", step: 0.05 },
  { method: "split", step: 0.05 },
])("on Kepler's orbit, the estimate of %j is near the true error of each variable", (how) => {
  const run = simulate(kepler, { ...how, until: 20, verify: true });
  const errors = Object.entries(orbitAt(20)).map(([name, value]) => run.state[name] - value);
  expectFair(Object.values(run.stateError), errors);
  expect(/no digit/.test(run.warnings.join())).toBe(errors.some((error) => abs(error) > 0.1));
});

test("verify changes nothing else", () => {
  const [plain, verified] = [false, true].map((verify) => simulate(kepler, { until: 20, every: 1, verify }));
  expect(plain).not.toHaveProperty("stateError");
  expect(verified).toMatchObject({ state: plain.state, series: plain.series, steps: plain.steps, warnings: [] });
  expect(() => simulate(kepler, { until: 1, verify: "yes" })).toThrow("verify must be true or false");
});

test("it warns once chaos has left no digit", () => {
  expect(simulate(lorenz, { until: 10, verify: true }).warnings).toEqual([]);
  expect(simulate(lorenz, { until: 100, verify: true }).warnings.join()).toMatch(/no digit of x.*chaotic/);
});

test("a variable that is only rounding error earns no warning", () => {
  const system = plane("(px^2 + py^2 + x^2 + y^2)/2 + y*(sin(x)^2 + cos(x)^2 - 1)", { x: 1 });
  expect(simulate(system, { until: 20, step: 0.1, verify: true }).warnings).toEqual([]);
});

test("a run that stops is compared where the second one stops", () => {
  const system = line("(p^2 + q^2)/2", { q: 1 }, { events: { half: { when: "q < 0.5", stop: true } } });
  const run = simulate(system, { until: 1e9, method: "verlet", step: 0.01, verify: true });
  expectFair([run.stateError.p], [run.state.p + sqrt(3) / 2]);
  expect(run.stateError.q).toBeLessThan(1e-14);
  expect(run.warnings).toEqual([]);
});

test.each([
  [{}, /fires 0 times, but 3 in a second/],
  [{ stop: 3 }, /stops at t = 13.2.* on the event top/],
])("it tells of events %j that a fixed step has missed", (rule, warning) => {
  // The step damps the swing, so that it falls short of the top.
  const initial = { q: cos(0.7), p: sin(0.7) };
  const system = line("(p^2 + q^2)/2", initial, { events: { top: { when: "q > 1 - 4e-4", ...rule } } });
  expect(simulate(system, { until: 13.25, method: "rk4", step: 0.7, verify: true }).warnings.join()).toMatch(warning);
});

test("a Lagrangian's error is in its velocities, and an array's is a list", () => {
  const system = compile({
    coordinates: ["q[1..2]"],
    velocities: ["v[1..2]"],
    lagrangian: "sum(1000*(v[i]^2 - i^2*q[i]^2)/2, i = 1..2)",
    initial: { q: 1 },
  });
  const { state, stateError } = simulate(system, { until: 5, method: "rk4", step: 0.05, verify: true });
  expectFair(stateError.v, [state.v[0] + sin(5), state.v[1] + 2 * sin(10)]);
});

test("where friction sticks, a finer step stands in for the adaptive run", () => {
  const system = line("p^2/2", { p: 1 }, { forces: { q: "-sign(p)" } });
  const { state, stateError } = simulate(system, { until: 2, method: "euler", step: 0.003, verify: true });
  expectFair([stateError.q], [state.q - 1 / 2]);
});

test("unasked, it verifies only a short run", () => {
  const estimates = [1e2, 5e5].map((until) => {
    const simulation = new Simulation(line("(p^2 + q^2)/2", { q: 1 }), { until, method: "dop853", tolerance: 1e-8 });
    simulation.advance(Infinity);
    const verification = new Verification(simulation, false);
    while (verification.advance(1e4));
    return verification.of(simulation.outcome().run).stateError;
  });
  expect(estimates[0]).toBeDefined();
  expect(estimates[1]).toBeUndefined();
});
