import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { simulate } from "../../../src/index.js";
import { methods } from "../../../src/methods/table.js";
import { startOf } from "../../../src/run/start.js";
import { createRunner } from "../../../src/sweep/runner.js";
import { gap, line, plane } from "../../systems.js";

const adaptive = [{ method: "taylor" }, { method: "dop853" }];
const every = Object.entries(methods).map(([method, { options }]) =>
  options.includes("step") ? { method, step: 1e-3 } : { method },
);

describe("a jump of H in time is work", () => {
  // The force is 0 in each, so every method is exact, and all that H gains is in its jumps.
  const kicked = line("p^2/2*(1 + floor(t + 0.3)) + 5*heaviside(t - 1) + mod(t, 0.75)", { p: 1 });
  test.each(every)("under $method", (how) => {
    const run = simulate(kicked, { ...how, until: 2.2 });
    expect(run.energyDrift).toBeCloseTo(1 + 5 + 0.7, 6);
    expect(run.energyError).toBeLessThan(1e-12);
    expect(run.warnings).toEqual([]);
  });

  test.each([
    ["a switch", "heaviside(t - 0.7)", 2.3],
    ["a switch at the start", "heaviside(t)", 3],
    ["a switch at the end", "heaviside(t - 3)", 0],
    ["a square wave", "if(mod(t, 1) < 0.25, 1, 0)", 0.75],
    ["one time written in two ways", "(if(t > 0.3, 1, 0) + if(10*t > 3, 1, 0))", 5.4],
    ["a narrow pulse", "if(abs(t - 2) < 1e-6, 1e6, 0)", 2],
    ["a sawtooth", "mod(t, 0.1)", 0.15],
    ["a quotient that is 0/0 at its jump", "sin(t - 1)/abs(t - 1)", 1.6054129768026948 - 0.946083070367183],
  ])("%s", (_, force, p) => {
    const system = line(`p^2/2 - q*${force}`, { q: 1 });
    for (const how of adaptive) {
      const run = simulate(system, { ...how, until: 3 });
      expect(run.state.p).toBeCloseTo(p, 8);
      expect(run.energyError / (1 + run.energyDrift)).toBeLessThan(1e-9);
      expect(run.warnings).toEqual([]);
      expect(simulate(system, { ...how, until: 3, every: 0.1 }).energyError).toBe(run.energyError);
      expect(simulate(system, { ...how, from: 3, until: 0, initial: run.state }).warnings).toEqual([]);
    }
  });

  test("a fixed step is blamed for a jump of the force, but not for a kink", () => {
    const options = { until: 3, method: "rk4", step: 0.02 };
    const [jump, kink] = ["heaviside(t - 0.705)", "min(t/0.705, 1)"].map((force) =>
      simulate(line(`p^2/2 - q*${force}`, { q: 10, p: 30 }), options),
    );
    expect(Math.abs(jump.state.p - 32.295)).toBeGreaterThan(1e-3);
    expect(jump.energyError).toBeGreaterThan(1e-2);
    expect(Math.abs(kink.state.p - 32.6475)).toBeLessThan(1e-4);
    expect(kink.energyError).toBeLessThan(1e-4);
  });
});

describe("a jump of H in a variable", () => {
  const step = line("p^2/2 + if(q > 1.2345, 0.25, 0)", { p: 1 });
  test.each(every)("fails under $method, alone and in lanes", (how) => {
    expect(() => simulate(step, { ...how, until: 9 })).toThrow(/t = 1.2345: the energy jumps by 0.25 .*if\(.*event/);
    const { options, warnings } = simulate(step, { ...how, until: 1.2344 });
    expect(warnings).toEqual([]);
    const starts = [1, -1].map((p) => startOf(step, { initial: { p } }));
    const [met, clear] = createRunner(step, { ...options, until: 2 })(starts);
    expect([met.status, clear.status]).toEqual(["failed", "completed"]);
    expect(met.t).toBeCloseTo(1.2345, 12);
  });

  test("is given whole where the step ends just on it", () => {
    expect(() => simulate(line("p^2/2 + heaviside(q - 1)", { p: 1 }), { until: 3 })).toThrow("jumps by 1 here");
  });

  const chain = { coordinates: ["q[1..3]"], momenta: ["p[1..3]"], initial: { "q[i]": "2*i", p: [1, 0, 0] } };
  const pairs = (potential) =>
    compile({ ...chain, hamiltonian: `sum(p[i]^2/2, i = 1..3) + sum(${potential}, i = 1..2)` });

  test.each([
    ["a thin barrier", line("p^2/2 + if(abs(q - 1) < 1e-6, 2, 0)", { p: 1 }), 0.999999],
    ["a staircase", line("p^2/2 + floor(q)", { q: 0.5, p: 1 }), 0.5],
    ["a moving wall", line("p^2/2 + heaviside(t - 1 - q)"), 1],
    ["a start on it", line("p^2/2 + sign(q)", { p: 1 }), 0],
    ["a quotient", line("p^2/2 + 1e-20*sin(q)/abs(q)", { q: -1, p: 1 }), 1],
    ["a small one beside a large energy", line("1e12*p^2/2 + 1e-6*sign(q)", { q: -1e12, p: 1 }), 1],
    ["the cut of atan2", plane("(px^2 + py^2)/2 + 1e-20*atan2(y, x)", { x: -1, y: 1, py: -1 }), 1],
    ["the arctangent of a quotient", plane("(px^2 + py^2)/2 + 1e-20*atan(y/x)", { x: -1, y: 1, px: 1 }), 1],
    [
      "a Lagrangian",
      compile({ coordinates: ["q"], velocities: ["v"], lagrangian: "v^2/2 - sign(q)", initial: { q: -1, v: 1 } }),
      1,
    ],
    ["a cut-off in a sum", pairs("if(q[i + 1] - q[i] < 1, 0.1, 0)"), 1],
  ])("fails at %s", (_, system, t) => {
    for (const how of adaptive) {
      const { message, run } = failureOf(() => simulate(system, { ...how, until: 5 }));
      expect(message).toMatch("the energy jumps");
      expect(run.t).toBeCloseTo(t, 9);
    }
  });

  test.each([
    ["branches that meet", line("p^2/2 + if(q > 1, q - 1/2, q^2/2)", { p: 2 })],
    ["a kink written with sign", line("p^2/2 + q*sign(q)", { p: 1 })],
    ["a triangular wave", line("p^2/2 + abs(mod(q, 2) - 1)", { q: 0.5, p: 2 })],
    ["a periodic function of atan2", plane("(px^2 + py^2 + x^2 + y^2)/2 + sin(3*atan2(y, x))/99", { x: 1, py: 1 })],
    ["a shifted cut-off in a sum", pairs("if(q[i + 1] - q[i] < 1, (q[i + 1] - q[i] - 1)^4, 0)")],
  ])("is not seen in %s", (_, system) => {
    for (const how of [...adaptive, { step: 1e-3 }]) {
      const run = simulate(system, { ...how, until: 10 });
      expect(run.energyError).toBeLessThan(how.step ? 1e-2 : 1e-9);
    }
  });

  test.each([...adaptive, { step: 0.013 }])("is left to an event that acts there: %j", (how) => {
    const walled = (wall) =>
      line("p^2/2 + heaviside(q - 1)", { p: 1 }, { events: { wall: { when: "q > 1", ...wall } } });
    const run = simulate(walled({ set: { p: "-p" } }), { ...how, until: 3 });
    expect(gap(run.state, { q: -1, p: -1 })).toBeLessThan(1e-12);
    expect(run.warnings).toEqual([]);
    expect(simulate(walled({ stop: true }), { ...how, until: 3 }).status).toBe("stopped");
    for (const idle of [{}, { set: { p: "-p" }, if: "t > 2" }])
      expect(() => simulate(walled(idle), { ...how, until: 3 })).toThrow("the energy jumps");
  });
});

test.each(adaptive)("under $method, a force may jump in space", (how) => {
  const run = simulate(line("p^2/2", { q: 1 }, { forces: { q: "-sign(q)" } }), { ...how, until: 4 * Math.SQRT2 });
  expect(gap(run.state, { q: 1, p: 0 })).toBeLessThan(1e-10);
  expect(run.warnings).toEqual([]);
});

function failureOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  return {};
}

describe("a jump of ∂L/∂v, where L is not quadratic", () => {
  const particle = (lagrangian, initial = {}, more = {}) =>
    compile({ coordinates: ["x", "y"], velocities: ["u", "v"], lagrangian, initial, ...more });
  const free = "-sqrt(1 - u^2 - v^2)";
  const hows = [...adaptive, { method: "rk4", step: 0.003 }, { step: 0.003 }];

  test.each([
    ["in time", `${free} + v*heaviside(t - 1)`, {}],
    ["through the mass", `if(t < 1, 1, 2)*${free}`, { v: 0.6 }],
    ["in a coordinate", `${free} + v*heaviside(x - 0.8)/2`, { u: 0.8 }],
    ["in a velocity", "(u^2 + v^2)/2 + abs(v) + y", { v: -1 }],
  ])("ends the run at t = 1: %s", (_, lagrangian, initial) => {
    const system = particle(lagrangian, initial);
    for (const how of hows) expect(() => simulate(system, { ...how, until: 2 })).toThrow(/t = 1: .*∂L\/∂v jumps/);
  });

  test.each(hows)("is left to an event that gives the new velocity, under %o", (how) => {
    // p = v/√(1 − v²) + 1 stays 0.
    const events = { switch: { when: "t > 1", set: { v: "-sqrt(1/2)" } } };
    const { state } = simulate(particle(`${free} + v*heaviside(t - 1)`, {}, { events }), { ...how, until: 2 });
    expect(state.y).toBeCloseTo(-Math.SQRT1_2, 9);
  });

  test.each(adaptive)("is not seen where the momentum is continuous, under $method", (how) => {
    // p = v + v·|v| = t − 2
    const run = simulate(particle("(u^2 + v^2)/2 + abs(v)^3/3 + y", { v: -1 }), { ...how, until: 4 });
    expect([run.state.v, run.warnings]).toEqual([expect.closeTo(1, 9), []]);
  });
});
