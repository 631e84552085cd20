import { Command } from "commander";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { parseRun } from "../../../src/cli/flags.js";
import { loadFormulasFor, parseNumber } from "../../../src/cli/numbers.js";
import { printRun } from "../../../src/run/words.js";

beforeAll(() => loadFormulasFor(new Command().option("--until <time>"), ["--until=pi"]));

test("a number may be a constant formula", () => {
  const values = ["2*pi", "-π/2", "1/3", "sqrt(2)", "10^-3"].map((text) => parseNumber(text, "x"));
  expect(values).toEqual([2 * Math.PI, -Math.PI / 2, 1 / 3, Math.SQRT2, 0.001]);
});

test("every finite number reads back", () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(fc.property(finite, (x) => parseNumber(`${x}`, "x") === x));
  expect([".5", "5.", "+2E3", " −1e−2 "].map((text) => parseNumber(text, "x"))).toEqual([0.5, 5, 2000, -0.01]);
});

test.each(["", " ", "1s", "0x10", "1e", "1e999", "Infinity", "NaN", "1/0", "1/2pi", "t", "energy", "1 000", "1,5"])(
  "%j is no number",
  (text) => {
    expect(() => parseNumber(text, "--until")).toThrow(/^--until must be a finite number/);
  },
);

test("a run is a method and its options, in either spelling", () => {
  const options = { method: "mpe", step: 0.05, kernel: "midpoint", sequence: [1, 2, 4], solverTolerance: 1e-9 };
  expect(parseRun(" mpe step = 0.05 kernel=midpoint sequence=[1, 2, 4] solverTolerance=1e-9")).toEqual(options);
  expect(printRun(options)).toBe("mpe step=0.05 kernel=midpoint sequence=1,2,4 solver-tolerance=1e-9");
  expect(parseRun(printRun(options))).toEqual(options);
  expect(parseRun("step=0.1")).toEqual({ step: 0.1 });
});

test.each([
  ["", "is empty"],
  ["mpe ordr=8", 'Did you mean "order"?'],
  ["rk4 0.01", "name=value"],
  ["rk4 until=3", 'unknown option "until"'],
  ["rk4 step=0,01", "as in 0.01"],
])("the run %j is refused", (text, cause) => {
  expect(() => parseRun(text)).toThrow(cause);
});
