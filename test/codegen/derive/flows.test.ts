import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import vector from "../../../generated/levitron-vector/index.js";
import levitron from "../../../generated/levitron/index.js";
import { simulate } from "../../../src/index.js";
import { gap, line, plane, spinning } from "../../systems.js";

const start = { x: 0.5, y: 0.2, px: 0.1, py: 0.6 };
const L = { Lx: 0.6, Ly: 0.3, Lz: 0.9 };
const spinInField = compile({
  variables: ["x", "p", "Sx", "Sy", "Sz"],
  brackets: { "x, p": 1, "Sx, Sy": "Sz", "Sy, Sz": "Sx", "Sz, Sx": "Sy" },
  hamiltonian: "p^2/2 + (Sx*x + Sz*(1 + x^2))/2",
  initial: { x: 0.5, Sx: 0.6, Sz: 0.8 },
});

const splittings = [
  ["a separable H", plane("(px^2 + py^2)/2 + x^2*y + cos(x)*y^2 + x^2 + y^2", start), 2, true],
  ["a relativistic one", line("sqrt(1 + p^2) + q^4", { q: 0.7 }), 2, false],
  ["a quadratic potential as the drift", line("sqrt(1 + p^2) + q^2", { q: 0.7 }), 2, true],
  ["a driven one", line("p^2/2 - cos(q)*(1 + sin(2*t)/2)", { q: 1 }), 2, true],
  ["one whose every part is driven", line("p^2*(2 + sin(t))/4 - cos(q - t)", { q: 1 }), 3, false],
  ["a charge in a magnetic field", plane("((px + y)^2 + (py - x)^2)/2 + x^4", start), 2, true],
  ["a rotating frame", plane("(px^2 + py^2)/2 - (x*py - y*px) + x^4 + y^4", start), 4, false],
  ["a free rigid body", spinning("Lx^2/2 + Ly^2/4 + Lz^2", L), 3, false],
  ["a driven spin", spinning("Lz + Lx*cos(t)", L), 2, false],
  ["a spin in a field", spinInField, 3, false],
];

describe.each(splittings)("%s", (_, system, flows, nystrom) => {
  test(`splits into ${flows} flows`, () => expect(system.equations.splitting).toMatchObject({ flows, nystrom }));

  test.each([2, 4, 6, 8])("reaches order %d", (order) => {
    const exact = simulate(system, { until: 4, tolerance: 1e-17 }).state;
    const errors = [1, 2, 4, 8, 16, 32].map((n) =>
      gap(simulate(system, { until: 4, order, step: 1 / n }).state, exact),
    );
    const last = errors.findLastIndex((error) => error > 2e-14);
    expect(Math.log2(errors[last - 1] / errors[last])).toBeGreaterThan(order - 0.3);
  });
});

test("the Levitron has three flows and Verlet stages of two substitutions, and two flows without the pole", () => {
  expect(levitron.equations).toMatchObject({
    splitting: { flows: 3 },
    halves: { velocity: { substitutions: 2 }, force: { substitutions: 2 } },
  });
  expect(vector.equations).toMatchObject({ splitting: { flows: 2, nystrom: true }, halves: null });
});

test.each([line("q^2*p^2"), line("q*p"), spinning("exp(Lx*Ly)")])(
  "a term that feeds on itself does not split",
  (system) => {
    expect(() => simulate(system, { method: "split", step: 0.1, until: 1 })).toThrow(/does not split.*gauss or taylor/);
  },
);

test.each([0, 1e-200, 1e-8, 1, 1.999, 2.001, Math.PI, 1000, -7, 1e7])("a rotation by %d is exact", (angle) => {
  const { state } = simulate(spinning("w*Lz", { Lx: 1 }, { parameters: { w: angle } }), { step: 1, until: 1 });
  expect(gap(state, { Lx: Math.cos(angle), Ly: Math.sin(angle), Lz: 0 })).toBeLessThan(1e-15 * (1 + Math.abs(angle)));
});

test("split keeps the length of a free body's angular momentum", () => {
  const { state } = simulate(spinning("Lx^2/2 + Ly^2/4 + Lz^2", L), { step: 0.5, order: 2, until: 1e5 });
  expect(Math.hypot(...Object.values(state)) / Math.hypot(...Object.values(L))).toBeCloseTo(1, 12);
});

test("brackets that break the Jacobi identity are refused", () => {
  const brackets = { "a, b": "a", "b, c": "b", "c, a": "c" };
  expect(() => compile({ variables: ["a", "b", "c"], brackets, hamiltonian: "a" })).toThrow(
    /Jacobi identity fails for a, b, c/,
  );
});

test("nonlinear brackets that keep it are integrated", () => {
  // Lotka and Volterra's predators and prey.
  const model = {
    variables: ["u", "v"],
    brackets: { "u, v": "u*v" },
    hamiltonian: "u - log(u) + v - 2*log(v)",
    initial: { u: 2, v: 3 },
  };
  const { u, v } = simulate(compile(model), { until: 10 }).state;
  expect(u - Math.log(u) + v - 2 * Math.log(v)).toBeCloseTo(5 - Math.log(18), 11);
  expect(Math.abs(u - 2)).toBeGreaterThan(0.1);
});
