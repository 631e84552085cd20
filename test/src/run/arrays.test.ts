import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { stability } from "../../../src/analysis/index.js";
import { simulate } from "../../../src/index.js";
import fput from "../../../generated/fput/index.js";
import nBody from "../../../generated/n-body/index.js";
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

describe("verlet's bursts", () => {
  const options = { method: "verlet", step: 0.01, until: 3 } as const;
  const masses = [1, 2, 0.5, 3, 1.5];

  test.each([
    [fput, { N: 301, beta: 1 }],
    [nBody, { N: 5, m: masses, softening: 0.1 }],
  ] as any[])("have the bits of single steps", (system, parameters) => {
    const [quiet, watched] = [undefined, 0.01].map((every) => simulate(system, { ...options, parameters, every }));
    expect(quiet.state).toEqual(watched.state);
    expect(quiet.energyDrift).toBe(watched.energyDrift);
  });

  test("end at the last good step if the state blows up", () => {
    const failure = (every) => {
      try {
        simulate(fput, { ...options, until: 100, every, parameters: { amplitude: 100 } });
      } catch (error) {
        return [error.message, error.run.t, error.run.state];
      }
    };
    expect(failure(undefined)[0]).toMatch(/finite/);
    expect(failure(undefined)).toEqual(failure(0.01));
  });
});
