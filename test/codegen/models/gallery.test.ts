import { expect, test } from "vitest";
import { solve as bouncingBall } from "../../../generated/bouncing-ball/index.js";
import { solve as duffing } from "../../../generated/duffing/index.js";
import { solve as lorenz } from "../../../generated/lorenz/index.js";
import { solve as doublePendulum } from "../../../generated/double-pendulum/index.js";
import { solve as fput } from "../../../generated/fput/index.js";
import { solve as henonHeiles } from "../../../generated/henon-heiles/index.js";
import { solve as kepler } from "../../../generated/kepler/index.js";
import { solve as nBody } from "../../../generated/n-body/index.js";
import { solve as pendulum } from "../../../generated/pendulum/index.js";

const { cos, sin, sqrt, PI } = Math;

const agm = (a, b, rounds = 8) => (rounds === 0 ? a : agm((a + b) / 2, sqrt(a * b), rounds - 1));

test("a pendulum swings with the period 2π√(l/g) / AGM(1, cos(θ/2))", () => {
  const [m, g, l, theta] = [3, 9.81, 2, 2.5];
  const period = (2 * PI * sqrt(l / g)) / agm(1, cos(theta / 2));
  const { series } = pendulum({ until: period, every: period / 4, parameters: { m, g, l }, initial: { theta } });
  expect([...series.theta]).toEqual([theta, 0, -theta, 0, theta].map((angle) => expect.closeTo(angle, 10)));
});

test("an orbit follows Kepler's equation", () => {
  const [mu, a, e, anomaly] = [3, 2, 0.9, 14];
  const { state, series } = kepler({
    until: sqrt(a ** 3 / mu) * (anomaly - e * sin(anomaly)),
    parameters: { mu, a, e },
  });
  expect(state.x).toBeCloseTo(a * (cos(anomaly) - e), 9);
  expect(state.y).toBeCloseTo(a * sqrt(1 - e * e) * sin(anomaly), 9);
  expect(series.distance[1]).toBeCloseTo(a * (1 - e * cos(anomaly)), 9);
  expect(series.angularMomentum[1]).toBeCloseTo(sqrt(mu * a * (1 - e * e)), 10);
});

test.each([1, -1])("a double pendulum has the small mode with ω² = 2 − %i√2", (sign) => {
  const initial = { theta1: 1e-6, theta2: sign * Math.SQRT2 * 1e-6 };
  const { state } = doublePendulum({ until: 10, initial });
  expect(state.theta1 / 1e-6).toBeCloseTo(cos(10 * sqrt(2 - sign * Math.SQRT2)), 9);
});

test("an unequal double pendulum keeps the energy of its two bobs, measured from their positions", () => {
  const [m1, m2, g, l1, l2, h] = [2, 0.7, 9.81, 1.3, 0.6, 1e-5];
  const { theta1, theta2 } = doublePendulum({ from: 0, until: 1, every: h, parameters: { m1, m2, g, l1, l2 } }).series;
  const bobs = (i) => {
    const [x, y] = [l1 * sin(theta1[i]), -l1 * cos(theta1[i])];
    return [x, y, x + l2 * sin(theta2[i]), y - l2 * cos(theta2[i])];
  };
  const potential = (i) => g * (m1 * bobs(i)[1] + m2 * bobs(i)[3]);
  const kinetic = (i) =>
    [m1, m1, m2, m2].reduce((sum, m, j) => sum + (m / 2) * ((bobs(i + 1)[j] - bobs(i - 1)[j]) / (2 * h)) ** 2, 0);
  for (const i of [30_000, 60_000, 90_000]) expect(kinetic(i) + potential(i)).toBeCloseTo(potential(0), 4);
});

test.each([0, (2 * PI) / 3])("Hénon–Heiles at the escape energy creeps to the saddle at the angle %f", (angle) => {
  // On an axis of symmetry with E = 1/6, the distance is s = 1 − (3/2) sech²(t/2).
  const along = (s) => ({ x: s * sin(angle), y: s * cos(angle) });
  const { state } = henonHeiles({ until: 5, initial: { ...along(-0.5), px: 0 } });
  const { x, y } = along(1 - 1.5 / Math.cosh(2.5) ** 2);
  expect(state).toMatchObject({ x: expect.closeTo(x, 9), y: expect.closeTo(y, 9) });
});

test("Hénon–Heiles starts with the energy E, and its section is crossed with px > 0", () => {
  const { series, events } = henonHeiles({ until: 100, parameters: { E: 1 / 12, y0: -0.1, py0: 0.1 } });
  expect(series.energy[0]).toBeCloseTo(1 / 12, 15);
  expect(events.length).toBeGreaterThan(10);
  for (const { state } of events) expect([Math.abs(state.x) < 1e-12, state.px > 0]).toEqual([true, true]);
});

test("without its cubic term, Duffing's oscillator settles on the resonance curve", () => {
  const [alpha, delta, gamma, omega] = [2, 0.6, 0.5, 1.2];
  const { events } = duffing({ until: 100, parameters: { alpha, beta: 0, delta, gamma, omega } });
  const detuning = alpha - omega ** 2;
  expect(events.map(({ t }) => (t * omega) / (2 * PI))).toEqual(events.map((_, i) => expect.closeTo(i + 1, 11)));
  expect(events.at(-1).state.x).toBeCloseTo((gamma * detuning) / (detuning ** 2 + (delta * omega) ** 2), 10);
});

test("below the onset of chaos, Lorenz's system settles into steady convection", () => {
  const { state, events, series } = lorenz({ until: 80, parameters: { rho: 10 } });
  expect([Math.abs(state.x), state.z]).toEqual([expect.closeTo(sqrt(24), 9), expect.closeTo(9, 9)]);
  expect(events[0].state.z).toBeGreaterThan(9);
  expect(Object.keys(series)).toEqual(["x", "y", "z"]);
});

test("a ball's flights make a geometric series, until it settles", () => {
  const [g, e, height, slowest] = [2, 0.5, 4, 0.01];
  const { status, t, events } = bouncingBall({ until: 10, parameters: { g, e, height, slowest } });
  // It lands at the speed 4/2ⁿ, at the time 6 − 4/2ⁿ.
  expect([status, t]).toEqual(["stopped", expect.closeTo(6 - 4 / 2 ** 8, 11)]);
  expect(events.map(({ name }) => name)).toEqual([...Array(9).fill("bounce"), "settled"]);
});

test("Fermi, Pasta, Ulam and Tsingou's chain gives its energy to other modes, and takes nearly all of it back", () => {
  const { times, series } = fput({ until: 11_000, every: 100, step: 0.2 });
  const shares = [...series.E1].map((energy) => energy / series.E1[0]);
  expect(Math.min(...shares)).toBeLessThan(0.15);
  expect(Math.max(...shares.filter((_, i) => times[i] > 9000))).toBeGreaterThan(0.97);
});

test("three equal bodies turn as Lagrange's triangle, with ω² = G·m/√3", () => {
  const { state } = nBody({ until: 2, parameters: { G: 2, m: 3 } });
  const angle = 2 * sqrt(6 / sqrt(3));
  expect(state.x).toEqual([0, 1, 2].map((k) => expect.closeTo(cos(angle + (2 * PI * k) / 3), 9)));
});
