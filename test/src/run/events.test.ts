import { describe, expect, test } from "vitest";
import { simulate } from "../../../src/index.js";
import { gap, line, plane, range } from "../../systems.js";

const { PI } = Math;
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
