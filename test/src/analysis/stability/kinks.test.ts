import { expect, test } from "vitest";
import { stability } from "../../../../src/analysis/index.js";
import { line } from "../../../systems.js";

const oscillator = (potential, more = {}, initial = {}) => line(`p^2/2 + ${potential}`, initial, more);
const kinked = [expect.stringMatching(/undecided: the equilibrium lies on a kink/)];

test.each([
  ["the cusp between two wells", "q^2/2 - abs(q)"],
  ["a well on one side and a hill on the other", "q^2/2 - max(q, 0)^2"],
  ["the same from the other side", "if(q < 0, -q^2, q^2)/2"],
  ["two springs", "if(q < 0, 4, 1)*q^2/2"],
  ["two springs in small units, off the origin", "if(q < 3e-9, 4, 1)*1e20*(q - 3e-9)^2", {}, { q: 4e-9 }],
  ["an escapement", "q^2/2", { forces: { q: "0.1*sign(p) - 0.1*p" } }],
  ["dry friction", "q^2/2", { forces: { q: "0.1*p - 0.5*sign(p)" } }],
  ["a wall that kicks", "q^2/2", { forces: { q: "-0.1*p" }, events: { wall: { when: "q < 0", set: { p: "-2*p" } } } }],
])("%s leaves the verdict undecided", (_, ...model) => {
  expect(stability(oscillator(...model))).toMatchObject({ verdict: "undecided", warnings: kinked });
});

test.each([
  ["quadratic drag", "q^2/2", { forces: { q: "-p*abs(p) - 1e-3*p" } }],
  ["a cubic with a sign", "q^2/2 + abs(q)^3"],
  ["the same off the origin", "(q - 5)^2/2 + abs(q - 5)^3", {}, { q: 5.2 }],
  ["Hertz's contact", "q^2/2 + max(q, 0)^2.5"],
  ["a kink nearby", "q^2/2 + max(q - 1e-6, 0)"],
  ["a section", "q^2/2", { events: { pass: { when: "q = 0" } } }],
])("%s does not", (_, ...model) => {
  expect(stability(oscillator(...model))).toMatchObject({
    verdict: "stable",
    frequencies: [expect.closeTo(1, 6)],
    warnings: [],
  });
});

test("a scan warns of a range on a kink, and not of an equilibrium that passes over one", () => {
  const parameters = { k: 2 };
  expect(stability(oscillator("if(q < 0, k, 1)*q^2/2", { parameters }), { vary: { k: [2, 3] } }).warnings).toEqual([
    ...kinked,
    expect.stringMatching(/^For k from 2 to 3/),
  ]);
  const { windows, warnings } = stability(oscillator("if(q < 0, 4, 1)*q^2/2 - k*q", { parameters }), {
    vary: { k: [-1, 3] },
  });
  expect([windows, warnings]).toEqual([[[-1, 3]], []]);
});

test("a driven model at rest on a kink is undecided", () => {
  const system = oscillator("(1 + 0.1*cos(t))*if(q < 0, -1, 1)*q^2/20");
  expect(stability(system, { period: 2 * Math.PI })).toMatchObject({ verdict: "undecided", warnings: kinked });
});
