import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import henonHeiles from "../../../generated/henon-heiles/index.js";
import { lyapunov } from "../../../src/analysis/index.js";
import { InputError, RunError, simulate } from "../../../src/index.js";
import { line } from "../../systems.js";
import { expectClose } from "./stability/helpers.js";

const share = fc.integer({ min: 0, max: 100 }).map((x) => x / 100);
const sum = (values) => values.reduce((a, b) => a + b);

test("a Hamiltonian's exponents come in opposite pairs", () => {
  fc.assert(
    fc.property(share, fc.constantFrom({}, { step: 0.2 }), (x, how) => {
      const parameters = { E: 0.16, y0: 0.8 * x - 0.3 };
      const { exponents, errors } = lyapunov(henonHeiles, { until: 1000, count: 4, parameters, ...how });
      expect(Math.abs(sum(exponents))).toBeLessThan(1e-9);
      for (const k of [0, 1]) expect(Math.abs(exponents[k] + exponents[3 - k])).toBeLessThan(errors[k]);
    }),
    { numRuns: 10 },
  );
});

test("with friction they sum to the mean divergence", () => {
  const system = compile({
    variables: ["x", "v", "divergence"],
    parameters: { mu: 1, F: 0 },
    rates: { x: "v", v: "mu*(1 - x^2)*v - x + F*cos(2*t)", divergence: "mu*(1 - x^2)" },
    initial: { x: 1 },
  });
  fc.assert(
    fc.property(share, share, (mu, F) => {
      const options = { until: 50, parameters: { mu: 3 * mu, F } };
      const mean = simulate(system, options).state.divergence / 50;
      expectClose([sum(lyapunov(system, { ...options, count: 3 }).exponents)], [mean], 1e-7);
    }),
    { numRuns: 10 },
  );
});

test("bursts of contraction, as in Rössler's system, cost the last exponent no digits", () => {
  const rates = { x: "-y - z", y: "x + y/5", z: "1/5 + z*(x - 5.7)" };
  const rossler = compile({ variables: ["x", "y", "z"], rates, initial: { x: 1 } });
  const { exponents, warnings } = lyapunov(rossler, { until: 3000, count: 3 });
  // The mean divergence, which the attractor fixes to about 0.002.
  const { x } = simulate(rossler, { until: 3000, every: 0.1 }).series;
  expectClose([sum(exponents)], [sum(x) / x.length - 5.5], 1e-3);
  expect(warnings).toEqual([expect.stringMatching(/^Exponent 2, /)]);
});

test("a ring in an array has the eigenvalues of its circulant", () => {
  const ring = { variables: ["u[1..3]"], boundaries: { u: "periodic" }, rates: { "u[i]": "u[i+1] + u[i-1] - u[i]" } };
  expectClose(lyapunov(compile(ring), { until: 50, discard: 20, count: 3 }).exponents, [1, -2, -2], 1e-9);
});

test("a linear system has its eigenvalues, in any units, once the transient is discarded", () => {
  const system = compile({
    variables: ["x", "y"],
    parameters: { X: 1, T: 1 },
    rates: { x: "(x + 2*X*y)/T", y: "x/X/T" },
  });
  for (const [X, T] of [
    [1, 1],
    [1e-25, 1e-12],
    [1e20, 1e9],
  ]) {
    const { exponents, warnings } = lyapunov(system, {
      until: 1000 * T,
      discard: 20 * T,
      count: 2,
      parameters: { X, T },
    });
    expectClose(
      exponents.map((x) => x * T),
      [2, -1],
      1e-9,
    );
    expect(warnings).toEqual([]);
  }
  expectClose(lyapunov(system, { until: -100, discard: 20 }).exponents, [1], 1e-9);
});

test("the baker's stretching is counted at each event", () => {
  const events = { fold: { when: "clock > 1", set: { clock: 0, x: "3*x", y: "y/5" } } };
  const map = compile({ variables: ["clock", "x", "y"], rates: { clock: 1 }, events });
  const { exponents } = lyapunov(map, { until: 130.5, discard: 30.5, count: 3 });
  expectClose(exponents, [Math.log(3), 0, -Math.log(5)], 1e-9);
});

test("the error covers the truth for regular motion, which is said, and chaos is told from it", () => {
  for (const [until, discard] of [
    [100, 0],
    [1000, 500],
    [10000, 0],
  ]) {
    const { exponents, errors, warnings } = lyapunov(line("p^2/2 - cos(q)", { q: 2 }), { until, discard });
    expect(Math.abs(exponents[0])).toBeLessThan(errors[0]);
    expect(warnings).toEqual([expect.stringMatching(/cannot be told from zero/)]);
  }
  expect(lyapunov(henonHeiles, { until: 5000, parameters: { E: 0.16, y0: -0.2 } }).warnings).toEqual([]);
});

test("the error matches the scatter of Lorenz's exponent about 0.9056 (Viswanath 1998)", () => {
  const lorenz = compile({
    variables: ["x", "y", "z"],
    rates: { x: "10*(y - x)", y: "x*(28 - z) - y", z: "x*y - 8*z/3" },
  });
  const scores = Array.from({ length: 12 }, (_, k) => {
    const { exponents, errors } = lyapunov(lorenz, { until: 330, discard: 30, initial: { x: 1 + k, z: 20 } });
    return (exponents[0] - 0.9056) / errors[0];
  });
  const spread = Math.hypot(...scores) / Math.sqrt(scores.length);
  expect(spread).toBeGreaterThan(0.1);
  expect(spread).toBeLessThan(1.5);
});

test("a stop ends the measurement with a warning, and a failure is an error", () => {
  const hill = line("(p^2 - q^2)/2", { q: 1e-20 }, { events: { gone: { when: "q > 1", stop: true } } });
  const { exponents, warnings } = lyapunov(hill, { until: 1000, discard: 20 });
  expectClose(exponents, [1], 1e-9);
  expect(warnings).toEqual([expect.stringMatching(/gone stops the run at t = 46\.7/)]);
  expect(lyapunov(hill, { until: 1000, discard: 100 })).toMatchObject({ exponents: [NaN], warnings: { length: 2 } });
  expect(() => lyapunov(line("p^2/2 - q^4", { q: 1 }), { until: 10 })).toThrow(RunError);
});

test.each([
  [{}, /until is missing/],
  [{ until: 10, count: 5 }, /from 1 to 4/],
  [{ until: 10, discard: -1 }, /0 or more/],
  [{ until: 10, discard: 10 }, /no time is left/],
  [{ until: 10, cout: 2 }, /Did you mean "count"/],
])("%j is refused", (options, message) => {
  expect(() => lyapunov(henonHeiles, options)).toThrow(InputError);
  expect(() => lyapunov(henonHeiles, options)).toThrow(message);
});
