import { expect, test } from "vitest";
import { compile } from "../../../../codegen/index.js";
import { stability } from "../../../../src/analysis/index.js";
import { line, spinning } from "../../../systems.js";
import { expectClose } from "./helpers.js";

const { PI, sqrt, cos, cosh, acos, acosh } = Math;
const mathieu = line("p^2/2 + (a - 2*k*cos(2*t))*q^2/2", { q: 0.1 }, { parameters: { a: 0, k: 1 } });

test("the windows of Mathieu's equation end at its characteristic values", () => {
  // a₀, b₁, a₁, b₂ and a₂ for q = 1: Abramowitz and Stegun, table 20.1.
  const { windows } = stability(mathieu, { period: PI, vary: { a: [-1, 5] } });
  expectClose(windows.flat(), [-0.4551386, -0.11024882, 1.85910807, 3.91702477, 4.37130098, 5], 1e-8);
});

test("a narrow tongue of resonance is found between the samples", () => {
  // The series for b₃ and a₃: Abramowitz and Stegun, 20.2.25.
  const [k, terms] = [0.2, (k) => 9 + k ** 2 / 16 + k ** 3 / 64 + (13 * k ** 4) / 20480 - (5 * k ** 5) / 16384];
  const { windows } = stability(mathieu, { period: PI, parameters: { k }, vary: { a: [5, 14] } });
  expectClose(windows.flat(), [5, terms(-k), terms(k), 14], 1e-8);
});

test.each([0.3, 1.2])("a square wave of strength %d has Meissner's exact modes", (w) => {
  const system = line("p^2/2 + w^2*sign(cos(pi*t/2))*q^2/2", {}, { parameters: { w } });
  const half = cos(2 * w) * cosh(2 * w);
  const { frequencies, growthRates } = stability(system, { period: 4 });
  expectClose(frequencies, [acos(Math.max(-1, half)) / 4], 1e-11);
  expectClose(growthRates, Math.abs(half) < 1 ? [] : [acosh(Math.abs(half)) / 4], 1e-11);
});

test("a shaken pendulum stands upright, and its friction shows as decay", () => {
  const kapitza = compile({
    coordinates: ["theta"],
    velocities: ["omega"],
    parameters: { A: 0.1 },
    lagrangian: "omega^2/2 + (1 + 900*A*cos(30*t))*cos(theta)",
    forces: { theta: "-omega/5" },
    initial: { theta: 3, omega: 0.1 },
  });
  const found = stability(kapitza, { period: PI / 15 });
  expectClose([...Object.values(found.equilibrium), ...found.decayRates], [PI, 0, 0.1], 1e-12);
  expect(found.verdict).toBe("stable");
  expect(stability(kapitza, { period: PI / 15, parameters: { A: 0.04 } }).verdict).toBe("unstable");
});

test("without a state of rest, the response to the drive is analysed", () => {
  const found = stability(line("p^2/2 + 2*q^2 - q*cos(t)", {}, { forces: { q: "-p/2" } }), { period: 2 * PI });
  expectClose(
    [found.equilibrium.q, ...found.decayRates, ...found.frequencies],
    [3 / 9.25, 0.25, 2 - sqrt(63) / 4],
    1e-11,
  );
});

test("a Casimir adds no zero mode", () => {
  const found = stability(spinning("(0.2 + cos(t))*Lz", { Lx: 0.3, Lz: 0.4 }), { period: 2 * PI });
  expectClose([...Object.values(found.equilibrium), ...found.frequencies], [0, 0, 0.5, 0.2], 1e-12);
  expect(found.verdict).toBe("stable");
});

test("a rotor that events kick is stable up to the strength 4", () => {
  const events = { kick: { when: "sin(pi*t) = 0", set: { p: "p - K*sin(q)" } } };
  const rotor = line("p^2/2", { q: 0.1 }, { parameters: { K: 1 }, events });
  const { frequencies, windows, verdict } = stability(rotor, { period: 1, vary: { K: [1, 5] } });
  expectClose([...frequencies, ...windows.flat()], [PI / 3, 1, 4], 1e-9);
  expect(verdict).toBe("stable");
  expect(() => stability(rotor)).toThrow(/needs the period/);
});

test.each([
  [mathieu, { period: 2 }, /does not have the period 2:/],
  [mathieu, { period: PI / 2 }, /does not have the period/],
  [mathieu, { period: 3.14159 }, /all its digits/],
  [mathieu, { period: -1 }, /positive/],
  [line("p^2/2 + q^2*(cos(t) + cos(sqrt(2)*t)/1000)"), { period: 2 * PI }, /does not have the period/],
  [line("p^2/2 + q^2*cos(w*t)", {}, { parameters: { w: 1 } }), { period: 2 * PI, vary: { w: [1, 2] } }, / at w = 1\.0/],
  [line("p^2/2 + q^2*(1 + heaviside(t - 50))"), { period: 1 }, /does not have the period/],
  [line("p^2/2 + q^2"), { period: 1 }, /does not depend on the time/],
])("wrong period %# is refused", (system, options, message) => {
  expect(() => stability(system, options)).toThrow(message);
});
