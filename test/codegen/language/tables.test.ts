import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { checkDerivatives } from "../../../codegen/derive/check.js";
import { compile } from "../../../codegen/index.js";
import { loadModel } from "../../../codegen/language/file.js";
import { readModel } from "../../../codegen/language/read.js";
import { registerTable } from "../../../src/functions/spline.js";
import { simulate } from "../../../src/index.js";
import { line, range } from "../../systems.js";
import { energy, modelOf, refusal } from "./helpers.js";

const F = { x: [0, 1, 2.5, 3, 5], y: [0, 2, 1, 0, 4] };

test("a table is SciPy's CubicSpline", () => {
  const at = (formula, q) => energy(formula, { tables: { F } }, { q });
  const values = [at("F(q)", 0.4), at("F(q)", 2.7), at("diff(F(q), q)", 4), at("diff(F(q), q, 2)", 1)];
  expect(values).toEqual(
    [1.1097599999999999, 0.6070399999999996, 1.2533333333333332, -2.2400000000000007].map((value) =>
      expect.closeTo(value, 13),
    ),
  );
  checkDerivatives(readModel(modelOf("p^2 + F(q)*F(theta)", { tables: { F } })));
});

test("the spline through points of a cubic, a parabola or a line is that polynomial", () => {
  const widths = fc.array(fc.double({ min: 0.1, max: 2, noNaN: true }), { minLength: 1, maxLength: 9 });
  fc.assert(
    fc.property(widths, fc.double({ min: 0, max: 1, noNaN: true }), (steps, share) => {
      const x = steps.reduce((knots, step) => [...knots, knots.at(-1) + step], [-1]);
      const f = (u) => [1, -2, 0.5, 0.1].slice(0, x.length).reduceRight((sum, c) => sum * u + c);
      const q = -1 + share * (x.at(-1) + 1);
      expect(energy("F(q)", { tables: { F: { x, y: x.map(f) } } }, { q })).toBeCloseTo(f(q), 9);
    }),
  );
});

test("a table's key, which generated code holds, is its FNV-1a hash", () => {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from("F;0,1,2.5,3,5;0,2,1,0,4"))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  expect(Math.floor(registerTable("F", F) / 2 ** 20)).toBe(Number(hash >> 32n));
});

test.each([
  [{ x: [0, 2, 1], y: [0, 0, 0] }, /tables\.F: x must increase, but 1 follows 2 at entry 3\. Sort/],
  [{ x: [0, 1, 1], y: [0, 0, 1] }, /each x once/],
  [{ x: [0, 1], y: [0] }, /one y for each x/],
  [{ x: [0], y: [0] }, /at least two/],
  [{ x: [0, 1], y: [0, NaN] }, /finite/],
  [[0, 1], /two lists/],
  ["drive.csv", /only the command line reads/],
  [{ x: [0, 1], y: [0, 1] }, /F\(2\) is outside the table's range, 0 to 1/],
])("%j is refused", (table, message) => {
  expect(refusal(modelOf("F(q) + F(2)", { tables: { F: table } }))).toMatch(message);
});

test("a file beside the model is read into it", async () => {
  const folder = mkdtempSync(join(tmpdir(), "precess-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const load = (text) => {
    writeFileSync(join(folder, "model.json"), JSON.stringify(modelOf("F(q)", { tables: { F: "drive.csv" } })));
    if (text) writeFileSync(join(folder, "drive.csv"), text);
    return loadModel(join(folder, "model.json"));
  };
  await expect(load()).rejects.toThrow(/drive\.csv/);
  for (const text of ["time;force\r\n0;0,5\r\n1;2\r\n", "0 0.5\n1 2\n"]) {
    expect((await load(text)).tables).toEqual({ F: { x: [0, 1], y: [0.5, 2] } });
  }
  await expect(load("t,F\n1,0\n0,1\n")).rejects.toThrow(/drive\.csv: x must increase/);
  await expect(load("t,F,G\n0,0,0\n1,1,1\n")).rejects.toThrow(/two columns/);
});

describe.each([{}, { method: "dop853" }, { step: 0.01 }])("a run with %j", (options) => {
  const square = { x: [0, 1, 2, 3], y: [0, 1, 4, 9] };
  const driven = (force, rest = {}) => line(`p^2/2 - q*${force}`, {}, { tables: { F: square }, ...rest });

  test("may use the whole range, and go on if the model says how", () => {
    const whole = simulate(driven("F(t)"), { ...options, until: 3 });
    expect([whole.state.p, whole.warnings]).toEqual([expect.closeTo(9, 10), []]);
    expect(simulate(driven("if(t < 3, F(t), 9)"), { ...options, until: 4 }).state.p).toBeCloseTo(18, 5);
  });

  test("fails outside it, and names the table", () => {
    expect(() => simulate(driven("F(t)"), { ...options, until: 4 })).toThrow(/t = 3\b.*table F, 0 to 3/);
    expect(() => simulate(driven("F(t)"), { ...options, from: -1, until: 1 })).toThrow(/table F/);
    expect(() => simulate(driven("1", { observables: { f: "F(q)" } }), { ...options, until: 4 })).toThrow(/table F/);
    const started = driven("1", { parameters: { a: 4 }, initial: { q: "F(a)" } });
    expect(() => simulate(started, { ...options, until: 1 })).toThrow(/cannot start/);
  });

  test("sees one narrow pulse in a long table", () => {
    const x = range(1001).map((i) => i / 50);
    const pulse = { x, y: x.map((t) => Math.exp(-(((t - 16.3) / 0.1) ** 2))) };
    const run = simulate(driven("F(t)", { tables: { F: pulse } }), { ...options, until: 20 });
    // On an even grid, the spline's integral is the trapezoidal sum, which for a Gaussian is exact.
    expect(run.state.p).toBeCloseTo(0.1 * Math.sqrt(Math.PI), 9);
  });
});

test.each([
  [{ hamiltonian: "sum(p[i]^2/2 - q[i]*F(q[i]), i = 1..3)" }],
  [{ hamiltonian: "sum(p[i]^2/2, i = 1..3)", forces: { "q[i]": "1 + F(q[i])" } }],
])("a run fails when one entry of an array leaves a table in %j", (motion) => {
  const arrays = { coordinates: ["q[1..3]"], momenta: ["p[1..3]"], initial: { q: [0, 4.9, 1] }, tables: { F } };
  expect(() => simulate(compile({ ...arrays, ...motion }), { until: 1 })).toThrow(/t = 0\.\d+: q\[i\] is outside/);
});

test("a tiny swing at the bottom of a table is not held up by its rounding", () => {
  const V = { x: [-1.5, -0.5, 0.5, 1.5], y: [1.125, 0.125, 0.125, 1.125] };
  const run = simulate(line("p^2/2 + V(q)", { q: 1e-7 }, { tables: { V } }), { until: 10 });
  expect(run.steps).toBeLessThan(200);
  expect(run.state.q / 1e-7).toBeCloseTo(Math.cos(10), 6);
});

test("a run fails where H jumps with the third derivative of a table", () => {
  const system = line("p^2/2 + diff(F(q), q, 3)", { q: 2, p: 5 }, { tables: { F } });
  expect(() => simulate(system, { until: 0.15 })).toThrow(/t = 0\.1\b.*jumps.*F'''\(q\)/);
});
