import { expect, test } from "vitest";
import vector from "../../../generated/levitron-vector/index.js";
import euler from "../../../generated/levitron/index.js";
import { Playback, TRAIL_LENGTH } from "../../../src/lab/top/playback.js";
import { alongAxis, shape } from "../../../src/lab/top/pose.js";
import { TopFlight } from "../../../src/lab/top/flight.js";
import { slowedTops } from "../../../src/lab/top/slowed.js";
import { stableSpins } from "../../../src/levitron/spins.js";
import { methods } from "../../../src/methods/table.js";

const tops = { vector, euler };

/** Computed well ahead of the clock, which is still at 0. */
function prepared(options, until, which = tops) {
  const flight = new TopFlight(which, options);
  const playback = new Playback(flight.next(0));
  while (!playback.over && playback.horizon < until) playback.add(flight.next(until + 1));
  return playback;
}

function poseAt(options, t) {
  const playback = prepared(options, t);
  playback.advance(t);
  return playback.pose;
}

test.each(Object.keys(methods))("%s flies the same top, in whichever variables it needs", (method) => {
  const [pose, reference] = [methods[method].options.includes("step") ? { method, step: 1e-4 } : { method }, {}].map(
    (how) => poseAt(how, 0.51),
  );
  expect(pose.t).toBe(0.51);
  alongAxis(pose, 1).forEach((value, i) => expect(value).toBeCloseTo(alongAxis(reference, 1)[i], 4));
});

test("Euler angles serve only the methods that need them", () => {
  expect(new TopFlight(tops, { method: "mpe", step: 0.01 }).system.name).toBe("levitron");
  expect(new TopFlight(tops, { method: "mpe", kernel: "midpoint", step: 0.01 }).system.name).toBe("levitron-vector");
  expect(() => new TopFlight(tops, { method: "verlet", step: 0.01, parameters: { tilt: 0 } })).toThrow(
    /singular at the pole/,
  );
});

test.each([
  [4.5, 3.45476712],
  [9.5, 26.0046548],
])("at spin %f the fall is shown at t = %f and no sooner, and the top then lands", (spin, fall) => {
  const playback = prepared({ parameters: { spin } }, 100);
  expect(playback.update.t).toBeCloseTo(fall, 6);
  playback.advance(fall - 0.01);
  expect([playback.ended, playback.finished]).toEqual([false, false]);
  playback.advance(0.02);
  expect([playback.ended, playback.finished]).toEqual([true, false]);
  playback.advance(100);
  expect(playback.finished).toBe(true);
  expect(playback.pose.centre[2]).toBeCloseTo(shape.tip, 9);
});

test("the clock and the charts end with the fall, and know nothing of the drop", () => {
  const playback = prepared({ parameters: { spin: 4.5 } }, 100);
  playback.advance(100);
  const [, energyErrors] = playback.history.series();
  expect(playback.runTime).toBeCloseTo(3.45476712, 6);
  expect(energyErrors.x.at(-1)).toBeCloseTo(3.45476712, 5);
  expect(Math.max(...energyErrors.y.map(Math.abs))).toBeLessThan(1e-9);
});

test.each([{}, { method: "gauss", step: 0.05 }])("with %j the air slows the top at the pace of Simon's toy", (how) => {
  const playback = prepared(how, 20, slowedTops());
  playback.advance(20);
  // In SI units, ω^(−1/2) grows by drag/(2·axialInertia) a second.
  const [seconds, omega] = [20 * 0.0595, 7 / 0.0595];
  const expected = 0.0595 * (omega ** -0.5 + (seconds * 3.820032472508589e-10) / (2 * 2.2e-6)) ** -2;
  expect(playback.pose.spin).toBeCloseTo(expected, 4);
});

test("the clock waits for the samples, and the trail is bounded", () => {
  const playback = prepared({}, 100);
  const { horizon } = playback;
  playback.advance(1e9);
  expect([playback.t, playback.ended, playback.trail.length]).toEqual([horizon, false, TRAIL_LENGTH]);
});

test("a method that fails ends the flight with its reason", () => {
  const playback = prepared({ method: "gauss", step: 5 }, 100);
  playback.advance(100);
  expect([playback.ended, playback.update.failure]).toEqual([true, expect.stringMatching(/failed at t = /)]);
});

test("the stable spins are the roots of the lateral quartic, and a weak magnet has none", () => {
  expect(stableSpins({ M: 8.2, from: 0, to: 12 })).toEqual([[expect.closeTo(4.84599, 2), expect.closeTo(8.99963, 2)]]);
  expect(stableSpins({ M: 8.185, from: 0, to: 12 })).toBeNull();
});
