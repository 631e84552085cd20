import { expect, test } from "vitest";
import system from "../../../generated/levitron/index.js";
import { orders } from "../../../src/levitron/paper/accuracy.js";
import { project } from "./helpers.js";

test("the orders on the Levitron are those of the manual, flattering or not", () => {
  const { rows } = orders({ system, full: false, listener: () => {} });
  const measured = (pattern) => rows.filter(([run]) => pattern.test(run)).map(([, , order]) => order);
  const near = (...values) => values.map((value) => expect.closeTo(value, 0.25));
  expect(measured(/^rk4/)).toEqual(near(4));
  expect(measured(/^verlet/)).toEqual(near(2, 2, 2));
  expect(measured(/^lie-verlet/)).toEqual(near(1, 2, 2));
  expect(measured(/^iterative-verlet/)).toEqual(near(1, 1, 1, 1, 1));
  expect(measured(/^picard/)).toEqual(near(1, 2, 3, 4));
  expect(measured(/^mpe(?!.*kernel)/)).toEqual(near(4, 4, 6, 8, 10, 6));
  expect(measured(/^mpe.*kernel/)).toEqual(near(1, 1, 3, 6));
});

test("a folder that cannot be written is refused before any work", () => {
  const { status, stdout, stderr } = project({ taken: "a file" }).precess("paper --out taken");
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(/is not a folder/)]);
});
