import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { simulate } from "../../../src/index.js";
import { testAgainstMpmath } from "../../mpmath.js";
import { derivativesAt, line } from "../../systems.js";

describe.each(["special", "overflow"])("%s", testAgainstMpmath);

describe("a parameter", () => {
  const impulse = (force, parameters) =>
    simulate(line(`p^2/2 - q*(${force})`, {}, { parameters }), { until: 2 }).state.p;

  test.each([0, 1e-12, 1e-5, 0.5])("may be %f in (1 - exp(-g*t))/g", (g) => {
    const exact = g < 0.1 ? 2 - (4 * g) / 3 + (2 * g * g) / 3 : 2 / g + Math.expm1(-2 * g) / g ** 2;
    expect(impulse("(1 - exp(-g*t))/g", { g })).toBeCloseTo(exact, 12);
  });

  test("may reach a resonance", () => {
    const exact = (Math.sin(2) - 2 * Math.cos(2)) / 2;
    expect(impulse("(cos(w*t) - cos(v*t))/(v^2 - w^2)", { w: 1, v: 1 })).toBeCloseTo(exact, 12);
  });

  test("may make water shallow or deep", () => {
    expect(impulse("tanh(k*h)/k", { k: 0, h: 3 })).toBeCloseTo(6, 13);
    expect(impulse("cosh(k*(h - t))/cosh(k*h)", { k: 1, h: 1000 })).toBeCloseTo(1 - Math.exp(-2), 11);
  });

  test("that is negative makes a pole of (sqrt(m^2 + q^2) - m)/q^2", () => {
    const system = line("(sqrt(m^2 + q^2) - m)/q^2", { q: 0.75 }, { parameters: { m: -1 } });
    expect(derivativesAt(system).energy).toBeCloseTo(4, 14);
  });
});

test.each(["heaviside(q)*q^2.5", "(1 - heaviside(-q))*log(q)", "UnitStep[q]*exp(-1000*q)", "max(q, 0)*sqrt(q)"])(
  "%s is 0 where its step is",
  (formula) =>
    expect(derivativesAt(line(formula, { q: -1 }))).toMatchObject({ energy: 0, field: [0, expect.closeTo(0, 300)] }),
);

test.each([
  ["sin(3*q)/sin(q)", { q: Math.PI + 1e-6 }, /sin\(3\*q\)\/sin\(q\) is 0\/0/],
  ["F(q)/q", { q: -1e-6 }, /F\(q\)\/q is 0\/0/],
  ["acos(cos(q))^2", { q: 1e-5 }, /acos\(cos\(q\)\) is at the end of its domain/],
])("a run that loses its digits in %s says so", (formula, initial, message) => {
  const tables = { F: { x: [-2, -1, 0, 1, 2], y: [-8, -1, 0, 1, 8] } };
  const run = (start) => simulate(line(`p^2/2 + ${formula}`, start, { tables }), { until: 1e-3, step: 1e-3 });
  expect(run(initial).warnings.join()).toMatch(message);
  expect(run({ q: 0.5 }).warnings).toEqual([]);
});

test("a 0/0 inside a sum over an array is removed", () => {
  const system = compile({
    coordinates: ["q[1..2]"],
    momenta: ["p[1..2]"],
    hamiltonian: "sum(p[i]^2/2, i = 1..2) - sum(sin(q[i] - q[j])/(q[i] - q[j]), i = 1..2, j = 1..i-1)",
    initial: { q: [1e-9, -1e-9] },
  });
  expect(simulate(system, { until: 5 }).state.q[0] / 1e-9).toBeCloseTo(Math.cos(5 * Math.sqrt(2 / 3)), 10);
});

test.each([1, 1e-14, 1e14])("a 0/0 is removed in units of time of %f", (unit) => {
  const definitions = { u: `100*(t/${unit} - 0.76)` };
  const system = line("p^2/2 - q*(1 - exp(-u^2))/u^2", {}, { definitions });
  // The integral over all u is 2√π, and the tails beyond the run are those of 1/u².
  const impulse = (2 * Math.sqrt(Math.PI) - 1 / 76 - 1 / 24) / 100;
  expect(simulate(system, { until: unit }).state.p / unit).toBeCloseTo(impulse, 12);
});
