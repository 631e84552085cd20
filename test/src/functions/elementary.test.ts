import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as elementary from "../../../src/functions/elementary.js";
import { range } from "../../systems.js";

const bitsOf = (x) => new BigInt64Array(Float64Array.of(x).buffer)[0];
const ulpsApart = (a, b) => (Object.is(a, b) ? 0 : Math.abs(Number(bitsOf(a) - bitsOf(b))));
const spread = (from, to) => range(20_000).map((i) => from + (to - from) * ((i * Math.SQRT2) % 1));
const edges = [0, 5e-324, 2 ** -1022, 1e-300, 1e-9, 1, 1e6, 1e22, Number.MAX_VALUE, Infinity].flatMap((x) => [x, -x]);

describe.each([
  ["sin", [...spread(-7, 7), ...spread(-2e6, 2e6), ...range(2000).map((k) => (k * Math.PI) / 2)]],
  ["cos", [...spread(-7, 7), ...spread(-2e6, 2e6), ...range(2000).map((k) => (k * Math.PI) / 2)]],
  ["exp", [...spread(-2, 2), ...spread(-760, 720), 709.782712893384, 709.7827128933841, -745.13, -745.14]],
  ["log", [...spread(0.5, 2.5), ...spread(1 - 1e-9, 1 + 1e-9), ...spread(-745, 709).map(Math.exp)]],
])("%s", (name, points) => {
  const f = elementary[name];

  test("is within two units in the last place of Math's, and mostly equal", () => {
    const errors = points.map((x) => ulpsApart(f(x), Math[name](x)));
    expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(2);
    expect(errors.reduce((a, b) => a + b) / errors.length).toBeLessThan(0.3);
  });

  test("is right for zeros, subnormals, huge numbers, infinities and NaN", () => {
    for (const x of [...edges, NaN].filter((x) => Math.abs(x) !== 1)) expect([x, f(x)]).toEqual([x, Math[name](x)]);
  });

  test("is near Math's for any number", () => {
    fc.assert(
      fc.property(fc.double(), (x) => ulpsApart(f(x), Math[name](x)) <= 2),
      { numRuns: 2000 },
    );
  });
});
