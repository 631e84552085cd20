import { expect, test } from "vitest";
import { gradients } from "../../../codegen/algebra/derivative.js";
import { evaluate } from "../../../codegen/algebra/evaluate.js";
import { Graph } from "../../../codegen/algebra/graph.js";
import { allOf, guardsOf, jumpsOf } from "../../../codegen/derive/breaks.js";
import { roundoffOf } from "../../../codegen/derive/roundoff.js";
import { readModel } from "../../../codegen/language/read.js";
import { range } from "../../systems.js";
import { modelOf, valueAt } from "../language/helpers.js";

/** What the formula gains on each surface through the point, as the variable `along` rises through it. */
function gains(formula, along, point) {
  const problem = readModel(modelOf(formula));
  const at = (expr, shift) => valueAt(problem, expr, { ...point, [along]: point[along] + shift });
  return jumpsOf(problem.graph, problem.hamiltonian)
    .filter(({ gap }) => at(gap, -1e-9) * at(gap, 1e-9) < 0)
    .map(({ gap, size }) => Math.sign(at(gap, 1e-9)) * at(size, 0));
}

test.each([
  ["3*q/abs(q)", "q", { q: 0 }, 6],
  ["q*(t - 1)/sqrt((1 - t)^2)", "t", { t: 1, q: 2 }, 4],
  ["abs(m*q)/(m*q)", "q", { q: 0 }, 2],
  ["atan2(theta, q)", "theta", { theta: 0, q: -1 }, 2 * Math.PI],
  ["atan2(theta, q)", "theta", { theta: 0, q: 1 }, 0],
  ["sin(3*atan2(theta, q))", "theta", { theta: 0, q: -1 }, 0],
])("%s jumps as %s passes %j by %f", (formula, along, point, size) => {
  expect(gains(formula, along, point).reduce((a, b) => a + b, 0)).toBeCloseTo(size, 12);
});

test.each(["abs(q) + sqrt(q^2 + theta^2)", "p^2/2 - 1/abs(q)", "q*m/abs(m)"])("%s has no jump", (formula) => {
  const { graph, hamiltonian } = readModel(modelOf(formula));
  expect(jumpsOf(graph, hamiltonian)).toEqual([]);
});

test.each([2, 40])("a branch in %i variables that is not taken leaks no NaN", (count) => {
  const graph = new Graph();
  const names = range(count).map((i) => graph.name("variable", i));
  const total = graph.add(names);
  const choice = graph.select(total, graph.power(total, -1 / 2), graph.scale(3, total));
  const root = graph.multiply(choice, graph.call("exp", graph.add([total, graph.number(count)])));
  const slope = gradients(graph, [root], names)[0].get(names[0]);
  expect(evaluate([slope], () => -1)).toEqual([3 - 3 * count]);
  const others = [...roundoffOf(graph, [slope]), ...allOf(graph, [slope], guardsOf)];
  expect(evaluate(others, () => -1).filter((value) => !Number.isFinite(value))).toEqual([]);
});
