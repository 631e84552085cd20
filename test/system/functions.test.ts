// The functions in whole runs: with every method, on every engine, and from generated code.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, onTestFinished, test } from "vitest";
import { compile } from "../../codegen/index.js";
import { simulate } from "../../src/index.js";
import { methods } from "../../src/methods/table.js";
import { startOf } from "../../src/run/start.js";
import { createRunner } from "../../src/sweep/runner.js";
import reference from "../data/functions.json";
import { testAgainstMpmath } from "../mpmath.js";
import { gap, plane, range } from "../systems.js";

describe("removable", () => testAgainstMpmath("removable"));

describe.each(["taylor", "dop853"])("%s", (method) => {
  const paths = ["special", "removable", "overflow"].flatMap((kind) =>
    Object.entries(reference[kind]).map(([formula, rows]) => {
      const sorted = rows.filter(([x]) => Math.abs(x) < 1000).sort(([a], [b]) => a - b);
      return [formula, sorted[0], sorted.at(-1)];
    }),
  );

  // At unit speed along x, the momentum loses what the function gains.
  test.each(paths)("integrates the slope of %s across all its points", (formula, [from, first], [to, last, slope]) => {
    const along = formula.replace(/\br\b/g, "sqrt(x^2 + y^2)").replace(/\by\b/g, "(0.75*x)");
    const system = plane(`px + ${along}`, { x: from }, { parameters: { k: 2.5, a: 0.7 } });
    const run = simulate(system, { method, until: to - from });
    const scale = 1 + Math.abs(first) + Math.abs(last);
    // The path ends a rounding error off its mark, which shows beside a pole.
    const gain = last + slope * (run.state.x - to) - first;
    expect(Math.abs(run.state.px + gain) / scale).toBeLessThan(1e-10);
  });
});

const knots = range(21).map((i) => i / 2 - 5);
const model = {
  name: "everything",
  coordinates: ["x"],
  momenta: ["p"],
  tables: { V: { x: knots, y: knots.map((x) => x ** 2 / 2 + Math.sin(x)) } },
  hamiltonian: `p^2/2 + V(x) - sin(3*x)/x + erf(x) + erfc(2*x) + besselj(1, x) + ellipk(x/9) + ellipe(x/9)
    + gammap(2, x^2) + log(1 + exp(3*x)) + expm1(x/9) + max(x, 0)^4 + if(x < 0, -x^5/9, 0) + sin(2*pi*mod(x, 1))/50`,
  initial: { x: 1 },
};
const hows = Object.entries(methods).map(([method, { options }]) => ({
  method,
  until: 3,
  ...(options.includes("step") && { step: 1e-3 }),
}));

describe("a model with every kind of function", () => {
  const system = compile(model);
  const exact = simulate(system, { until: 3, tolerance: 1e-14 }).state;

  test.each(hows)("moves alike with $method, and has the same bits in lanes", (how) => {
    const { state, options } = simulate(system, how);
    const order = options.order ?? methods[how.method].facts(options, system).order;
    expect(gap(state, exact)).toBeLessThan(how.step ? 100 * how.step ** Math.min(order, 3) : 1e-9);
    const starts = [1, 0, -0.5, 2, 1e-9].map((x) => ({ ...options, initial: { x } }));
    const swept = createRunner(system, options)(starts.map((start) => startOf(system, start)));
    expect(swept.map((outcome) => [...outcome.state].slice(0, 2))).toEqual(
      starts.map((start) => Object.values(simulate(system, start).state)),
    );
  });

  test("has those bits in generated code, which needs its table's file no more, with and without WebAssembly", () => {
    // Inside the package, so that generated code finds precess/runtime.
    mkdirSync("out", { recursive: true });
    const folder = mkdtempSync(join("out", "functions-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const node = (...args) => execFileSync("node", args, { encoding: "utf8" });
    const { x, y } = model.tables.V;
    writeFileSync(join(folder, "V.csv"), ["x,V", ...x.map((at, i) => `${at},${y[i]}`)].join("\n"));
    writeFileSync(join(folder, "model.json"), JSON.stringify({ ...model, tables: { V: "V.csv" } }));
    node("dist/src/cli/main.js", "codegen", join(folder, "model.json"), "--out", folder);
    rmSync(join(folder, "V.csv"));
    const outfile = join(folder, "solver.mjs");
    buildSync({
      entryPoints: [join(folder, "everything/index.ts")],
      outfile,
      bundle: true,
      format: "esm",
      packages: "external",
      tsconfigRaw: {},
    });
    const script = `const { solve } = await import("./${outfile}");
      console.log(JSON.stringify(${JSON.stringify(hows)}.map((how) => solve(how).state)));`;
    for (const flags of [[], ["--no-expose-wasm"]]) {
      const states = JSON.parse(node(...flags, "--input-type=module", "-e", script));
      expect(states).toEqual(hows.map((how) => simulate(system, how).state));
    }
  });
});
