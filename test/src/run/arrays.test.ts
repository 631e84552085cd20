import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { stability } from "../../../src/analysis/index.js";
import { integrator, simulate } from "../../../src/index.js";
import fput from "../../../generated/fput/index.js";
import nBody from "../../../generated/n-body/index.js";
import { cases } from "../../data/arrays.json";
import { gap, range } from "../../systems.js";

test.each(cases)("$name", ({ model, options, call, expect: expected }) => {
  const attempt = () => (call ? stability : simulate)(compile(model), options);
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
  const options = { method: "verlet", step: 0.01, until: 4 } as const;
  const masses = range(51).map((i) => (2 + Math.sin(i)) / 100);

  test.each([
    [fput, { N: 301, beta: 1 }],
    [nBody, { N: 51, m: masses, softening: 0.1 }],
  ])("have the bits of single steps", (system, parameters) => {
    const [quiet, watched] = [undefined, 0.01].map((every) => simulate(system, { ...options, parameters, every }));
    expect(quiet.state).toEqual(watched.state);
    expect(quiet.energyDrift).toBe(watched.energyDrift);
  });

  test("end at the last good step if the state blows up", () => {
    const failure = (every) => {
      try {
        simulate(fput, { ...options, until: 100, every, parameters: { N: 200, amplitude: 1000 } });
      } catch (error) {
        return [error.message, error.run.t, error.run.state];
      }
    };
    expect(failure(undefined)[0]).toMatch(/finite/);
    expect(failure(undefined)).toEqual(failure(0.01));
  });
});

test("verlet keeps no force from before a change of the parameters", () => {
  const options = { method: "verlet", step: 0.01 } as const;
  const chain = integrator(fput, { ...options, parameters: { N: 3 } });
  chain.advanceTo(1);
  const fresh = simulate(fput, { ...options, from: 1, until: 2, parameters: { N: 3, alpha: 1 }, initial: chain.state });
  chain.set({ parameters: { alpha: 1 } });
  chain.advanceTo(2);
  expect(gap(chain.state.q, fresh.state.q)).toBeLessThan(1e-14);
});

describe("an adaptive run", () => {
  const chain = (potential, more) =>
    compile({
      coordinates: ["q[1..N]"],
      momenta: ["p[1..N]"],
      hamiltonian: `sum(p[i]^2/2, i = 1..N) + ${potential}`,
      ...more,
    });

  test("passes a blow through Newton's cradle, whose balls start at rest", () => {
    const cradle = chain("sum(100*max(0, q[i] - q[i+1] - 0.5)^2, i = 1..N-1)", { parameters: { N: 4 } });
    expect(gap(simulate(cradle, { until: 5, initial: { "p[1]": 1 } }).state.p, [0, 0, 0, 1])).toBeLessThan(1e-10);
  });

  test("is not slowed by the node of a standing wave, where all is rounding", () => {
    const N = 33;
    const initial = { q: range(N).map((i) => Math.sin((2 * Math.PI * (i + 1)) / (N + 1))) };
    const { steps, state } = simulate(fput, { until: 20, initial, parameters: { N, alpha: 0 } });
    const factor = Math.cos(20 * 2 * Math.sin(Math.PI / (N + 1)));
    expect(
      gap(
        state.q,
        initial.q.map((q) => factor * q),
      ),
    ).toBeLessThan(1e-11);
    expect(steps).toBeLessThan(300);
  });

  test("adds up a mean once, and not for each of 200,000 terms that use it", () => {
    const cloud = chain("sum((q[i] - sum(q[k], k = 1..N)/N)^2/2, i = 1..N)", {
      parameters: { N: 200_000 },
      initial: { "q[i]": "3 + (-1)^i" },
    });
    expect(simulate(cloud, { until: 0.5, tolerance: 1e-8 }).state.q[1]).toBeCloseTo(3 + Math.cos(0.5), 8);
  });
});
