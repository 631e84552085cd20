import { expect, test } from "vitest";
import kepler from "../../../generated/kepler/index.js";
import vector from "../../../generated/levitron-vector/index.js";
import { simulate } from "../../../src/index.js";
import { coupling, fifth, nodes, third, weights } from "../../../src/methods/dop853-tableau.js";
import old from "../../data/generated-v1/index.js";
import { gap, line, range } from "../../systems.js";

const method = "dop853";
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

test("each row of the tableau adds up to its node, and the weights integrate polynomials to their orders", () => {
  expect(gap(coupling.map(sum), nodes)).toBeLessThan(1e-14);
  const moments = (row, order) => range(order).map((k) => (k + 1) * sum(row.map((w, j) => w * nodes[j] ** k)));
  expect(gap(moments(weights, 8), Array(8).fill(1))).toBeLessThan(1e-14);
  expect(gap(moments(fifth, 5), Array(5).fill(0))).toBeLessThan(1e-14);
  expect(gap(moments(third, 3), Array(3).fill(1))).toBeLessThan(1e-14);
});

test("the error falls with the eighth power of the steps", () => {
  const [coarse, fine] = [1e-7, 1e-11].map((tolerance) => {
    const { state, steps } = simulate(vector, { method, tolerance, until: 100 });
    // From order-16 extrapolation in quadruple precision.
    return { steps, error: gap(state, { x: -0.010449243810841276, y: -0.010626959471646186 }) };
  });
  expect(fine.error).toBeLessThan(1e-12);
  expect(Math.log(coarse.error / fine.error) / Math.log(fine.steps / coarse.steps)).toBeCloseTo(8, 0);
});

test("Kepler's orbit closes, forwards and backwards", () => {
  for (const until of [20 * Math.PI, -20 * Math.PI])
    expect(gap(simulate(kepler, { method, until }).state, { x: 0.4, y: 0 })).toBeLessThan(1e-9);
});

test("samples and events inside steps have the method's own accuracy", () => {
  const system = line("(p^2 + q^2)/2", { q: 1 }, { events: { half: { when: "q = 0.5" } } });
  const { times, series, events, steps } = simulate(system, { method, until: 7, every: 0.01 });
  expect(steps).toBeLessThan(100);
  expect(gap(series.q, times.map(Math.cos))).toBeLessThan(1e-12);
  expect(
    gap(
      events.map(({ t }) => t),
      [Math.PI / 3, (5 * Math.PI) / 3],
    ),
  ).toBeLessThan(1e-12);
});

test.each([
  [1e-9, 1e-30, 1e-15],
  [1e11, 1e30, 1e8],
])("its steps do not depend on the units: %d m, %d kg, %d s", (length, mass, time) => {
  const scaled = (a, m, T) => line(`p^2/(2*${m}) + ${m / (a * T) ** 2}*q^4/4`, { q: a });
  const plain = simulate(scaled(1, 1, 1), { method, until: 50 });
  const run = simulate(scaled(length, mass, time), { method, until: 50 * time });
  expect(run.state.q / length).toBeCloseTo(plain.state.q, 9);
  expect(Math.abs(run.steps / plain.steps - 1)).toBeLessThan(0.1);
});

test("it is the default where the series would be too costly", () => {
  const costly = line(["p^2/2", ...range(600).map((k) => `cos(${k + 1}*q)/${(k + 1) ** 4}`)].join(" + "), { q: 1 });
  expect(simulate(costly, { until: 1e-3 }).options.method).toBe(method);
  expect(simulate(vector, { until: 1e-3 }).options.method).toBe("taylor");
});

test("generated code 1 says how to get it", () => {
  expect(() => simulate(old, { method, until: 1 })).toThrow(/codegen again/);
});
