import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { simulate } from "../../../src/index.js";
import { cases } from "../../data/cases.json";
import { gap, line, range } from "../../systems.js";

test.each(cases)("$name", ({ model, options, expect: expected }) => {
  const attempt = () => simulate(compile(model), options);
  if (expected.error) return expect(attempt).toThrow(new RegExp(expected.error, "i"));
  const run = attempt();
  expect(run.status).toBe(expected.status ?? "completed");
  expect(run.t).toBe(expected.t ?? (run.status === "stopped" ? run.events.at(-1).t : options.until));
  if (expected.steps !== undefined) expect(run.steps).toBe(expected.steps);
  expect(run.times).toHaveLength(expected.samples ?? 2);
  expect(run.events).toHaveLength(expected.events?.length ?? 0);
  expect(run.warnings.join()).toMatch(new RegExp(expected.warning ?? "^$", "i"));
  if (expected.state) expect(gap(run.state, expected.state)).toBeLessThanOrEqual(expected.within);
  if (expected.events)
    expect(
      gap(
        run.events.map(({ t }) => t),
        expected.events,
      ),
    ).toBeLessThanOrEqual(expected.within);
});

test("forty nested definitions keep a tiny derivative's digits", () => {
  const definitions = Object.fromEntries(range(40).map((i) => [`u${i + 1}`, `sin(u${i})*cos(u${i}) + u${i}/2`]));
  const system = line("u40", { q: 0.3 }, { definitions: { u0: "q", ...definitions } });
  const { state } = simulate(system, { method: "rk4", step: 1, until: 1 });
  expect(Math.abs(state.p / -2.833339028169062e-27 - 1)).toBeLessThan(1e-9);
});
