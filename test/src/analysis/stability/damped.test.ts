import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../../../codegen/index.js";
import toy from "../../../../generated/levitron-toy/index.js";
import { stability } from "../../../../src/analysis/index.js";
import { line, spinning } from "../../../systems.js";
import { expectClose } from "./helpers.js";

const oscillator = line("p^2/2 + 2*(q - 1)^2", {}, { parameters: { b: 1 }, forces: { q: "-b*p" } });
const lorenz = compile({
  variables: ["x", "y", "z"],
  parameters: { rho: 28 },
  rates: { x: "10*(y - x)", y: "x*(rho - z) - y", z: "x*y - 8*z/3" },
  initial: { x: 8, y: 8, z: 25 },
});

test.each([
  [0, "stable", [2], [], []],
  [1, "stable", [Math.sqrt(3.75)], [0.5], []],
  [4, "stable", [], [2, 2], []],
  [5, "stable", [], [1, 4], []],
  [-1, "unstable", [], [], [0.5]],
])("an oscillator with friction %d is %s", (b, verdict, frequencies, decayRates, growthRates) => {
  const found = stability(oscillator, { parameters: { b } });
  expect(found).toMatchObject({ equilibrium: { q: expect.closeTo(1, 14), p: 0 }, verdict, warnings: [] });
  expectClose(found.frequencies, frequencies, 1e-13);
  expectClose(found.growthRates, growthRates, 1e-13);
  // A double root moves by the square root of a rounding error.
  expectClose(found.decayRates, decayRates, b === 4 ? 1e-7 : 1e-13);
});

test("a window ends where the friction changes its sign", () => {
  expectClose(stability(oscillator, { vary: { b: [-1, 6] } }).windows.flat(), [0, 6], 1e-12);
});

test("Lorenz's convection rolls are stable up to the Hopf bifurcation at 470/19", () => {
  const { equilibrium, verdict, windows } = stability(lorenz, { vary: { rho: [15, 40] } });
  expectClose(Object.values(equilibrium), [Math.sqrt(72), Math.sqrt(72), 27], 1e-14);
  expect(verdict).toBe("unstable");
  expectClose(windows.flat(), [15, 470 / 19], 1e-10);
});

test("the units of a model without H do not matter", () => {
  const brusselator = compile({
    variables: ["u", "v"],
    parameters: { U: 1, V: 1, T: 1 },
    definitions: { x: "u/U", y: "v/V" },
    rates: { u: "U/T*(1 + x^2*y - 2.5*x)", v: "V/T*(1.5*x - x^2*y)" },
    initial: { u: "1.3*U", v: "V" },
  });
  const unit = fc.integer({ min: -30, max: 30 }).map((power) => 10 ** power);
  fc.assert(
    fc.property(unit, unit, unit, (U, V, T) => {
      const { equilibrium, frequencies, decayRates } = stability(brusselator, { parameters: { U, V, T } });
      const found = [equilibrium.u / U, equilibrium.v / V, frequencies[0] * T, decayRates[0] * T];
      expectClose(found, [1, 1.5, Math.sqrt(15) / 4, 0.25], 1e-13);
    }),
    { numRuns: 40 },
  );
});

test("damping that keeps the length of a spin is analysed on its sphere", () => {
  const rates = { Lx: "-Lx*Lz/10", Ly: "-Ly*Lz/10", Lz: "(Lx^2 + Ly^2)/10" };
  const { equilibrium, verdict, frequencies, decayRates } = stability(spinning("-Lz", { Lx: 3, Lz: 4 }, { rates }));
  expectClose([...Object.values(equilibrium), ...frequencies, ...decayRates], [0, 0, 5, 1, 0.5], 1e-13);
  expect(verdict).toBe("stable");
});

test("relaxation that changes the length of a spin leaves its sphere", () => {
  const rates = { Lx: "-Lx/2", Ly: "-Ly/2", Lz: "(1 - Lz)/4" };
  const { equilibrium, frequencies, decayRates } = stability(spinning("-Lz", { Lx: 3, Lz: 4 }, { rates }));
  expectClose([...Object.values(equilibrium), ...frequencies, ...decayRates], [0, 0, 1, 1, 0.25, 0.5], 1e-13);
});

test("a centre that a nonlinear force drives outwards is not called stable", () => {
  const found = stability(line("(p^2 + q^2)/2", {}, { forces: { q: "p^3" } }));
  expect(found).toMatchObject({ verdict: "undecided", warnings: [expect.stringMatching(/no damping/)] });
});

test("a top that the air slows has no equilibrium near its start", () => {
  expect(stability(toy).verdict).toBe("none");
});
