import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { stability } from "../../../src/analysis/index.js";
import { simulate } from "../../../src/index.js";
import { cases } from "../../data/arrays.json";
import { gap } from "../../systems.js";

test.each(cases as any[])("$name", ({ model, options, call, expect: expected }) => {
  const attempt = (): any => (call ? stability : simulate)(compile(model), options);
  if (expected.error) return expect(attempt).toThrow(new RegExp(expected.error, "i"));
  const result = attempt();
  expect(result.warnings).toEqual([]);
  for (const [name, values] of Object.entries(expected.state ?? expected.result)) {
    const [actual, wanted] = [(expected.state ? result.state : result)[name], values].map((value) => [value].flat());
    expect(actual).toHaveLength(wanted.length);
    expect(gap(actual, wanted)).toBeLessThanOrEqual(expected.within);
  }
});
