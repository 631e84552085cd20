import fc from "fast-check";
import { expect, test } from "vitest";
import { differentiate } from "../../../codegen/algebra/derivative.js";
import { evaluate } from "../../../codegen/algebra/evaluate.js";
import { Graph } from "../../../codegen/algebra/graph.js";
import { describe } from "../../../codegen/algebra/notation.js";
import { Regular } from "../../../codegen/algebra/regular/regular.js";
import { walk } from "../../../codegen/algebra/walk.js";
import { roundoffOf } from "../../../codegen/derive/roundoff.js";

const calls = [
  "sin",
  "cos",
  "tanh",
  "sinh",
  "cosh",
  "exp",
  "expm1",
  "log",
  "log1p",
  "atan",
  "asinh",
  "erf",
  "erfc",
  "abs",
];

/** Functions that build a formula in a graph, most of them with a 0/0 or an overflow. */
const { formula } = fc.letrec((tie) => {
  const inner = tie("formula");
  const leaf = fc.constantFrom(
    ...[0, 0, 1].map((i) => (g) => g.name("variable", i)),
    (g) => g.name("parameter", 0),
    (g) => g.one,
    (g) => g.power(g.add([0, 1].map((i) => g.power(g.name("variable", i), 2))), 1 / 2),
  );
  const call = fc.constantFrom(...calls);
  const rise = (g, name, from, by) => g.subtract(g.call(name, g.add([from, by])), g.call(name, from));
  return {
    formula: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.tuple(call, inner).map(
        ([name, u]) =>
          (g) =>
            g.call(name, u(g)),
      ),
      fc.tuple(inner, inner, fc.constantFrom(1, -1, 30)).map(
        ([a, b, c]) =>
          (g) =>
            g.add([a(g), g.scale(c, b(g))]),
      ),
      fc.tuple(inner, inner, fc.constantFrom(1, -1, 2, -2, 0.5, -0.3, 20)).map(
        ([a, b, n]) =>
          (g) =>
            g.multiply(a(g), g.power(b(g), n)),
      ),
      fc.tuple(call, inner).map(
        ([name, u]) =>
          (g) =>
            g.divide(rise(g, name, g.zero, u(g)), u(g)),
      ),
      fc.tuple(call, leaf, inner).map(
        ([name, a, u]) =>
          (g) =>
            g.divide(rise(g, name, a(g), u(g)), u(g)),
      ),
    ),
  };
});

const points = [
  [0.31, 0.2, 0.7],
  [-0.043, 0.02, -1.3],
  [1.07, -0.9, 0.004],
  [2.9, 1.4, 3],
  [-47, 3, 0.7],
  [0.008, 0.011, 45],
];

test("a formula's regular form has its value and its slope, wherever those keep their digits", () => {
  let compared = 0;
  fc.assert(
    fc.property(formula, (build) => {
      const graph = new Graph();
      const written = build(graph);
      const [before, after] = [written, new Regular(graph).formOf(written)].map((expr) => [
        expr,
        differentiate(graph, expr, graph.name("variable", 0)),
      ]);
      const bounds = roundoffOf(graph, before);
      for (const point of points) {
        const at = (roots) => evaluate(roots, ({ varies, index }) => point[varies ? index : 2]);
        const [expected, actual, errors] = [before, after, bounds].map(at);
        // Neither an overflow nor an underflow may have touched the written form.
        const parts = at(walk(before).filter((part) => part !== graph.zero));
        if (!parts.every((value) => Math.abs(value) < 1e100 && Math.abs(value) > 1e-100)) continue;
        expected.forEach((value, i) => {
          if (!(errors[i] < 1e6 * Math.abs(value))) return;
          compared++;
          expect(Math.abs(actual[i] / value - 1), `${describe(graph, written)} at ${point}`).toBeLessThan(1e-7);
        });
      }
    }),
    { numRuns: 100 },
  );
  expect(compared).toBeGreaterThan(200);
});
