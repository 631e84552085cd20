import { expect, test } from "vitest";
import { gradients } from "../../../codegen/algebra/derivative.js";
import { evaluate } from "../../../codegen/algebra/evaluate.js";
import { Graph } from "../../../codegen/algebra/graph.js";
import { allOf, guardsOf } from "../../../codegen/derive/breaks.js";
import { roundoffOf } from "../../../codegen/derive/roundoff.js";
import { range } from "../../systems.js";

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
