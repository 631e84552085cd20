import { expect, test } from "vitest";
import { lyapunov, orbit, sensitivity, stability } from "../../src/analysis/index.js";
// Output of each format's first release, as a user would have committed it. Never generate it again.
import system, { solve } from "../data/generated-v1/index.js";
import { solve as solveV2 } from "../data/generated-v2/index.js";

// The isotonic oscillator: from rest at q = 2, q² = 17/8 + 15/8·cos 2t.
function expectIsotonic({ series, events }) {
  expect(series.square[1]).toBeCloseTo(17 / 8 + (15 / 8) * Math.cos(4), 9);
  expect(events.map(({ t }) => t)).toEqual([expect.closeTo(Math.acos(-3 / 5) / 2, 9)]);
}

const hows = [
  {},
  { method: "split", step: 0.01 },
  { method: "rk4", step: 0.001 },
  { method: "mpe", step: 0.01 },
  { method: "gauss", step: 0.01, solver: "newton" },
];

test.each([...hows, { method: "dop853" }])("generated code of version 2 still runs with %j", (how) =>
  expectIsotonic(solveV2({ until: 2, ...how })),
);

test.each(hows)("generated code of version 1 still runs with %j", (how) => expectIsotonic(solve({ until: 2, ...how })));

test("and still has its frequency", () => {
  expect(stability(system, {}).frequencies).toEqual([expect.closeTo(2, 9)]);
});

test("and gets its tangents from its model", () => {
  expect(orbit(system, { period: 3 }).period).toBeCloseTo(Math.PI, 12);
  // Every orbit has the same period.
  expect(sensitivity(system, { until: Math.PI, step: 0.01 }).derivatives.q.q).toBeCloseTo(1, 9);
  expect(lyapunov(system, { until: 100 * Math.PI }).exponents).toEqual([expect.closeTo(0, 9)]);
});
