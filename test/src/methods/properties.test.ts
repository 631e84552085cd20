import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import levitron from "../../../generated/levitron/index.js";
import { simulate } from "../../../src/index.js";
import { methods } from "../../../src/methods/table.js";
import { startOf } from "../../../src/run/start.js";
import { differences, distance, factsOf, flow, general, label, measuredOrder, randomModels } from "./helpers.js";

const variants = [
  ...Object.keys(methods)
    .filter((method) => methods[method].options.includes("step"))
    .map((method) => ({ method })),
  { method: "verlet", form: "position" },
  { method: "verlet", solver: "newton", predictor: "euler" },
  { method: "verlet", form: "position", solver: "newton" },
  { method: "iterative-verlet", form: "appendix" },
  { method: "lie-verlet", form: "position", terms: 3 },
  { method: "midpoint", solver: "newton" },
  { method: "gauss", order: 4, predictor: "rk4" },
  { method: "gauss", order: 8, solver: "newton" },
  { method: "mpe", order: 4 },
  { method: "mpe", order: 4, kernel: "midpoint" },
  { method: "mpe", order: 8, form: "position" },
  { method: "split", order: 2 },
  { method: "split", order: 4 },
];
const usable = (system) => variants.filter(({ method }) => method !== "split" || system.equations.splitting);
const claiming = (system, fact) => usable(system).filter((how) => factsOf(system, how)[fact]);

/** The Levitron in a general position, well away from the pole. */
const tops = fc
  .array(fc.integer({ min: -100, max: 100 }), { minLength: 12, maxLength: 12 })
  .map((offsets) => [0, 0, 1.72, 0.7, 1, 0, 0, 0, 0, 0, 0.7, 0.9].map((x, i) => x + offsets[i] / 2000));

/** The largest entry of JᵀΩJ − Ω, for the Jacobian J of one step. */
function symplecticDefect(system, how, step, state) {
  const columns = differences((x) => flow(system, { ...how, step, until: step }, x), state);
  const n = state.length / 2;
  const form = (a, b) => a.slice(0, n).reduce((sum, _, k) => sum + a[k] * b[n + k] - a[n + k] * b[k], 0);
  const omega = (i, j) => Number(j === i + n) - Number(i === j + n);
  return Math.max(...columns.flatMap((a, i) => columns.map((b, j) => Math.abs(form(a, b) - omega(i, j)))));
}

function reversalDefect(system, how, step, state) {
  const there = flow(system, { ...how, step, until: 4 * step }, state);
  return distance(flow(system, { ...how, step, from: 4 * step, until: 0 }, there), state);
}

/** The largest energy error in the last tenth of a run, over that in its first tenth. */
function energyGrowth(system, how, step, until) {
  const { energy } = simulate(system, { ...how, step, until, every: step }).series;
  const errors = energy.map((value) => Math.abs(value - energy[0]));
  const tenth = Math.floor(errors.length / 10);
  return Math.max(...errors.slice(-tenth)) / Math.max(...errors.slice(0, tenth));
}

function expectGeometry(system, step, state) {
  for (const how of claiming(system, "symplectic"))
    expect(symplecticDefect(system, how, step, state), label(how)).toBeLessThan(1e-9);
  for (const how of claiming(system, "symmetric"))
    expect(reversalDefect(system, how, step, state), label(how)).toBeLessThan(1e-13);
}

function expectDerivatives(system, state) {
  const { parameters } = startOf(system, {});
  const evaluate = (factory, length) => (x) => {
    const out = new Float64Array(length);
    factory(parameters)(Float64Array.of(...x, 0.3, 0), out);
    return [...out];
  };
  const { energy, field, jacobian } = system.equations;
  const [size, n] = [state.length, state.length / 2];
  const gradient = differences(evaluate(energy, 3), state).map(([slope]) => slope);
  const expected = [...gradient.slice(n), ...gradient.slice(0, n).map((slope) => -slope), 1];
  expect(distance(evaluate(field, size + 1)(state), expected)).toBeLessThan(1e-9);

  const columns = state.map(() => Array(size + 1).fill(0));
  const values = evaluate(jacobian.values, jacobian.rows.length)(state);
  values.forEach((value, entry) => (columns[jacobian.columns[entry]][jacobian.rows[entry]] = value));
  expect(distance(columns.flat(), differences(evaluate(field, size + 1), state).flat())).toBeLessThan(1e-8);
}

describe.each(Object.entries(randomModels))("a random H, %s", (kind, models) => {
  const forAll = (check, numRuns = 5) =>
    fc.assert(
      fc.property(models, (model) => check(compile(model), Object.values(model.initial))),
      { numRuns, endOnFailure: true },
    );

  test("a step is symplectic and reversible where it claims to be", () =>
    forAll((system, state) => expectGeometry(system, 0.3, state)));

  test("the derivatives equal finite differences", () => forAll(expectDerivatives));

  test("each method has the order that it claims", () =>
    forAll((system) => {
      for (const how of usable(system)) {
        const excess = measuredOrder(system, how, 2) - factsOf(system, how).order;
        expect(Math.abs(excess), label(how)).toBeLessThan(0.3);
      }
    }, 2));

  if (kind.startsWith("driven")) return;
  test("the energy error of a symplectic method stays bounded, while that of rk4 grows", () =>
    forAll((system) => {
      for (const how of claiming(system, "symplectic").filter(({ order = 0 }) => order < 8))
        expect(energyGrowth(system, how, 0.25, 1000), label(how)).toBeLessThan(1.5);
      expect(energyGrowth(system, { method: "rk4" }, 0.25, 1000)).toBeGreaterThan(5);
    }, 2));
});

describe("the Levitron", () => {
  const forAll = (check) => fc.assert(fc.property(tops, check), { numRuns: 5 });

  test("a step is symplectic and reversible where it claims to be", () =>
    forAll((state) => expectGeometry(levitron, 0.02, state)));

  test("the derivatives equal finite differences", () => forAll((state) => expectDerivatives(levitron, state)));

  test("every method keeps p6, and the symplectic ones the vertical angular momentum", () =>
    forAll((state) => {
      const vertical = ([q1, q2, , , , , p1, p2, , , p5]) => q1 * p2 - q2 * p1 + p5;
      for (const how of variants) {
        const end = flow(levitron, { ...how, step: 0.02, until: 0.4 }, state);
        expect(end[11], label(how)).toBe(state[11]);
        const change = Math.abs(vertical(end) - vertical(state));
        if (factsOf(levitron, how).symplectic) expect(change, label(how)).toBeLessThan(1e-15);
        if (how.method === "rk4") expect(change).toBeGreaterThan(1e-12);
      }
    }));

  test.each(variants.map((how) => [label(how), how]))("%s has the order that it claims", (_, how) => {
    // Near the pole the rate of q5 has a rounding error of ε/(a·sin² q4), which is 6e-12.
    expect(Math.abs(measuredOrder(levitron, how, 0.8, 1e-11) - factsOf(levitron, how).order)).toBeLessThan(0.3);
  });

  test("the energy error of a symplectic method stays bounded, while that of rk4 grows", () => {
    // At order 6 the error of gauss would be a few units in the last place of H.
    for (const how of [
      { method: "verlet" },
      { method: "midpoint" },
      { method: "gauss", order: 4 },
      { method: "split" },
    ])
      expect(energyGrowth(levitron, how, 0.025, 1000), how.method).toBeLessThan(1.5);
    expect(energyGrowth(levitron, { method: "rk4" }, 0.025, 1000)).toBeGreaterThan(5);
  });
});

describe("the checks fail on a method that lacks the property", () => {
  const lacking = (fact) => usable(general).filter((how) => !factsOf(general, how)[fact] && !(how.order > 6));

  test.each(lacking("symplectic").map((how) => [label(how), how]))("%s is not symplectic", (_, how) => {
    expect(symplecticDefect(general, how, 0.4, [0.3, 0.7])).toBeGreaterThan(1e-8);
  });

  test.each(lacking("symmetric").map((how) => [label(how), how]))("%s is not symmetric", (_, how) => {
    expect(reversalDefect(general, how, 0.4, [0.3, 0.7])).toBeGreaterThan(1e-9);
  });

  test.each([1, 2, 4])("iterative-verlet with %i iterations is not symplectic on the Levitron", (iterations) => {
    const [state] = fc.sample(tops, 1);
    expect(symplecticDefect(levitron, { method: "iterative-verlet", iterations }, 0.02, state)).toBeGreaterThan(1e-4);
  });
});
