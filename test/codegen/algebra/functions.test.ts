import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { checkDerivatives } from "../../../codegen/derive/check.js";
import { readModel } from "../../../codegen/language/read.js";
import { simulate } from "../../../src/index.js";
import reference from "../../data/functions.json";
import { derivativesAt, line } from "../../systems.js";

const modelOf = (hamiltonian, rest = {}) => ({
  coordinates: ["x", "y"],
  momenta: ["px", "py"],
  parameters: { k: 2.5, a: 0.7 },
  definitions: { r: "sqrt(x^2 + y^2)" },
  hamiltonian,
  ...rest,
});

/** The size below which the error of a derivative is judged as absolute. An odd derivative must vanish with x. */
const floors = {
  special: () => 1e-300,
  removable: (order, x) => 0.01 * (order === 1 ? Math.min(1, Math.abs(x) + 1e-15) : 1),
  overflow: () => 0.01,
};

describe.each(Object.keys(floors))("%s", (kind) => {
  test.each(Object.entries(reference[kind]))("%s and its derivatives agree with mpmath", (formula, rows) => {
    const system = compile(modelOf(formula));
    for (const [x, ...expected] of rows) {
      const { energy, field, jacobian } = derivativesAt(system, { initial: { x, y: 0.75 * x } });
      [energy, -field[2], -jacobian[2][0]].forEach((value, order) => {
        const scale = Math.abs(expected[order]) + floors[kind](order, x);
        expect(Math.abs(value - expected[order]) / scale, `derivative ${order} at ${x}`).toBeLessThan(3e-13);
      });
    }
    checkDerivatives(readModel(modelOf(formula, { initial: { x: 0.4, y: 0.3 } })));
  });
});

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
