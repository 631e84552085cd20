// Version 1 of a saved integrator and of a checkpoint, as users have stored them. Never write these files again.
// In their model x = |cos 2t|. It strikes the wall at odd multiples of π/4, turns at those of π/2, and stops at 3π/2.
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { restore } from "../../../src/index.js";
import { project } from "../cli/helpers.js";
import { rowsOf } from "../sweep/helpers.js";
import saved from "./fixtures/version-1/integrator.json";
import model from "./fixtures/version-1/wall.json";

const near = (value) => expect.closeTo(value, 8);
const times = (...quarters) => quarters.map((k) => near((k * Math.PI) / 4));

test("a saved integrator of version 1 goes on, and repeats no event", () => {
  const run = restore(compile(model), saved);
  expect([run.t, run.state.x, run.parameters]).toEqual([1.6, near(-Math.cos(3.2)), { k: 4 }]);
  expect(run.advanceTo(10).map(({ t }) => t)).toEqual(times(3, 4, 5, 6));
  expect([run.status, run.warnings]).toEqual(["stopped", []]);
});

test("a checkpoint of version 1 is extended", () => {
  const { precess, path } = project();
  cpSync("test/src/run/fixtures/version-1", path(""), { recursive: true });
  const files = "--out run.csv --events points.csv --checkpoint checkpoint";
  const { status, stderr } = precess(`simulate wall.json --set k=4 --until 4 --every 0.5 ${files}`);
  expect([status, stderr]).toEqual([0, expect.stringContaining("goes on from there")]);
  const samples = Array.from({ length: 9 }, (_, i) => [i / 2, near(Math.abs(Math.cos(i)))]);
  expect(rowsOf(path("run.csv")).map(({ t, x }) => [t, x])).toEqual(samples);
  expect(rowsOf(path("points.csv")).map(({ t }) => t)).toEqual(times(1, 2, 3, 4, 5));
});
