import fc from "fast-check";
import { expect, test } from "vitest";
import { spectrum } from "../../../../src/analysis/linear/spectrum.js";
import { eigenvaluesOf } from "../../../../src/analysis/linear/uncertain.js";
import { expectClose } from "../stability/helpers.js";

test("the spectrum is found for matrices with the patterns that stall the QR iteration", () => {
  const entry = fc.constantFrom(0, 0, 0, 1, -1, 0.5, 1e-4, -1e-8, 1e-12);
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 4 }), fc.array(entry, { minLength: 64, maxLength: 64 }), (n, entries) => {
      const range = [...Array(2 * n).keys()];
      const hessian = (i, j) => entries[8 * Math.min(i, j) + Math.max(i, j)];
      const matrix = range.map((i) => range.map((j) => (i < n ? hessian(i + n, j) : -hessian(i - n, j))));
      const traceOfSquare = range.flatMap((i) => range.map((j) => matrix[i][j] * matrix[j][i])).reduce((a, b) => a + b);
      expectClose([spectrum(matrix).reduce((sum, [x, y]) => sum + x * x - y * y, 0)], [traceOfSquare], 1e-12);
    }),
    { numRuns: 3000 },
  );
});

test("the spectrum of a matrix that is similar to known blocks is theirs, in any units", () => {
  const part = fc.integer({ min: -40, max: 40 }).map((x) => x / 8);
  const blocks = fc.uniqueArray(fc.tuple(part, fc.oneof(fc.constant(0), part.map(Math.abs))), {
    minLength: 1,
    maxLength: 5,
    selector: String,
  });
  fc.assert(
    fc.property(blocks, fc.infiniteStream(part), (blocks, numbers) => {
      const known = blocks.flatMap(([x, y]) => (y === 0 ? [0] : [y, -y]).map((imaginary) => [x, imaginary]));
      const matrix = known.map(([x, y], i) => known.map((_, j) => (j === i ? x : j === i + Math.sign(y) ? y : 0)));
      // Adding a multiple of row j to row i, and taking that of column i from column j, keeps the spectrum.
      for (const i of known.keys()) {
        for (const j of known.keys()) {
          const factor = i === j ? 0 : numbers.next().value / 16;
          matrix[j].forEach((x, k) => (matrix[i][k] += factor * x));
          for (const row of matrix) row[j] -= factor * row[i];
        }
      }
      const units = known.map(() => 100 ** numbers.next().value);
      const found = eigenvaluesOf(matrix.map((row, i) => row.map((x, j) => (x * units[i]) / units[j])));
      expect(found).toHaveLength(known.length);
      for (const [x, y] of known)
        expect(Math.min(...found.map(([u, v]) => Math.hypot(u - x, v - y)))).toBeLessThan(1e-9);
    }),
    { numRuns: 300 },
  );
});

test("the spectrum of a cyclic shift, on which plain shifts stall, is the roots of unity", () => {
  for (const size of [2, 3, 8, 25]) {
    const range = [...Array(size).keys()];
    const found = spectrum(range.map((i) => range.map((j) => Number(j === (i + 1) % size))));
    const turns = found.map(([x, y]) => (size * Math.atan2(y, x)) / (2 * Math.PI));
    expect(turns.map((k) => (Math.round(k) + size) % size).sort((a, b) => a - b)).toEqual(range);
    expectClose(turns, turns.map(Math.round), 1e-13);
    expect(Math.max(...found.map((z) => Math.abs(Math.hypot(...z) - 1)))).toBeLessThan(1e-13);
  }
});
