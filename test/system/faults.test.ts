// Problems on which solvers are known to go wrong in silence. Each stands for a kind, which its name begins with.
import { describe, expect, test } from "vitest";
import { compile } from "../../codegen/index.js";
import * as analysis from "../../src/analysis/index.js";
import { Simulation } from "../../src/run/simulation.js";
import { startOf } from "../../src/run/start.js";
import { createRunner } from "../../src/sweep/runner.js";
import { cases } from "../data/faults.json";
import { gap } from "../systems.js";

const pattern = (text) => new RegExp(text, "i");

function expectClose(actual, expected, within) {
  if (typeof expected === "number") return expect(Math.abs(actual - expected)).toBeLessThanOrEqual(within);
  if (typeof expected !== "object") return expect(actual).toBe(expected);
  if (Array.isArray(expected)) expect(actual).toHaveLength(expected.length);
  for (const [key, value] of Object.entries(expected)) expectClose(actual[key], value, within);
}

function expectRun({ run, failure }, { error, warning, orSays, state, events, within }) {
  if (error) return expect(failure).toMatch(pattern(error));
  if (orSays && pattern(orSays).test([failure, ...run.warnings].join())) return;
  expect(failure).toBeUndefined();
  expect(run.warnings.join()).toMatch(pattern(warning ?? "^$"));
  if (state) expect(gap(run.state, state)).toBeLessThanOrEqual(within);
  const times = run.events.map(({ t }) => t);
  expectClose(times, events ?? [], within);
}

/** The ways to run a case that leaves the method open. */
function methodsFor({ name, options }) {
  if (options.method) return [{}];
  if (options.step) return ["split", "gauss", "mpe", "rk4"].map((method) => ({ method }));
  // A fixed step cannot choose its length, and loses its order where the force jumps.
  const needsControl = /^pulses|^scales|halo|switched on at/.test(name);
  const fixed = needsControl || options.until === 3000 ? [] : ["split", "gauss"];
  return [{ method: "taylor" }, { method: "dop853" }, ...fixed.map((method) => ({ method, step: 0.005 }))];
}

describe.each(cases.filter(({ call }) => !call))("$name", (fault) => {
  test.each(methodsFor(fault))("%j, alone and in lanes", (how) => {
    const system = compile(fault.model);
    const simulation = new Simulation(system, { ...fault.options, ...how });
    expect(simulation.advance(2e6)).toBe(false);
    const outcome = simulation.outcome();
    expectRun(outcome, fault.expect);

    const { status, t, state, warnings, options } = outcome.run;
    const [swept] = createRunner(system, options)([startOf(system, options)]);
    expect(swept).toMatchObject({ status, t, warned: warnings.length > 0 });
    expect([...swept.state]).toEqual(Object.values(state));
  });
});

test.each(cases.filter(({ call }) => call))("$name", ({ call, model, options, expect: expected }) => {
  const result = analysis[call](compile(model), options);
  expectClose(result, expected.result, expected.within);
  expect(result.warnings.join()).toMatch(pattern(expected.warning ?? "^$"));
});
