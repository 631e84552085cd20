import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import levitron from "../../../generated/levitron/index.js";
import vector from "../../../generated/levitron-vector/index.js";
import { InputError, RunError, simulate } from "../../../src/index.js";
import { resolveOptions } from "../../../src/run/simulation.js";
import { Integrator } from "../../../src/run/integrator.js";
import { startOf } from "../../../src/run/start.js";
import { createRunner, sweptSystem } from "../../../src/sweep/runner.js";
import { gap, line, plane, range, spinning } from "../../systems.js";

function outcomesOf(system, options, cases, swept = sweptSystem(system.model)) {
  const run = createRunner(swept, resolveOptions(system, options));
  return run(cases.map((given) => startOf(system, { ...options, ...given })));
}

function simulated(system, options) {
  try {
    return simulate(system, options);
  } catch (error) {
    if (error instanceof RunError) return error.run;
    throw error;
  }
}

/** Holds each outcome against `simulate`, bit for bit, and returns them. */
function expectAgreement(system, options, cases) {
  const swept = sweptSystem(system.model);
  const outcomes = outcomesOf(system, options, cases, swept);
  outcomes.forEach(({ status, event, t, energyDrift, state, warned }, i) => {
    const run = simulated(system, { ...options, ...cases[i] });
    const stop = run.status === "stopped" ? run.events.at(-1).name : "";
    expect({ i, status, event, warned }).toEqual({
      i,
      status: run.status,
      event: stop,
      warned: run.warnings.length > 0,
    });
    // Events that leave no trace split an adaptive step differently, which shows where a run grazes a boundary.
    const same = simulated(swept, { ...options, ...cases[i] });
    expect([...state, t, energyDrift]).toEqual([...Object.values(same.state), same.t, same.energyDrift]);
    if (options.step) expect(gap(same.state, run.state)).toBeLessThan(1e-11);
  });
  return outcomes;
}

/** How often one run leaves its lane. */
function departures(system, options) {
  const spy = vi.spyOn(Integrator.prototype, "adopt");
  expect(outcomesOf(system, options, [{}])).toMatchObject([{ status: "completed" }]);
  const { length } = spy.mock.calls;
  spy.mockRestore();
  // One call begins the run.
  return length - 1;
}

const initially = (name, values) => values.map((value) => ({ initial: { [name]: value } }));
const tops = [{ spin: 4.5 }, { spin: 9.5 }, { tilt: 0.1 }, {}].map((parameters) => ({ parameters }));

test.each([vector, levitron])("the tops of $name fall when they should", (system) => {
  const outcomes = outcomesOf(system, { until: 30, step: 0.01, order: 8 }, tops);
  expect(outcomes.map(({ event }) => event)).toEqual(["fell", "fell", "fell", ""]);
  const times = outcomes.map(({ t }) => t);
  expect(gap(times, [3.45476712, 26.0046548, 11.0451354, 30])).toBeLessThan(1e-7);
});

describe.each(["split", "rk4", "euler", "gauss", "taylor", "dop853"])("%s agrees with simulate", (method) => {
  const how = (step) => (["taylor", "dop853"].includes(method) ? { method } : { method, step });

  test.each([vector, levitron])("on $name", (system) => {
    expectAgreement(system, { ...how(method === "euler" ? 0.001 : 0.02), until: 4 }, tops);
  });

  const driven = line("p^2/2 - cos(q) + q*sin(3*t)/5 + exp(-q^2) + log(2 + q^2)*atan(t)");
  test.each([
    { until: 2.05 },
    { until: 0.03 },
    { until: 0 },
    { from: 3, until: -1.234 },
    { from: 2e6, until: 2e6 + 1 },
    { until: 1, every: 0.013 },
  ])("on a driven system, with %o", (span) => {
    expectAgreement(driven, { ...how(0.1), ...span }, initially("q", [0, 0.5, -2]));
  });

  test("on stops of every kind", () => {
    const events = {
      section: { when: "p = 0.1" },
      far: { when: "q > 1.5", stop: true },
      back: { when: "q = -1", stop: true },
      late: { when: "t > 2.5", stop: true },
    };
    const system = line("(p^2 + q^2)/2", {}, { events });
    const cases = [-1, -1.2, 0, 1.4, 1.5, 2].flatMap((q) => [-1, 0, 1].map((p) => ({ initial: { q, p } })));
    for (const until of [7, -7, 0.1]) {
      const outcomes = expectAgreement(system, { ...how(0.125), until }, cases);
      if (until === 7) expect(new Set(outcomes.map(({ event }) => event))).toEqual(new Set(["far", "back", "late"]));
    }
  });
});

test("a rotation is exact for small and large angles side by side", () => {
  const system = spinning("w*Lz", { Lx: 1 }, { parameters: { w: 1 } });
  const rates = [0, 50, 0.1, -7, 1e7];
  const cases = rates.map((w) => ({ parameters: { w } }));
  const outcomes = outcomesOf(system, { until: 2, step: 0.5 }, cases);
  rates.forEach((w, i) => {
    expect(gap(outcomes[i].state, [Math.cos(2 * w), Math.sin(2 * w), 0])).toBeLessThan(1e-14 * (1 + Math.abs(w)));
  });
});

test("runs that blow up or leave H's domain fail where simulate's do", () => {
  const options = { until: 9, step: 0.05 };
  for (const system of [line("p^2/2 + sqrt(q)", { q: 1 }), line("p^2/2 + log(q)", { q: 1 })]) {
    const outcomes = expectAgreement(system, options, initially("p", [-3, 20, 0]));
    expect(outcomes.map(({ status }) => status)).toEqual(["failed", "completed", "failed"]);
  }
  const outcomes = expectAgreement(line("p^2/2 + q^2 - q^4"), options, initially("q", [0.1, 2]));
  expect(outcomes.map(({ status }) => status)).toEqual(["completed", "failed"]);
});

test.each(["split", "taylor"])("%s fails a start that simulate refuses", (method) => {
  // H is finite at the origin and a drift would leave it, but the force there is not.
  const cone = plane("(px^2 + py^2)/(2*m) + sqrt(x^2 + y^2)", { x: 1, py: 1 }, { parameters: { m: 1 } });
  const options = { method, until: 1, step: method === "split" ? 0.1 : undefined };
  const cases = [{ initial: { x: 0 } }, {}, { parameters: { m: 0 } }];
  expect(() => simulate(cone, { ...options, ...cases[0] })).toThrow(InputError);
  const outcomes = outcomesOf(cone, options, cases);
  expect(outcomes.map(({ status, t }) => `${status} ${t}`)).toEqual(["failed 0", "completed 1", "failed 0"]);
});

test("drift, singularities and undefined conditions warn as in simulate", () => {
  const warned = (...args) => expectAgreement(...args).map((outcome) => outcome.warned);
  const options = { until: 6, step: 0.1 };
  expect(warned(line("p^2/2 + q^4"), { ...options, method: "rk4" }, initially("q", [0.1, 3]))).toEqual([false, true]);

  const singularities = [{ when: "abs(q) < 0.01", advice: "keep away" }];
  const free = line("p^2/2", { p: 1 }, { singularities, events: { out: { when: "q > 4", stop: true } } });
  expect(warned(free, options, initially("q", [2, -0.55, -3.05, 0, -20]))).toEqual([false, true, true, true, false]);

  const partial = line("p^2/2", { p: -1 }, { events: { root: { when: "sqrt(q) > 9", stop: true } } });
  expect(warned(partial, options, initially("q", [10, 1, -1]))).toEqual([false, true, true]);
});

test.each([{ step: 0.1 }, {}, { method: "dop853", tolerance: 1e-6 }])(
  "with %j, an outcome depends on its own start alone",
  (how) => {
    const run = createRunner(sweptSystem(levitron.model), resolveOptions(levitron, { until: 8.03, ...how }));
    const variety = [
      ...range(12).map((i) => ({ spin: 1 + i, tilt: 0.02 + i / 40 })),
      ...[
        { tilt: 0 },
        { tilt: 1e-4 },
        { a: 0 },
        { floor: 1.72 },
        { floor: 2 },
        ...(how.step ? [{ M: 1e300 }, { precession: 1e9 }] : []),
      ],
    ].map((parameters) => startOf(levitron, { parameters }));
    const alone = variety.map((start) => run([start])[0]);
    expect(new Set(alone.map(({ status }) => status)).size).toBe(3);
    const picks = fc.array(fc.nat(variety.length - 1), { maxLength: 30, size: "max" });
    fc.assert(
      fc.property(picks, (is) => void expect(run(is.map((i) => variety[i]))).toEqual(is.map((i) => alone[i]))),
      { numRuns: 20 },
    );
  },
);

test.each([{ step: 0.1 }, {}, { method: "dop853" }])(
  "with %j, a quiet run keeps to its lane until its last step",
  (how) => {
    const crossing = line(
      "(p^2 + q^2)/2",
      { q: 1 },
      { events: { section: { when: "q = 0" }, far: { when: "q > 9", stop: true } } },
    );
    expect(departures(crossing, { until: 400.05, ...how })).toBe(1);
  },
);

test("a model too large for the lanes runs one by one", () => {
  const hamiltonian = ["p^2/2", ...range(400).map((k) => `cos(${k + 1}*q)/${(k + 1) ** 3}`)].join(" + ");
  const system = line(hamiltonian, { q: 1 });
  expect(departures(system, { until: 0.1, method: "taylor" })).toBe(0);
});
