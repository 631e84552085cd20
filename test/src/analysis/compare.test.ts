import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import vector from "../../../generated/levitron-vector/index.js";
import levitron from "../../../generated/levitron/index.js";
import { compare } from "../../../src/analysis/compare.js";
import { InputError, RunError, simulate } from "../../../src/index.js";
import { general, oneDegree } from "../methods/helpers.js";

const oscillator = oneDegree("(p^2 + q^2)/2");

test("the errors are those against the exact solution", () => {
  const { referenceError, rows } = compare(oscillator, { until: 10, every: 0.5, runs: [{ method: "rk4", step: 0.1 }] });
  const { times, series, energyDrift } = simulate(oscillator, rows[0].options);
  const errors = times.map((t, k) =>
    Math.max(Math.abs(series.q[k] - Math.cos(t)), Math.abs(series.p[k] + Math.sin(t))),
  );
  expect(times).toHaveLength(21);
  expect(referenceError).toBeLessThan(1e-14);
  expect(rows[0].maxError).toBeCloseTo(Math.max(...errors), 14);
  expect(rows[0].meanError).toBeCloseTo(errors.reduce((a, b) => a + b) / 20, 14);
  expect(rows[0]).toMatchObject({ status: "completed", energyDrift, warnings: [] });
  expect(rows[0].seconds).toBeGreaterThan(0);
});

test.each([10, -10])("orders are measured, and left out at round-off or without a step, until %i", (until) => {
  const runs = [
    { method: "euler", step: 0.001 },
    { method: "verlet", step: 0.03 },
    { method: "mpe", order: 8, step: 0.125 },
    { method: "gauss", order: 8, step: 0.01 },
    { method: "taylor", tolerance: 1e-6 },
  ];
  const orders = compare(oscillator, { until, runs }).rows.map(({ order }) => order);
  expect(orders).toEqual([expect.closeTo(1, 1), expect.closeTo(2, 1), expect.closeTo(8, 0.3), null, null]);
});

test("the reference's estimate covers its true error", () => {
  const { referenceError, rows } = compare(levitron, { until: 100, runs: [{ tolerance: 1e-18 }] });
  // From order-16 extrapolation in quadruple precision.
  const error = Math.abs(simulate(levitron, rows[0].options).state.q1 + 0.010449243810841276);
  expect(error).toBeLessThan(referenceError);
  expect(referenceError).toBeLessThan(1e-10);
});

describe("the default runs", () => {
  const electron = oneDegree("p^2/(2*9.109e-31) + 9.109e-7*q^2/2", { q: 1e-9 });
  test.each([
    ["the Levitron", levitron, 20, 1, "verlet rk4 gauss mpe split taylor dop853"],
    ["a Poisson system", vector, 20, 1, "midpoint rk4 gauss mpe split taylor dop853"],
    ["an H that does not split", general, 5, 1, "verlet rk4 gauss mpe taylor dop853"],
    ["an electron in SI", electron, 1e-10, 1e-9, "verlet rk4 gauss mpe split taylor dop853"],
  ])("suit %s", (_, system, until, size, names) => {
    const { rows, warnings } = compare(system, { until });
    expect(rows.map(({ options }) => options.method).join(" ")).toBe(names);
    expect(warnings).toEqual([]);
    expect(rows.every(({ status }) => status === "completed")).toBe(true);
    expect(rows[2].maxError / size).toBeLessThan(1e-4);
    expect(Math.abs(rows[1].order - 4)).toBeLessThan(0.5);
  });

  test("give no order where every method is exact", () => {
    const { rows } = compare(oneDegree("p^2/2 + q"), { until: 3 });
    expect(rows.map(({ order }) => order)).toEqual(Array(7).fill(null));
  });
});

describe("an early end", () => {
  test("of a run is a row that says so", () => {
    const fenced = compile({ ...oscillator.model, events: { out: { when: "q^2 + p^2 > 2", stop: true } } });
    const runs = [
      { method: "euler", step: 0.2 },
      { method: "midpoint", step: 5 },
      { method: "rk4", step: 0.1 },
    ];
    const [stopped, failed, completed] = compare(fenced, { until: 10, runs }).rows;
    const nothing = { meanError: null, maxError: null, order: null };
    expect(stopped).toMatchObject({ status: "stopped", ...nothing });
    expect(stopped.warnings[0]).toMatch(/event out stopped it at t = 3\.5/);
    expect(failed).toMatchObject({ status: "failed", ...nothing });
    expect(failed.warnings[0]).toMatch(/does not converge/);
    expect(completed.order).toBeCloseTo(4, 1);
  });

  test("of the reference shortens the comparison", () => {
    const runs = [{ method: "rk4", step: 0.01 }];
    const { rows, warnings } = compare(levitron, { until: 100, parameters: { spin: 4.5 }, runs });
    expect(warnings).toEqual([expect.stringMatching(/fell stops the reference at t = 3\.454767.*ends at t = 3\.42/)]);
    expect(rows[0]).toMatchObject({ status: "completed", options: { until: 3.42 } });
  });

  test("by a blow-up of the solution is an error", () => {
    const run = () => compare(oneDegree("p*q^2"), { until: 2 });
    expect(run).toThrow(RunError);
    expect(run).toThrow(/no reference.*t = 1/);
  });
});

test("a reference lost to chaos earns a warning", () => {
  const chaotic = oneDegree("p^2/2 - cos(q) - cos(q - t)", { q: 3 });
  const { warnings, referenceError } = compare(chaotic, { until: 600, runs: [{ method: "rk4", step: 0.1 }] });
  expect(referenceError).toBeGreaterThan(1e-2);
  expect(warnings).toEqual([expect.stringMatching(/reference is itself uncertain/)]);
});

test.each([
  [undefined, /options must be an object/],
  [{}, /until is missing/],
  [{ until: 0 }, /span of length 0/],
  [{ until: 1, step: 0.1 }, /step belongs in runs/],
  [{ until: 1, run: [] }, /Did you mean "runs"/],
  [{ until: 1, runs: [] }, /runs must be a list/],
  [{ until: 1, runs: ["rk4"] }, /runs must be a list/],
  [{ until: 1e9, runs: [{ step: 1 }, { method: "rk4" }] }, /run 2: rk4 needs a step/],
  [{ until: 1, runs: [{ until: 2 }] }, /run 1: until is the same for every run/],
  [{ until: 1, parameters: { spn: 1 } }, /Did you mean "spin"/],
  [{ until: 1, parameters: { floor: 2 } }, /nothing to compare/],
  [{ until: 1, every: 1e-9 }, /too many/],
])("%j is refused", (options, message) => {
  expect(() => compare(levitron, options)).toThrow(InputError);
  expect(() => compare(levitron, options)).toThrow(message);
});
