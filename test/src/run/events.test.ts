import { describe, expect, test } from "vitest";
import { remember } from "../../../codegen/algebra/lists.js";
import { simulate } from "../../../src/index.js";
import { Simulation } from "../../../src/run/simulation.js";
import { gap, line, plane, range } from "../../systems.js";

const { PI } = Math;
const flights = new Map();
const watching = (when, stop = false) => ({ events: { it: { when, stop } } });
const expectEvents = ({ events }, times, within = 1e-9) => {
  expect(events).toHaveLength(times.length);
  expect(
    gap(
      events.map(({ t }) => t),
      times,
    ),
  ).toBeLessThan(within);
};

describe.each([{}, { order: 8, step: 0.125 }])("with %j", (how) => {
  const sine = (when, stop, until = 10) =>
    simulate(line("(p^2 + q^2)/2", { p: 1 }, watching(when, stop)), { until, ...how });

  test.each([
    ["q = 0", [PI, 2 * PI, 3 * PI]],
    ["q < 0", [PI, 3 * PI]],
    ["q > 0", [2 * PI]],
    ["p > 0", [1.5 * PI]],
    ["t = 5", [5]],
    ["t > 5", [5]],
    ["t = 10", [10]],
    ["tan(t) = 0", [PI, 2 * PI, 3 * PI]],
    ["atan2(q, p) = 3", [3, 3 + 2 * PI]],
    ["atan2(q, p) = -3", [2 * PI - 3, 4 * PI - 3]],
  ])("%s fires where it should", (when, times) => expectEvents(sine(when), times));

  test("an inequality fires on turning true in the direction of the run", () => {
    expectEvents(sine("q > 0", false, -7), [-PI]);
  });

  test("a stop ends the run and its samples at the event", () => {
    const run = simulate(line("(p^2 + q^2)/2", { p: 1 }, watching("q > 0.5", true)), { until: 9, every: 0.25, ...how });
    expectEvents(run, [PI / 6]);
    expect(run).toMatchObject({ status: "stopped", t: run.events[0].t, state: run.events[0].state });
    expect([...run.times]).toEqual([0, 0.25, 0.5, run.t]);
  });

  test("a stop that already holds stops at once", () => {
    expect(sine("p > 0", true)).toMatchObject({ status: "stopped", t: 0, steps: 0, events: [{ name: "it", t: 0 }] });
  });

  test("events in one step come in order, and none after a stop", () => {
    const events = { c: { when: "q = 0.03" }, b: { when: "q > 0.02", stop: true }, a: { when: "q = 0.01" } };
    expect(simulate(line("p", {}, { events }), { until: 1, ...how }).events.map(({ name }) => name)).toEqual([
      "a",
      "b",
    ]);
  });

  test("a throw from the boundary lands inside the first step", () => {
    expectEvents(simulate(line("p^2/2 + q", { p: 0.01 }, watching("q < 0", true)), { until: 1, ...how }), [0.02]);
  });

  test("a condition that is undefined says so", () => {
    const run = simulate(line("p", {}, watching("sqrt(q - 5) > 1")), { until: 10, ...how });
    expectEvents(run, [6]);
    expect(run.warnings.join()).toMatch(/undefined/);
  });

  test("a singularity's advice is a warning only where it holds", () => {
    const system = line("p", {}, { singularities: [{ when: "q > 5", advice: "turn back" }] });
    expect(simulate(system, { until: 3, ...how }).warnings).toEqual([]);
    expect(simulate(system, { until: 6, ...how }).warnings).toEqual([expect.stringMatching(/q > 5: turn back/)]);
  });
});

describe("taylor finds every crossing inside a step", () => {
  test.each([
    ["sin(100*q) = 0", 1, range(31).map((k) => ((k + 1) * PI) / 100)],
    ["abs(q - 5) < 1e-6", 10, [5 - 1e-6]],
    ["exp(-(q - 50)^2) > 0.5", 100, [50 - Math.sqrt(Math.LN2)]],
    ["sin(q^30) = 0.5", 1.08, [1, 5, 13, 17].map((k) => ((k * PI) / 6) ** (1 / 30))],
  ])("of %s", (when, until, times) => {
    const run = simulate(line("p", {}, watching(when)), { until });
    expect(run.steps).toBeLessThanOrEqual(2);
    expectEvents(run, times);
  });

  test("of a pulse train", () => {
    const first = Math.asin(0.5 ** (1 / 16));
    expectEvents(
      simulate(line("p", {}, watching("sin(q)^16 > 0.5")), { until: 100 }),
      range(32).map((k) => first + k * PI),
    );
  });

  test("near the start of a very long one", () => {
    expectEvents(simulate(line("p", {}, watching("q^2 = 4")), { until: 1e15 }), [2]);
    expectEvents(simulate(plane("px", { x: -5, y: 0.6 }, watching("hypot(x, y) < 1", true)), { until: 1e13 }), [4.2]);
  });

  test("of a graze", () => {
    const run = simulate(line("(p^2 + q^2)/2", { p: 1 }, watching("q > 0.99999999")), { until: 10 });
    expectEvents(
      run,
      [0, 2 * PI].map((turn) => Math.asin(0.99999999) + turn),
      1e-8,
    );
  });

  test("of a radius that passes through zero", () => {
    expectEvents(simulate(plane("px", { x: -5 }, watching("sqrt(x^2 + y^2) < 0.001")), { until: 10 }), [4.999]);
  });
});

describe.each([{}, { method: "dop853" }, { step: 0.37 }, { step: 25 }])("in free flight with %j", (how) => {
  const flight = (when) => remember(flights, when, () => line("p", {}, watching(when)));
  const every = (period, first, until = 100) =>
    range(Math.ceil((until - first) / period)).map((k) => first + k * period);
  const peak = (power) => Math.asin(0.5 ** (1 / power));

  test.each([
    ["tan(q) > 1", every(PI, PI / 4)],
    ["tan(q) < 1", []],
    ["1/(q - 5) = 0.5", [7]],
    ["atan(tan(q/2)) = 1", every(2 * PI, 2)],
    ["atan2(sin(q), cos(q)) = 3.1", every(2 * PI, 3.1)],
    ["mod(q, 7) = 6.999", every(7, 6.999)],
    ["acos(cos(q)) > 3.1", every(2 * PI, 3.1)],
    ["sin(q)^10000 > 0.5", every(PI, peak(10000))],
    ["(q*(2 - q))^101 > 0.5", [1 - Math.sqrt(1 - 0.5 ** (1 / 101))]],
    ["max(0, 1 - 100*abs(q - 50)) > 0.5", [49.995]],
    ["1/(1 + 1e6*(q - 50)^2) > 0.5", [49.999]],
    ["(q - 50)^2 < 1e-4", [49.99]],
  ])("%s fires at its zeros alone", (when, times) => {
    const run = simulate(flight(when), { until: 100, ...how });
    expectEvents(run, times);
    expect(run.warnings).toEqual([]);
  });
});

test("a fixed step finds a graze between its ends", () => {
  const system = line("(p^2 + q^2)/2", { p: 1 }, watching("q > 0.9999"));
  const times = [0, 2 * PI].map((turn) => Math.asin(0.9999) + turn);
  expectEvents(simulate(system, { until: 10, order: 8, step: 0.25 }), times);
});

test.each([
  ["mod(t, a) = 0", true],
  ["atan2(q, p) = -pi", true],
  ["atan2(q, p) > 4", true],
  ["sin(q)^2 = a", true],
  ["hypot(q, p - 3) = 0", true],
  ["a*sin(t) = 2", true],
  ["a*sin(t) = 0.5", false],
  ["q > 100", false],
])("whether %s is said to be unable to fire", (when, warns) => {
  const { warnings } = simulate(line("(p^2 + q^2)/2", { q: 1 }, { parameters: { a: 1 }, ...watching(when) }), {
    until: 1,
  });
  expect(warnings.join()).toMatch(warns ? /event it cannot fire/ : /^$/);
});

describe.each([{}, { method: "dop853" }, { step: 0.1 }])("a start on a boundary, with %j", (how) => {
  const floor = line("p^2/2 + q", {}, watching("q < 0", true));
  const from = (q, p, from = 0) => simulate(floor, { from, until: from + 5, initial: { q, p }, ...how });

  test.each([0, 100])("does not stop a run that moves away (from %i)", (start) => {
    for (const q of [-2e-17, 0, 2e-17]) expectEvents(from(q, 1, start), [start + 2]);
  });

  test("stops one that moves on, or lies further in", () => {
    for (const run of [from(-2e-17, -1), from(2e-17, -1), from(-1e-12, 1)]) expectEvents(run, [0]);
  });

  test("is judged in the run's own units", () => {
    const wall = line("p^2/2", { p: 1e6 }, watching("q > 1e-10", true));
    expectEvents(simulate(wall, { until: 1e-15, ...how }), [1e-16], 1e-30);
  });
});

test("the work before a stop does not depend on until", () => {
  const system = plane("(px^2 + py^2)/2 + y", { y: 1.2, px: 2 }, watching("y < 1 - x + cos(35*x)/20", true));
  const [near, far] = [100, 1e15].map((until) => {
    const simulation = new Simulation(system, { until });
    simulation.advance(1e4);
    return [simulation.outcome().run.status, simulation.integrator.effort];
  });
  expect(far).toEqual(["stopped", near[1]]);
});

test("the search inside a vast step keeps to its budget, so that a signal is heard", () => {
  const simulation = new Simulation(line("p", {}, watching("cos(1e6*q) = 0")), { until: 1e15 });
  expect(simulation.advance(100)).toBe(true);
  expect(simulation.integrator.log.events.length).toBeLessThan(100);
});

test.each(["taylor", "dop853"])("%s finds a section on which the force jumps", (method) => {
  const run = simulate(line("p^2/2 + abs(q)", { q: 0.5 }, watching("q = 0")), { until: 100, method });
  expectEvents(
    run,
    range(50).map((k) => 1 + 2 * k),
  );
});
