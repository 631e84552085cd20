import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import * as analyses from "../../../src/analysis/index.js";
import { cases } from "../../data/dynamics.json";

/** The expected parts of a result, with each number that is close enough replaced by the expected one. */
function partsOf(actual, expected, within) {
  if (typeof expected === "number") return Math.abs(actual - expected) <= within ? expected : actual;
  if (typeof expected !== "object" || expected === null || !actual) return actual;
  if (Array.isArray(expected)) return actual.map((value, i) => partsOf(value, expected[i], within));
  return Object.fromEntries(Object.keys(expected).map((key) => [key, partsOf(actual[key], expected[key], within)]));
}

test.each(cases)("$call: $name", async ({ call, model, options, expect: { result, within } }) => {
  const system =
    typeof model === "string" ? (await import(`../../../generated/${model}/index.ts`)).default : compile(model);
  expect(partsOf(analyses[call](system, options), result, within)).toEqual(result);
});
