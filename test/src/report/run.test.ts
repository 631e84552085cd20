import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { RunReport } from "../../../src/report/run.js";
import { extent } from "../../../src/report/page.js";
import { Simulation } from "../../../src/run/simulation.js";
import { figureIn, figuresOf, MEGABYTE, pageIn } from "./helpers.js";

/** Each coordinate is cos t times its number. */
function springs(count, rest = {}) {
  const numbers = Array.from({ length: count }, (_, i) => i + 1);
  return compile({
    coordinates: numbers.map((i) => `q${i}`),
    momenta: numbers.map((i) => `p${i}`),
    hamiltonian: numbers.map((i) => `(q${i}^2 + p${i}^2)/2`).join(" + "),
    initial: Object.fromEntries(numbers.map((i) => [`q${i}`, i])),
    ...rest,
  });
}

function pageOf(system, options) {
  const report = new RunReport(system);
  const flight = new Simulation(system, options, report.sink);
  while (flight.advance(1e6));
  return pageIn(report.html(flight.result({}), "the command"));
}

const curves = (page) => figuresOf(page).flatMap(({ axes }) => axes?.map(({ label }) => label).join() ?? []);

test.each([
  [1, ["q1,p1"]],
  [2, ["q1,q2", "q1,p1", "q2,p2"]],
  [4, ["q1,q2,q3", "q1,q2", "q1,q3", "q2,q3"]],
])("%d coordinates are drawn as %j", (count, expected) => {
  expect(curves(pageOf(springs(count), { until: 1, every: 0.1 }))).toEqual(expected);
});

test("a run backwards shows its variables, observables and energy error", () => {
  const system = springs(1, { observables: { twice: "2*q1" } });
  const page = pageOf(system, { until: -3, every: 0.5, method: "euler", step: 0.5 });
  expect([...figureIn(page, "twice").series[0].x]).toEqual([0, -0.5, -1, -1.5, -2, -2.5, -3]);
  expect([...figureIn(page, "twice").series[0].y.slice(0, 3)]).toEqual([2, 2, 1.5]);
  // Each step of Euler's method multiplies this energy by 1 + h².
  figureIn(page, "Energy error").series[0].y.forEach((error, k) => expect(error).toBeCloseTo((1.25 ** k - 1) / 2, 5));
  expect(page.warnings[0]).toMatch(/energy drifted/);
});

test("the event that stops a run is named, marked and listed", () => {
  const page = pageOf(springs(1, { events: { low: { when: "q1 < 0", stop: true } } }), { until: 9, every: 0.1 });
  expect(page.summary).toBe("The run stopped at t = 1.57079633, on the event “low”.");
  expect(figureIn(page, "q1").spans[0].from).toBeCloseTo(Math.PI / 2, 9);
  expect(page.sections.find(({ title }) => title === "Events").tables[0].rows).toEqual([
    ["low", "q1 < 0", "1", "1.57079633", "1.57079633"],
  ]);
});

test("a frequent event is drawn as a section, in the pair that it leaves free", () => {
  const system = springs(2, { hamiltonian: "(p1^2 + p2^2 + q1^2 + 2*q2^2)/2", events: { cut: { when: "q1 = 0" } } });
  const { x, y, series } = figureIn(pageOf(system, { until: 100, every: 1 }), "The state at each “cut”");
  expect([x.label, y.label, series[0].x.length]).toEqual(["q2", "p2", 32]);
  series[0].x.forEach((q, k) => expect(q).toBeCloseTo(2 * Math.cos(Math.SQRT2 * Math.PI * (k + 0.5)), 4));
});

test.each([
  [2, 1_000_000],
  [300, 50_000],
])("%d coordinates and %d samples of the longest numbers stay under 5 MB, with every peak", (count, samples) => {
  const system = springs(count);
  const report = new RunReport(system);
  const row = new Float64Array(2 * count + 2);
  const value = (size) => -1e-100 * (1 + 1e-11 * size);
  for (let i = 0; i < samples; i++) {
    for (let k = 1; k < row.length; k++) row[k] = value(i === 71 * k ? 3 : Math.sin(0.1 * i * k ** 0.1));
    row[0] = 1e9 + i / 3e4;
    report.sink(row);
  }
  const html = report.html(new Simulation(system, { until: 1 }).result({}), "");
  expect(Buffer.byteLength(html)).toBeLessThan(5 * MEGABYTE);
  const page = pageIn(html);
  for (const name of system.variables) expect(extent(figureIn(page, name).series[0].y)[0]).toBe(value(3));
});
