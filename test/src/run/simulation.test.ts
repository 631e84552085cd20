import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, RunError, simulate } from "../../../src/index.js";
import { methods } from "../../../src/methods/table.js";
import { Simulation } from "../../../src/run/simulation.js";
import { Recorder } from "../../../src/run/recorder.js";
import { gap, line } from "../../systems.js";

const oscillator = line("(p^2 + w^2*q^2)/2", { q: 1 }, { parameters: { w: 1 }, observables: { twice: "2*q + t" } });
const everyMethod = Object.entries(methods).map(([method, { options }]) =>
  options.includes("step") ? { method, step: 0.07 } : { method },
);
const withoutSeconds = (run) => ({ ...run, seconds: 0 });

describe.each(everyMethod)("$method", (how) => {
  const hamiltonian = "p^2/2 + p^4/10 - cos(q) + q*sin(t)/5";
  const watched = line(hamiltonian, { q: 1 }, { events: { zero: { when: "sin(3*q) = 0" } } });

  test("is not changed by a bit by samples or events", () => {
    const plain = simulate(line(hamiltonian, { q: 1 }), { ...how, until: 5 });
    const run = simulate(watched, { ...how, until: 5, every: 0.013 });
    expect(run.events.length).toBeGreaterThan(1);
    expect([run.state, run.steps, run.energyDrift]).toEqual([plain.state, plain.steps, plain.energyDrift]);
  });

  test("does not depend on the budget, and is repeated by its own options", () => {
    const whole = simulate(watched, { ...how, until: -3, every: 0.05 });
    const recorder = new Recorder(watched);
    const simulation = new Simulation(watched, whole.options, recorder.sink);
    while (simulation.advance(1));
    expect(withoutSeconds(simulation.result(recorder.samples()))).toEqual(withoutSeconds(whole));
  });
});

describe("sampling", () => {
  test.each([{}, { order: 8, step: 0.25 }])("is as accurate as the steps with %j", (how) => {
    const { times, series } = simulate(oscillator, { ...how, until: 10, every: 0.03 });
    expect(gap(series.q, times.map(Math.cos))).toBeLessThan(1e-11);
    expect(
      gap(
        series.twice,
        times.map((t) => 2 * Math.cos(t) + t),
      ),
    ).toBeLessThan(1e-11);
    expect(
      gap(
        series.energy,
        times.map(() => 0.5),
      ),
    ).toBeLessThan(1e-11);
  });

  test("counts steps and samples as decimal arithmetic would", () => {
    const hundredths = (min, max) => fc.integer({ min, max });
    fc.assert(
      fc.property(
        hundredths(-9999, 9999),
        hundredths(-300, 300),
        hundredths(1, 70),
        hundredths(1, 70),
        (from, span, step, every) => {
          const options = { from: from / 100, until: (from + span) / 100, step: step / 100, every: every / 100 };
          const run = simulate(oscillator, { ...options, method: "rk4" });
          expect(run.steps).toBe(Math.ceil(Math.abs(span) / step));
          expect(run.times).toHaveLength(Math.ceil(Math.abs(span) / every) + 1);
          expect([run.times[0], run.times.at(-1), run.t]).toEqual([options.from, options.until, options.until]);
        },
      ),
      { numRuns: 500 },
    );
  });

  test("holds no more than its budget, however long a step is", () => {
    let rows = 0;
    new Simulation(line("p"), { until: 1e9, every: 1 }, () => rows++).advance(100);
    expect(rows).toBeGreaterThan(10);
    expect(rows).toBeLessThanOrEqual(100);
  });
});

test("small increments are not lost against a large state", () => {
  const { state } = simulate(line("p/3", { q: 1e6 }), { method: "euler", step: 1e-5, until: 3 });
  expect(state.q).toBe(1e6 + 1);
});

test("a failed run says when, and carries its samples", () => {
  const fail = () => simulate(line("p*q^2", { q: 1 }), { method: "rk4", step: 0.01, until: 2, every: 0.25 });
  expect(fail).toThrow(RunError);
  expect(fail).toThrow(/t = 1\.0/);
  try {
    fail();
  } catch ({ run }) {
    expect(run.status).toBe("failed");
    expect([...run.times]).toEqual([0, 0.25, 0.5, 0.75, 1, run.t]);
    expect(run.series.q[2]).toBeCloseTo(2, 6);
  }
});

test("a failure quotes the advice of the singularities that a run can come near", () => {
  const singularities = [
    { when: "q < -9", advice: "Turn back." },
    { when: "k < 0", advice: "Raise k." },
  ];
  const system = line("k*p*q^2", { q: 1 }, { parameters: { k: 1 }, singularities });
  expect(() => simulate(system, { until: 2 })).toThrow(/Turn back\.$/);
});

test("a driven system may change its energy without a warning", () => {
  const run = simulate(line("(p^2 + q^2)/2 - q*cos(t)"), { until: 20 });
  expect(run.energyDrift).toBeGreaterThan(10);
  expect(run.warnings).toEqual([]);
});

test.each([
  ["(1 + q^2)*(p^2 + q^2 - 1)", 1],
  ["log(q^2 + p^2)", 1],
  ["p^2/2 + (q^2 - 2)^2", Math.SQRT2],
])("%s, whose terms stay at 0, warns only of a real drift", (hamiltonian, q) => {
  expect(simulate(line(hamiltonian, { q }), { until: 10 }).warnings).toEqual([]);
  const run = simulate(line(hamiltonian, { q: 1.001 * q }), { until: 1, method: "euler", step: 0.01 });
  expect(run.warnings).toEqual([expect.stringMatching(/energy/)]);
});

test("Newton's method gets past an undefined derivative", () => {
  const system = line("p^2/2 + ((abs(q) - q)/2)^1.5", { q: 1, p: -1 });
  expect(simulate(system, { method: "gauss", solver: "newton", step: 0.1, until: 0.5 }).state.q).toBeCloseTo(0.5, 14);
});

test("the method is chosen from the step and from H", () => {
  expect(simulate(oscillator, { until: 1 }).options).toEqual({ from: 0, until: 1, method: "taylor", tolerance: 1e-12 });
  expect(simulate(oscillator, { until: 1, step: 0.1 }).options).toMatchObject({ method: "split", order: 6 });
  expect(simulate(line("(1 + q^2)*(1 + p^2)"), { until: 1, step: 0.1 }).options.method).toBe("gauss");
});

test.each([
  [{ until: undefined }, /until is missing/],
  [{ until: NaN }, /until must be a finite number/],
  [{ until: "1" }, /but it is "1"/],
  [{ step: 0 }, /step must be a positive number/],
  [{ step: -0.1 }, /even for a run backwards/],
  [{ step: 1e-300 }, /too small/],
  [{ every: 1e-12 }, /too many to keep in memory/],
  [{ stpe: 0.1 }, /Did you mean "step"/],
  [{ method: "rk45" }, /Did you mean "rk4"/],
  [{ method: "rk4" }, /needs a step/],
  [{ method: "rk4", step: 0.1, order: 4 }, /rk4 does not use order/],
  [{ step: 0.1, tolerance: 1e-9 }, /does not use tolerance.*taylor/],
  [{ step: 0.1, order: 5 }, /no order 5/],
  [{ parameters: { W: 2 } }, /Did you mean "w"/],
  [{ parameters: { q: 2 } }, /Set it in initial/],
  [{ parameters: { toString: 2 } }, /unknown parameter/],
  [{ initial: { q: Infinity } }, /q must be a finite number/],
])("%j is refused", (options, message) => {
  const attempt = () => simulate(oscillator, { until: 1, ...options });
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});
