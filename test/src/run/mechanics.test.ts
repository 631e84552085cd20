import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { remember } from "../../../codegen/algebra/lists.js";
import { compile } from "../../../codegen/index.js";
import { simulate } from "../../../src/index.js";
import { cases } from "../../data/mechanics.json";
import { linkedPendulums } from "../../mechanics.js";
import { gap, line, range } from "../../systems.js";

const runs = cases.flatMap((each) =>
  (each.options.step ? [each.options.method] : ["taylor", "dop853"]).map((method) => ({ ...each, method })),
);
const systems = new Map();

test.each(runs)("$name, with $method", ({ model, options, method, expect: expected }) => {
  const attempt = () =>
    simulate(
      remember(systems, model, () => compile(model)),
      { ...options, method },
    );
  if (expected.error) return expect(attempt).toThrow(new RegExp(expected.error, "i"));
  let run;
  try {
    run = attempt();
  } catch (error) {
    if (!expected.orSays) throw error;
    return expect(error.message).toMatch(new RegExp(expected.orSays, "i"));
  }
  const expectNear = (actual, values) => {
    if (Array.isArray(values)) expect(actual).toHaveLength(values.length);
    expect(gap(actual, values)).toBeLessThanOrEqual(expected.within);
  };
  expect(run.warnings).toEqual([]);
  if (expected.state) expectNear(run.state, expected.state);
  if (expected.events)
    expectNear(
      run.events.map(({ t }) => t),
      expected.events,
    );
  if (expected.result) expectNear(run.times, expected.result.times);
  for (const [name, values] of Object.entries(expected.result?.series ?? {})) expectNear(run.series[name], values);
});

describe("a random Lagrangian", () => {
  // L = ½·vᵀ·M·v + A·v − V, with M = [[a, b], [b, c]], whose inverse can be written down.
  const definitions = {
    a: "2 + k0*cos(y)",
    b: "k1*sin(x - y + k2*t)/2",
    c: "2 + k3*sin(x)",
    Ax: "k4*y + k5*sin(t)",
    Ay: "k6*x^2/2",
    V: "(x^2 + y^2)/2 + k7*cos(x + 2*y)",
  };
  const byIndex = (values) => Object.fromEntries(values.map((value, i) => [`k${i}`, value]));
  const common = { coordinates: ["x", "y"], definitions, parameters: byIndex(range(8).map(() => 0.5)) };
  const lagrangian = "a*u^2/2 + b*u*v + c*v^2/2 + Ax*u + Ay*v - V";
  const fromL = (more) =>
    compile({
      ...common,
      velocities: ["u", "v"],
      lagrangian,
      observables: { px: "a*u + b*v + Ax", py: "b*u + c*v + Ay" },
      ...more,
    });
  const byL = fromL();
  const byH = compile({
    ...common,
    momenta: ["px", "py"],
    hamiltonian: "(c*(px - Ax)^2 - 2*b*(px - Ax)*(py - Ay) + a*(py - Ay)^2)/(2*(a*c - b^2)) + V",
    observables: { u: "diff(energy, px)", v: "diff(energy, py)" },
  });
  const numbers = (length) =>
    fc.array(
      fc.integer({ min: -99, max: 99 }).map((n) => n / 100),
      { minLength: length, maxLength: length },
    );
  const forAll = (check) => fc.assert(fc.property(numbers(8).map(byIndex), numbers(4), check), { numRuns: 15 });
  const row = ({ series }, i) => Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values[i]]));

  /** The same run from the same coordinates and momenta, in each form. */
  function both(system, [x, y, px, py], options) {
    const exact = simulate(byH, { ...options, initial: { x, y, px, py } });
    const { u, v } = row(exact, 0);
    return [simulate(system, { ...options, initial: { x, y, u, v } }), exact].map((run) => row(run, 1));
  }

  // A term in v⁴ that is too small to matter takes L the way of those that are not quadratic.
  test.each([
    ["quadratic", byL],
    ["not quadratic", fromL({ lagrangian: `${lagrangian} + 1e-30*v^4` })],
  ])("moves as its Hamiltonian does (%s)", (form, system) => {
    expect(system.canonical).toBe(form === "quadratic");
    forAll((parameters, start) => {
      expect(gap(...both(system, start, { until: 3, parameters }))).toBeLessThan(1e-9);
    });
  });

  test.each(["verlet", "midpoint", "gauss"])("has a symplectic step of %s", (method) => {
    forAll((parameters, start) => {
      const h = 1e-5;
      const columns = range(4).map((j) => {
        const [ahead, behind] = [h, -h].map(
          (d) => both(byL, start.with(j, start[j] + d), { until: 0.25, step: 0.25, method, parameters })[0],
        );
        return ["x", "y", "px", "py"].map((name) => (ahead[name] - behind[name]) / (2 * h));
      });
      const form = (a, b) => a[0] * b[2] + a[1] * b[3] - a[2] * b[0] - a[3] * b[1];
      for (const i of range(4)) {
        for (const j of range(i)) expect(form(columns[j], columns[i])).toBeCloseTo(i === j + 2 ? 1 : 0, 8);
      }
    });
  });

  describe.each([lagrangian, `${lagrangian} + v^4/9`])("balances its energy with the work: %s", (text) => {
    const [Qx, Qy] = ["-u/3 + cos(2*t)", "-v^3/5 + x/2"];
    const system = fromL({
      lagrangian: text,
      forces: { x: Qx, y: Qy },
      observables: { power: `(${Qx})*u + (${Qy})*v` },
    });
    const kicked = fromL({
      lagrangian: text,
      forces: { x: Qx },
      rates: { y: "x/4", u: "-u/5" },
      events: { kick: { when: "sin(4*t) = 0", set: { u: "v/2", y: "y + 0.1" } } },
    });

    test("as Simpson's rule adds it up", () => {
      forAll((all, [x, y, u, v]) => {
        const options = { until: 2, every: 1 / 500, parameters: { ...all, k2: 0, k5: 0 }, initial: { x, y, u, v } };
        const { power, energy } = simulate(system, options).series;
        const work = power.reduce((sum, p, i) => sum + (p * (i % 1000 === 0 ? 1 : i % 2 ? 4 : 2)) / 1500, 0);
        expect(energy[1000] - energy[0]).toBeCloseTo(work, 8);
      });
    });

    test.each([{}, { method: "dop853" }, { step: 0.02 }, { method: "rk4", step: 0.002 }])(
      "as the run does: %j",
      (how) => {
        forAll((parameters, [x, y, u, v]) => {
          const run = simulate(kicked, { until: 3, parameters, initial: { x, y, u, v }, ...how });
          expect(run.events).toHaveLength(3);
          expect(run.energyDrift).toBeGreaterThan(1e-3);
          expect(run.energyError).toBeLessThan(1e-8);
          expect(run.warnings).toEqual([]);
        });
      },
    );
  });
});

test("ten linked pendulums swing in their slowest mode, whose shape is Laguerre's", () => {
  // With equal masses and rods, the angle of the kth rod from the bottom is L_k(ω²), where L_10(ω²) = 0 (Bernoulli 1733).
  const square = 0.13779347054049243;
  const laguerre = [1, 1 - square];
  for (let k = 1; k < 10; k++) laguerre.push(((2 * k + 1 - square) * laguerre[k] - k * laguerre[k - 1]) / (k + 1));
  const initial = Object.fromEntries(range(10).map((k) => [`a${10 - k}`, 1e-6 * (laguerre[k] - laguerre[k + 1])]));
  const { state } = simulate(compile(linkedPendulums(10)), { until: 5, initial });
  expect(state.a10 / initial.a10).toBeCloseTo(Math.cos(5 * Math.sqrt(square)), 8);
});

describe("starts", () => {
  const system = compile({
    coordinates: ["x", "y"],
    velocities: ["u", "v"],
    lagrangian: "(3 + x)*u^2/2 + u*v + v^2",
    initial: { u: "2*y", y: "x + 1", x: 1 },
  });
  test.each([
    [{}, { x: 1, y: 2, u: 4, v: 0 }],
    [{ x: 5 }, { x: 5, y: 6, u: 12, v: 0 }],
    [{ y: 0.1 }, { x: 1, y: 0.1, u: 0.2, v: 0 }],
  ])("follow the given ones, %j", (initial, state) => {
    expect(gap(simulate(system, { until: 0, initial }).state, state)).toBeLessThan(1e-14);
  });

  test("where the mass matrix is singular are refused", () => {
    expect(() => simulate(system, { until: 1, initial: { x: -2.5 } })).toThrow(/mass matrix.*singular.*inertia/);
  });
});

describe("forces", () => {
  const damped = line("(p^2 + q^2)/2", { q: 1 }, { forces: { q: "-p/5" } });
  const exact = (t, w = Math.sqrt(0.99)) => Math.exp(-t / 10) * (Math.cos(w * t) + Math.sin(w * t) / (10 * w));

  test.each([
    ["euler", 1],
    ["rk4", 4],
    ["midpoint", 2],
    ["gauss", 6],
    ["mpe", 6],
    ["picard", 4],
  ])("leave %s its order of %i", (method, order) => {
    const error = (step) => Math.abs(simulate(damped, { until: 2, method, step }).state.q - exact(2));
    const step = order > 2 ? 0.2 : 0.02;
    expect(Math.log2(error(step) / error(step / 2))).toBeGreaterThan(order - 0.3);
  });

  test.each(["split", "verlet", "lie-verlet", "iterative-verlet"])(
    "are refused by %s, which the default avoids",
    (method) => {
      expect(() => simulate(damped, { until: 1, method, step: 0.1 })).toThrow(/rests on H alone.*forces.*gauss/);
      expect(simulate(damped, { until: 1, step: 0.1 }).options.method).toBe("gauss");
    },
  );
});
