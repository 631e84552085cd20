import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { remember } from "../../../codegen/algebra/lists.js";
import { compile } from "../../../codegen/index.js";
import { simulate } from "../../../src/index.js";
import { resolveOptions, Simulation } from "../../../src/run/simulation.js";
import { startOf } from "../../../src/run/start.js";
import { createRunner, sweptSystem } from "../../../src/sweep/runner.js";
import { gap, line, plane, range } from "../../systems.js";

const sweptSystems = new Map();
const timesOf = ({ events }) => events.map(({ t }) => t);
const namesOf = ({ events }) => events.map(({ name }) => name);
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

// Each of these is exact for a flight under constant gravity.
const methods = [
  {},
  { method: "dop853" },
  ...["split", "verlet", "rk4", "midpoint", "gauss", "mpe", "picard", "lie-verlet"].map((method) => ({
    method,
    step: 0.07,
  })),
  { step: 0.25 },
  { step: 3 },
];

const ball = (floor, more = {}) =>
  line("p^2/2 + 2*(q - level)", { q: "level + 1" }, { parameters: { e: 0.5, level: 0 }, events: { floor }, ...more });
const bounce = { when: "q < level", set: { p: "-e*p" } };
const bouncing = ball(bounce);
const counted = ball({ ...bounce, stop: 3 });
const byEquation = ball({ ...bounce, when: "q = level" });
const witnessed = line(
  "p^2/2 + 2*q",
  { q: 1 },
  {
    events: { before: { when: "q < 0" }, floor: { when: "q < 0", set: { p: "-p" } }, last: { when: "q < 0", stop: 2 } },
  },
);
const box = plane(
  "(px^2 + py^2)/2",
  {},
  {
    events: {
      right: { when: "x > 0.3", set: { px: "-px" } },
      left: { when: "x < -0.3", set: { px: "-px" } },
      top: { when: "y > 0.1 + 0.2", set: { py: "-py" } },
      bottom: { when: "y < -0.3", set: { py: "-py" } },
    },
  },
);
const cradle = compile({
  coordinates: range(5).map((i) => `x${i}`),
  velocities: range(5).map((i) => `v${i}`),
  lagrangian: range(5)
    .map((i) => `v${i}^2/2`)
    .join(" + "),
  initial: { x0: -1, v0: 1, x1: 0.1, x2: 0.2, x3: 0.3, x4: 0.4 },
  events: Object.fromEntries(
    [2, 0, 3, 1].map((i) => [
      `hit${i}`,
      { when: `x${i + 1} - x${i} < 0.1`, set: { [`v${i}`]: `v${i + 1}`, [`v${i + 1}`]: `v${i}` } },
    ]),
  ),
});
const mirror = (when, nx, ny) => {
  const twice = `2*(px*(${nx}) + py*(${ny}))/((${nx})^2 + (${ny})^2)`;
  return { when, set: { px: `px - ${twice}*(${nx})`, py: `py - ${twice}*(${ny})` } };
};
const disc = plane("(px^2 + py^2)/2", { x: -1, px: 1 }, { events: { disc: mirror("x^2 + y^2 < 1e-4", "x", "y") } });
const table = plane(
  "(px^2 + py^2)/2 + g*y",
  {},
  {
    parameters: { g: 0 },
    observables: { outside: "max(x^2/4 + y^2 - 1, x + y - 1, -y - 0.5, 0.04 - (x + 1)^2 - y^2)" },
    events: {
      rim: mirror("x^2/4 + y^2 > 1", "x/4", "y"),
      slant: mirror("x + y > 1", "1", "1"),
      floor: mirror("y < -0.5", "0", "1"),
      post: mirror("(x + 1)^2 + y^2 < 0.04", "x + 1", "y"),
    },
  },
);
const ring = line(
  "p^2/2",
  { p: 1 },
  {
    events: { right: { when: "q > 0.7", set: { q: "q - 1" } }, left: { when: "q < -0.3", set: { q: "q + 1" } } },
  },
);
const gate = line("p^2/2", { q: -1, p: 1 }, { events: { gate: { when: "q > 0", set: { p: "2*p" } } } });
const putty = plane(
  "px^2/2 + py^2/6",
  { y: 0.7, px: 1 },
  {
    events: { meet: { when: "x > y", set: { px: "(px + py)/4", py: "3*(px + py)/4" } } },
  },
);
const wedge = plane(
  "(px^2 + py^2)/2",
  { x: 1, y: 0.25, px: -1, py: -0.25 },
  {
    events: {
      floor: mirror("y < 0", "0", "1"),
      roof: mirror("y > x*tan(pi/5)", "-tan(pi/5)", "1"),
    },
  },
);
const kicked = line("p^2/2", {}, { events: { kick: { when: "sin(pi*t) = 0", set: { p: "p + 1" } } } });
const neurons = compile({
  variables: ["a", "b", "spikes"],
  rates: { a: "1", b: "1" },
  initial: { a: 0.1 },
  events: {
    first: { when: "a > 1", set: { a: 0, b: "b + 0.2" } },
    second: { when: "b > 1", set: { b: 0, spikes: "spikes + 1" } },
    enough: { when: "spikes = 3", stop: true },
  },
});

describe.each(methods)("%j", (how) => {
  const run = (system, until, more = {}) => simulate(system, { until, ...how, ...more });

  test.each([0, 0.1, -1000])("a ball bounces once at each impact, on a floor at %f", (level) => {
    for (const system of [bouncing, byEquation]) {
      const result = run(system, 2.99, { parameters: { level } });
      expect(timesOf(result)).toEqual(
        near(
          range(8).map((n) => 3 - 2 / 2 ** n),
          8,
        ),
      );
      expect(result.events[0].state.p).toBeCloseTo(-2, 10);
      expect(result.energyError).toBeLessThan(1e-10);
      expect(result.warnings).toEqual([]);
    }
  });

  test.each([0, 0.1, -1000])("bounces that pile up end the run, on a floor at %f", (level) => {
    for (const system of [bouncing, byEquation]) {
      const parameters = { level };
      expect(() => run(system, 5, { parameters })).toThrow(/t = (3|2\.9999\d*):.*floor.*pile up.*stop/);
      expect(() => run(system, 5, { parameters: { level, e: 0 } })).toThrow(/t = 1:.*floor.*pile up/);
    }
  });

  test("a ball that starts on the floor does not fall through", () => {
    expect(timesOf(run(bouncing, 0.9, { initial: { q: 0, p: -2 } }))).toEqual([0]);
    expect(timesOf(run(bouncing, 2.5, { initial: { q: 0, p: 2 } }))).toEqual(near([2]));
    expect(() => run(bouncing, 1, { initial: { q: 0 } })).toThrow(/t = 0:.*floor/);
    expect(run(bouncing, 1, { initial: { q: -1, p: -1 } }).events).toEqual([]);
  });

  test("a run stops after the nth impact, and can go on from there", () => {
    const first = run(counted, 10);
    expect(first).toMatchObject({
      status: "stopped",
      t: expect.closeTo(2.5, 10),
      state: { p: expect.closeTo(0.25, 10) },
    });
    expect(timesOf(run(counted, 2.8, { from: first.t, initial: first.state }))).toEqual(near([2.75]));
  });

  test("elastic bounces run backwards", () => {
    expect(timesOf(run(bouncing, -6, { parameters: { e: 1 } }))).toEqual(near([-1, -3, -5]));
  });

  test("samples do not change a run, and none lies beyond the floor", () => {
    const [plain, sampled] = [{}, { every: 1 / 64 }].map((more) => run(bouncing, 2.9, more));
    expect(sampled).toMatchObject({ state: plain.state, events: plain.events });
    expect(Math.min(...sampled.series.q)).toBeGreaterThan(-1e-14);
    expect(sampled.series.q[96]).toBeCloseTo(0.25, 10);
  });

  test("other events at an impact happen too", () => {
    const result = run(witnessed, 10);
    expect(namesOf(result)).toEqual(["before", "floor", "last", "before", "floor", "last"]);
    expect(result.events.map(({ state }) => state.p)).toEqual(near(Array(6).fill(-2)));
    expect(result.t).toBeCloseTo(3, 10);
  });

  test("both walls of a corner act", () => {
    const result = run(box, 12, { initial: { px: 1, py: 1 } });
    expect(result.events).toHaveLength(40);
    expect(gap(result.state, { x: 0, y: 0, px: 1, py: 1 })).toBeLessThan(1e-12);
  });

  test("a body that flies into the tip of a wedge comes out of it", () => {
    const { state } = run(wedge, 2);
    expect(Math.hypot(state.x, state.y)).toBeCloseTo(Math.hypot(1, 0.25), 12);
    expect([state.y > 0, state.y < state.x * Math.tan(Math.PI / 5)]).toEqual([true, true]);
  });

  test("a kick at the time of a sample or of the end comes before it, and not again", () => {
    const first = run(kicked, 7, { every: 1 });
    expect([...first.series.p]).toEqual(range(8));
    expect(run(kicked, 9.5, { from: 7, initial: first.state }).state.p).toBe(9);
  });

  test("a blow passes along Newton's cradle", () => {
    const result = run(cradle, 2);
    expect(namesOf(result)).toEqual(["hit0", "hit1", "hit2", "hit3"]);
    expect(gap(result.state, { x0: 0, x1: 0.1, x2: 0.2, x3: 0.3, x4: 1.4, v3: 0, v4: 1 })).toBeLessThan(1e-12);
    const both = run(cradle, 2, { initial: { x4: 1.4, v4: -1 } });
    expect(gap(both.state, { x0: -1, x1: 0.1, x2: 0.2, x3: 0.3, x4: 1.4, v0: -1, v4: 1 })).toBeLessThan(1e-12);
  });

  test("a small obstacle is not stepped over", () => {
    const { state } = run(disc, 2, { initial: { y: 0.01 * Math.SQRT1_2 } });
    expect(gap(state, { px: 0, py: 1 })).toBeLessThan(1e-10);
  });

  test.each([1, -1])("a jump to another boundary is no crossing (p = %i)", (p) => {
    const result = run(ring, 10, { initial: { p } });
    expect(namesOf(result)).toEqual(Array(10).fill(p > 0 ? "right" : "left"));
    expect(result.state.q).toBeCloseTo(0, 12);
  });

  test("a kick lets the body pass, once", () => {
    expect(run(gate, 2)).toMatchObject({ events: { length: 1 }, state: { q: expect.closeTo(2, 12), p: 2 } });
    expect(run(gate, 1, { initial: { q: 0 } }).events).toEqual([]);
  });

  test("bodies that stick together travel on", () => {
    const result = run(putty, 100.7);
    expect(result.events).toHaveLength(1);
    expect(gap(result.state, { x: 25.7, y: 25.7 })).toBeLessThan(1e-11);
  });

  test("a billiard never leaves its table", () => {
    const hundredths = (most) => fc.integer({ min: -most, max: most }).map((n) => n / 100);
    const start = fc.record({ x: hundredths(40), y: hundredths(40), px: hundredths(200), py: hundredths(200) });
    const property = fc.property(start, fc.constantFrom(0, 1), (initial, g) => {
      const { series, energyDrift } = run(table, 20, { every: 0.02, initial, parameters: { g } });
      expect(Math.max(...series.outside)).toBeLessThan(1e-12);
      expect(energyDrift).toBeLessThan(1e-10);
    });
    fc.assert(property, { numRuns: 10 });
  });
});

test.each([
  ["euler", 1],
  ["iterative-verlet", 1],
  ["verlet", 2],
  ["rk4", 4],
  ["gauss", 6],
])("impacts leave %s its order of %i", (method, order) => {
  // Against a wall at 1/2, a swing of amplitude 1 repeats itself after 4π/3.
  const system = line("(p^2 + q^2)/2", { q: -1 }, { events: { wall: { when: "q > 0.5", set: { p: "-p" } } } });
  const error = (step) => gap(simulate(system, { until: 4 * Math.PI, method, step }).state, { q: -1, p: 0 });
  const step = order > 2 ? 0.2 : 0.02;
  expect(Math.log2(error(step) / error(step / 4)) / 2).toBeGreaterThan(order - 0.4);
});

test.each([{}, { step: 0.07 }])("an impact sets off the events that it makes true, with %j", (how) => {
  const run = simulate(neurons, { until: 10, ...how });
  expect(namesOf(run)).toEqual(["first", "second", "first", "second", "first", "second", "enough"]);
  expect(timesOf(run)).toEqual(near([0.9, 0.9, 1.9, 1.9, 2.9, 2.9, 2.9]));
});

test("a switch that flips back at once ends the run", () => {
  const events = { up: { when: "x > 0", set: { u: -1 } }, down: { when: "x < 0", set: { u: 1 } } };
  const relay = compile({ variables: ["x", "u"], rates: { x: "u" }, initial: { x: -1, u: 1 }, events });
  expect(() => simulate(relay, { until: 2 })).toThrow(/t = 1:.*pile up/);
});

test("two blocks count the digits of π (Galperin 2003)", () => {
  const events = {
    wall: { when: "x < 0", set: { px: "-px" } },
    meet: { when: "x > y", set: { px: "((1 - M)*px + 2*py)/(1 + M)", py: "(2*M*px + (M - 1)*py)/(1 + M)" } },
  };
  const blocks = plane("px^2/2 + py^2/(2*M)", { x: 1, y: 2, py: "-M" }, { parameters: { M: 1e4 }, events });
  expect(simulate(blocks, { until: 1e4 }).events).toHaveLength(314);
});

test.each([{}, { method: "dop853" }, { step: 0.07 }, { method: "gauss", step: 0.07 }])(
  "a sweep with %j has the bits of single runs",
  (how) => {
    const starts = range(6).map((i) => ({ initial: { px: 1 + i / 3, py: 1 - i / 7 } }));
    const drops = [0, 0.5, 0.9, 1, 0.2].map((e) => ({ parameters: { e } }));
    for (const [system, cases] of [
      [table, starts],
      [bouncing, drops],
    ]) {
      const options = { until: 10, ...how };
      const swept = createRunner(
        remember(sweptSystems, system, () => sweptSystem(system.model)),
        resolveOptions(system, options),
      );
      const single = cases.map((given) => {
        const simulation = new Simulation(system, { ...options, ...given });
        while (simulation.advance(1e6));
        const { status, t, state } = simulation.outcome().run;
        return { status, t, state: Float64Array.from(Object.values(state)) };
      });
      expect(swept(cases.map((given) => startOf(system, given)))).toMatchObject(single);
    }
  },
);

test("going backwards, an elastic bounce retraces the motion, and an inelastic one warns that it does not", () => {
  const ball = line(
    "p^2/2 + q",
    { q: 1 },
    { parameters: { e: 1 }, events: { floor: { when: "q < 0", set: { p: "-e*p" } } } },
  );
  const [elastic, inelastic] = [1, 0.8].map((e) => {
    const { state, warnings } = simulate(ball, { parameters: { e }, until: 2 });
    expect(warnings).toEqual([]);
    return simulate(ball, { parameters: { e }, from: 2, until: 0, initial: state });
  });
  expect(elastic).toMatchObject({ state: { q: expect.closeTo(1, 12), p: expect.closeTo(0, 12) }, warnings: [] });
  expect(inelastic.warnings).toEqual([expect.stringMatching(/t = 1.414.*floor.*does not retrace/)]);
});
