import { expect, test } from "vitest";
import { simulate } from "../../../src/index.js";
import { Simulation } from "../../../src/run/simulation.js";
import { gap, line, plane, range } from "../../systems.js";

const { cos, sin, sqrt, PI, SQRT2 } = Math;

test.each([1e-4, 1e-8, 1e-12, 1e-16])("the error follows the tolerance %d", (tolerance) => {
  const { state, steps } = simulate(line("(p^2 + q^2)/2", { q: 1 }), { until: 20, tolerance });
  expect(gap(state, { q: cos(20), p: -sin(20) })).toBeLessThan(steps * Math.max(tolerance, 1e-16));
});

test.each([
  [1e-9, 9.1e-31, 1e16],
  [1e20, 2e30, 1e-17],
  [1e-35, 2e-8, 1e43],
])("an oscillator of size %d, mass %d and frequency %d is as accurate as any", (size, m, w) => {
  const run = simulate(line("p^2/(2*m) + m*w^2*q^2/2", { q: size }, { parameters: { m, w } }), { until: 100 / w });
  expect(gap([run.state.q / size, run.state.p / (m * w * size)], [cos(100), -sin(100)])).toBeLessThan(1e-11);
  expect(run.steps).toBeLessThan(150);
});

test("a decaying variable keeps its relative accuracy", () => {
  expect(simulate(line("-p*q", { q: 1 }), { until: 300 }).state.q / Math.exp(-300)).toBeCloseTo(1, 10);
});

test("a force that is mostly rounding error does not stall the run", () => {
  const run = simulate(line("p^2/2 + exp(q) - q", { q: 1e-12 }), { until: 10 });
  expect(run.steps).toBeLessThan(30);
  expect(Math.abs(run.state.q - 1e-12 * cos(10))).toBeLessThan(1e-15);
});

test.each([
  ["a kink", line("p^2/2 + abs(q)", { q: 1 }), 40 * SQRT2, { q: 1, p: 0 }],
  ["a kink, backwards", line("p^2/2 + abs(q)", { q: 1 }), -40 * SQRT2, { q: 1, p: 0 }],
  ["a start on a kink", line("p^2/2 + abs(q)", { p: 1 }), 4, { q: 0, p: 1 }],
  ["a push off a kink", line("p^2/2 + abs(q) + 2*q"), 4, { q: -8, p: -4 }],
  ["kinks in time", line("p*abs(sin(t))"), 10 * PI, { q: 20 }],
  ["the tip of a cone", plane("(px^2 + py^2)/2 + sqrt(x^2 + y^2)", { x: 1 }), 4 * SQRT2, { x: 1, px: 0 }],
  ["a root that stays at zero", plane("(px^2 + py^2 + y^2)/2 + abs(x)^2.5", { y: 1 }), 20, { x: 0, y: cos(20) }],
  ["a parameter as the power of zero", line("p^2/2 + q^n/n", { p: 1 }, { parameters: { n: 2 } }), 7, { q: sin(7) }],
  ["a series that starts with thirty zeros", line("p*t^30", { q: 1 }), 1, { q: 1 + 1 / 31 }],
  ["a far pulse", line("p*exp(-(t - 500)^2)", { q: 1 }), 1000, { q: 1 + sqrt(PI) }],
  ["a far barrier", line("p^2/2 + exp(-q^2)", { q: -50, p: 1 }), 100, { p: -1 }],
  ["a far step", line("p^2/2 + tanh(q)", { q: -100, p: 1 }), 200, { p: -1 }],
  ["a barrier beyond the range of cosh", line("p^2/2 + 1/cosh(q)^2", { q: -1000, p: 1 }), 2000, { p: -1 }],
  ["a far wall", line("p^2/2 + q^-12", { q: 100, p: -1 }), 200, { p: 1 }],
  ["a far wall with a parameter", line("p^2/2 + q^-n", { q: 100, p: -1 }, { parameters: { n: 12 } }), 200, { p: 1 }],
  ["pulses between flat stretches", line("p*sin(t)^16", { q: 1 }), PI, { q: 1 + (PI * 6435) / 32768 }],
  // Twice Γ(13/12).
  ["a flat-topped pulse", line("p*exp(-(t - 50)^12)", { q: 1 }), 100, { q: 1 + 2 * 0.9582856821728325 }],
  ["a pulse with a large factor", line("p*exp(46)*exp(-46 - (t - 500)^2)", { q: 1 }), 1000, { q: 1 + sqrt(PI) }],
  [
    "a polynomial bump",
    line("p*(t*(2 - t))^20", { q: 1 }),
    2,
    { q: 1 + range(20).reduce((x, k) => (x * (2 * k + 2)) / (2 * k + 3), 2) },
  ],
  ["a start from rest under a root of the time", line("p^2/2 - q*sqrt(t)"), 1, { q: 4 / 15, p: 2 / 3 }],
  ["a start under a root of the time", line("p^2/2 - q*sqrt(t)", { q: 1 }), 1, { q: 19 / 15, p: 2 / 3 }],
  ["a brief pulse from the start", line("p*if(t > 0, if(t > 1e-3, 0, 6e9*t*(1e-3 - t)), 0)", { q: 1 }), 9, { q: 2 }],
  ["a femtosecond's pulse from the start", line("p*if(t > 0, if(t > 1e-15, 0, 1e15), 0)", { q: 1 }), 1e-14, { q: 2 }],
  [
    "a bump in femtoseconds",
    line("1e15*p*max(0, 1 - ((t/1e-15)^2 - 4)^2)", { q: 1 }),
    9e-15,
    { q: 1 + 8.8 * sqrt(3) - (20 * sqrt(5)) / 3 },
  ],
  ["a high power of a kink", line("p*abs(sin(t))^3*sqrt(abs(sin(t)))^8"), 2 * PI, { q: 64 / 35 }],
  [
    "a wall beyond a near pass of the origin",
    plane("(px^2 + py^2)/2 + max(0, hypot(x, y) - 9)", { y: 0.3, px: 1 }),
    8,
    { x: 8 },
  ],
  ["an escape from a Fermi well", line("p^2/2 - 1/(1 + exp(q/0.5))", { q: -50, p: 2 }), 1000, { p: SQRT2 }],
  ["an escape beyond the range of sinh", line("p^2/2 + 1/sinh(q)^2", { q: 30, p: -2 }), 1000, { p: 2 }],
])("it gets %s right", (_, system, until, state) => {
  for (const method of ["taylor", "dop853"]) {
    const run = simulate(system, { until, method });
    expect(gap(run.state, state)).toBeLessThan(2e-11);
    expect(run.warnings).toEqual([]);
  }
});

test.each(["taylor", "dop853"])("under %s, a force that sets in smoothly on a variable at 0 is no crawl", (method) => {
  const system = plane("(px^2 + py^2 + x^2 + y^2)/2 - 0.3*max(0, 1 - 9*(x + x*y/4 - 2.25)^2)^3", { x: -2, px: 1.35 });
  const simulation = new Simulation(system, { until: 5, method });
  expect(simulation.advance(5000)).toBe(false);
  expect(simulation.outcome().run).toMatchObject({ status: "completed", warnings: [] });
});

test("far from 0, a step that starts on the wrap of mod still sees the kinks beyond", () => {
  // From a crest at a speed of 28, each slope takes as long as gaining 1 in energy does.
  const until = 100 * (sqrt(28 ** 2 + 2) - 28);
  const run = simulate(line("p^2/2 + abs(mod(q, 2) - 1)", { q: -1000, p: -28 }), { until });
  expect(gap(run.state, { q: -1100, p: -28 })).toBeLessThan(1e-9);
});

test("a collision is an error at the time of free fall", () => {
  const fall = plane("(px^2 + py^2)/2 - 1/sqrt(x^2 + y^2)", { x: 1 });
  expect(() => simulate(fall, { until: 5 })).toThrow(`t = ${(PI / 2 / SQRT2).toFixed(8)}`);
});

test.each(["taylor", "dop853"])("under %s, rest on a tilted kink is an error that names the kink", (method) => {
  expect(() => simulate(line("p^2/2 + abs(q) + q/2"), { until: 1, method })).toThrow(/chatters on a kink/);
});

test.each([
  ["(3.4e-10/q)^36", 4e-10, -1e-10],
  ["(s/q)^36", 4e-10, -1e-10],
  ["(q/3e20)^16", 0, 1e20],
  ["(q/1e-9)^40", 0, 1e-9],
])("the wall %s keeps its height in any units", (wall, q, speed) => {
  const system = line(`p^2/(2*m) + ${wall}`, { q, p: 1 / speed }, { parameters: { s: 3.4e-10, m: speed ** -2 } });
  const { state, energyDrift } = simulate(system, { until: q === 0 && speed < 1 ? 2 : 5 });
  expect(state.p * speed).toBeLessThan(-0.9);
  expect(energyDrift).toBeLessThan(1e-10);
});
