import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import fput from "../../../generated/fput/index.js";
import kepler from "../../../generated/kepler/index.js";
import lorenz from "../../../generated/lorenz/index.js";
import threeBody from "../../../generated/three-body/index.js";
import { orbit } from "../../../src/analysis/index.js";
import { InputError, simulate } from "../../../src/index.js";
import { gap, line, plane, spinning } from "../../systems.js";
import { expectClose } from "./stability/helpers.js";

const { PI, sqrt, exp, cos, sin } = Math;
const agm = (a, b, rounds = 8) => (rounds === 0 ? a : agm((a + b) / 2, sqrt(a * b), rounds - 1));
const pendulum = line("p^2/2 - cos(q)", { q: 2 });
const ONE = [1, 0];
const cycle = compile({
  variables: ["x", "y"],
  parameters: { a: 0.1, R: 1, T: 1 },
  definitions: { growth: "a*(1 - (x^2 + y^2)/R^2)" },
  rates: { x: "(growth*x - y)/T", y: "(growth*y + x)/T" },
  initial: { x: "1.1*R" },
});

test.each([7, 8.3, 10])("a pendulum keeps its start, and its period is corrected from %d", (period) => {
  const found = orbit(pendulum, { period });
  expect(found).toMatchObject({ state: { q: 2, p: 0 }, multipliers: [ONE, ONE], verdict: "stable", warnings: [] });
  expectClose([found.period], [(2 * PI) / agm(1, cos(1))], 1e-13);
});

test("a guess of several turns gives the least period, and says so", () => {
  const { period, warnings } = orbit(pendulum, { period: 25 });
  expectClose([period], [(2 * PI) / agm(1, cos(1))], 1e-13);
  expect(warnings).toEqual([expect.stringMatching(/goes round \d times/)]);
});

test.each([
  [0.1, 1, 1, "stable"],
  [-0.1, 1, 1, "unstable"],
  [1, 1e-20, 1e12, "stable"],
])("a limit cycle with the rate %d, of size %d, has its exact multiplier", (a, R, T, verdict) => {
  const found = orbit(cycle, { period: 6 * T, parameters: { a, R, T }, initial: { x: (1 + a / 10) * R } });
  expectClose([Math.hypot(found.state.x, found.state.y) / R, found.period / T], [1, 2 * PI], 1e-12);
  expectClose(
    found.multipliers.map(([re]) => re),
    [1, exp(-4 * PI * a)].sort((x, y) => y - x),
    1e-11,
  );
  expect(found.verdict).toBe(verdict);
});

test("a Casimir's multiplier is no reason for doubt, but a symmetry's is", () => {
  const body = orbit(spinning("Lx^2/2 + Ly^2/4 + Lz^2/6", { Lx: 1, Ly: 0.3 }), { period: 11 });
  expect(body).toMatchObject({ multipliers: [ONE, ONE, ONE], verdict: "stable" });
  for (const e of [0.6, 0.9, 0.95]) {
    const ellipse = orbit(kepler, { period: 6, parameters: { mu: 1, a: 1, e } });
    expect(ellipse).toMatchObject({ multipliers: [ONE, ONE, ONE, ONE], verdict: "undecided" });
    expectClose([ellipse.period], [2 * PI], 1e-12);
  }
  expect(orbit(kepler, { period: 6, parameters: { e: 0.99 } }).verdict).toBe("undecided");
});

test("a multiplier of 1e12 leaves its reciprocal whole", () => {
  const { period, multipliers } = orbit(plane("(px^2 + py^2 + x^2)/2 + x^4/4 - 18*y^2", { x: 1 }), { period: 4.8 });
  expectClose(
    multipliers.map(([re]) => Math.log(re) / period),
    [6, 0, 0, -6],
    1e-12,
  );
});

test("Lorenz's shortest orbit has its known period, and multipliers as small as 1e-10", () => {
  const { period, multipliers } = orbit(lorenz, { initial: { x: -13.8, y: -19.6, z: 27 }, period: 1.6, hold: ["z"] });
  expectClose([period], [1.5586522107162], 1e-12);
  // Volumes shrink at the rate σ + 1 + β.
  expectClose([multipliers.reduce((product, [re]) => product * re, exp((41 / 3) * period))], [1], 1e-4);
});

test("Arenstorf's orbit closes, although it grazes the Moon", () => {
  const initial = { x: 0.994, z: 0, py: 0.994 - 2.0016 };
  const found = orbit(threeBody, { parameters: { mu: 0.012277471 }, initial, period: 17.07, hold: ["x", "y"] });
  expectClose([found.period, found.state.py - 0.994], [17.065216560157964, -2.0015851063790824], 1e-11);
});

test("an array is held as a whole, and comes back as a list", () => {
  const { state, period } = orbit(fput, { parameters: { N: 2, alpha: 0 }, period: 6, hold: ["q"] });
  expectClose([...state.q, ...state.p, period], [sqrt(3) / 2, sqrt(3) / 2, 0, 0, 2 * PI], 1e-12);
});

test.each([
  [{}, []],
  [{ x: 0.825, py: 0.955 }, ["y", "z"]],
  [{ x: 0.8234, z: 0, py: 0.95 }, ["x", "y"]],
])("an orbit about the Moon's Lagrange point closes from %j, and its multipliers pair up", (initial, hold) => {
  const { state, period, multipliers, residual } = orbit(threeBody, { initial, period: 2.75, hold });
  expect(gap(simulate(threeBody, { until: period, initial: state, tolerance: 1e-16 }).state, state)).toBeLessThan(
    1e-10,
  );
  expect(residual).toBeLessThan(1e-10);
  expect(multipliers[0][0]).toBeGreaterThan(2000);
  expectClose([multipliers[0][0] * multipliers[5][0]], [1], 1e-7);
  expect(multipliers.filter(([re, im]) => re === 1 && im === 0)).toHaveLength(2);
  for (const name of hold) expect(state[name]).toBe({ y: 0, z: 0.0224, ...initial }[name]);
});

test("a driven oscillator has its steady response, from rest", () => {
  const driven = line("p^2/2 + 2*q^2 - q*cos(t)", {}, { forces: { q: "-p/2" } });
  const { state, period, multipliers, verdict } = orbit(driven, { period: 2 * PI });
  const turn = 2 * PI * sqrt(4 - 1 / 16);
  expectClose([state.q, state.p], [3 / 9.25, 0.5 / 9.25], 1e-12);
  expectClose(
    multipliers[0],
    [cos(turn), Math.abs(sin(turn))].map((x) => x * exp(-PI / 2)),
    1e-12,
  );
  expect([period, verdict]).toEqual([2 * PI, "stable"]);
  expect(() => orbit(driven, { period: 6.28 })).toThrow(/does not have the period 6\.28.*all its digits/);
});

test("a ball that a kick keeps bouncing has the multiplier of its restitution", () => {
  const ball = line("p^2/2 + q", { q: 1.7 }, { events: { floor: { when: "q < 0", set: { p: "1 - p/2" } } } });
  const { state, period, multipliers, verdict } = orbit(ball, { period: 3.8, hold: ["p"] });
  expectClose([state.q, period, ...multipliers.flat()], [2, 4, 1, 0, 0.5, 0], 1e-11);
  expect(verdict).toBe("stable");
});

test.each([
  ["an equilibrium", pendulum, { initial: { q: 0 }, period: 6.3 }, /equilibrium/],
  [
    "a damped swing",
    line("p^2/2 - cos(q - 1)", { q: 2 }, { forces: { q: "-p/5" } }),
    { period: 6.5 },
    /equilibrium|converge/,
  ],
  [
    "a weakly damped one",
    line("(p^2 + q^2)/2", { q: 2 }, { forces: { q: "-1e-6*p" } }),
    { period: 6.3 },
    /equilibrium|converge/,
  ],
  ["a saddle", line("(p^2 - q^2)/2", { q: 1 }), { period: 1 }, /equilibrium|converge/],
  ["far too short a period", pendulum, { period: 1e-7, hold: ["q"] }, /equilibrium|converge/],
  ["a held value off the cycle", cycle, { period: 6, hold: ["x", "y"] }, /hold fewer/],
  ["a run that blows up", line("p^2/2 - q^4", { q: 1 }), { period: 10 }, /does not last/],
])("%s is not passed off as an orbit", (_, system, options, cause) => {
  expect(orbit(system, options)).toMatchObject({
    state: null,
    verdict: "none",
    warnings: [expect.stringMatching(cause)],
  });
});

test.each([
  [{}, /period is missing/],
  [{ period: 0 }, /positive/],
  [{ period: 6, hold: ["qq"] }, /Did you mean "q"/],
])("%j is refused", (options, message) => {
  expect(() => orbit(pendulum, options)).toThrow(InputError);
  expect(() => orbit(pendulum, options)).toThrow(message);
});
