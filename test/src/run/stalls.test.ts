import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { simulate } from "../../../src/index.js";
import { line, plane } from "../../systems.js";

const vanDerPol = compile({
  variables: ["x", "v"],
  parameters: { mu: 1000 },
  rates: { x: "v", v: "mu*(1 - x^2)*v - x" },
  initial: { x: 2 },
});
const settling = line("p^2/2 - cos(q)", { q: 1 }, { forces: { q: "-p/10" } });
const dry = line("(p^2 + q^2)/2", { q: 1 }, { parameters: { belt: 0 }, forces: { q: "-0.15*sign(p - belt)" } });
const puck = plane("(px^2 + py^2)/2", { px: 3, py: 4 }, { forces: { x: "-px/hypot(px, py)", y: "-py/hypot(px, py)" } });

describe.each(["taylor", "dop853"])("%s", (method) => {
  test("says that a run is stiff, and its advice gives the same answer in far fewer steps", () => {
    const run = simulate(vanDerPol, { method, until: 30 });
    expect(run.warnings).toEqual([expect.stringMatching(/stiff.*time scale 3.\de-4.*gauss, solver newton/)]);
    const { t, state } = simulate(vanDerPol, { method, until: 0.01 });
    const advised = simulate(vanDerPol, {
      from: t,
      initial: state,
      until: 30,
      method: "gauss",
      solver: "newton",
      step: 1,
    });
    expect(advised.state.x).toBeCloseTo(run.state.x, 10);
  });

  test("ends a stiff run that would take hours", () => {
    expect(() => simulate(vanDerPol, { method, until: 1e6, parameters: { mu: 1e6 } })).toThrow(
      /more steps.*stiff.*gauss/,
    );
  });

  test("does not call a long run stiff", () => {
    for (const run of [
      simulate(vanDerPol, { method, until: 2000, parameters: { mu: 5 } }),
      simulate(settling, { method, until: 3e4 }),
    ])
      expect([run.steps > 5000, run.warnings]).toEqual([true, []]);
  });

  test("follows dry friction while it slips", () => {
    // Each half swing is 0.3 shorter than the last.
    expect(simulate(dry, { method, until: 2 * Math.PI }).state.q).toBeCloseTo(0.4, 10);
  });
});

test.each([{}, { method: "dop853" }, { step: 0.01 }])("a force that sticks ends the run there, with %j", (how) => {
  const attempt = (system, more) => () => simulate(system, { until: 30, ...how, ...more });
  expect(attempt(dry)).toThrow(/t = 9.42.*sticks.*tanh/);
  expect(attempt(dry, { initial: { q: 0.1 } })).toThrow(/t = (0|\S+e-\d\d):.*sticks/);
  // From rest, the belt drags the block along a sine of amplitude 0.15, until it has the belt's speed.
  expect(attempt(dry, { initial: { q: 0 }, parameters: { belt: 0.075 } })).toThrow(/t = 0.52.*sticks/);
  expect(attempt(puck)).toThrow(/t = (5|4.99).*sticks/);
});
