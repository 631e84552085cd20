import { expect, test } from "vitest";
import { derivations } from "../../../codegen/derive/equations.js";
import { BANNER, generateFiles } from "../../../codegen/emit/files.js";
import { printFactory } from "../../../codegen/emit/typescript.js";
import { compile } from "../../../codegen/index.js";
import { readModel } from "../../../codegen/language/read.js";
import { lower } from "../../../codegen/ir/lower.js";
import { simulate } from "../../../src/index.js";
import { gap, range } from "../../systems.js";

/** Masses and springs between two walls, in the shape of one normal mode. */
const chain = (n) => {
  const q = (i) => (i < 0 || i === n ? "0" : `q${i}`);
  return {
    coordinates: range(n).map(q),
    momenta: range(n).map((i) => `p${i}`),
    parameters: { k: 4 },
    hamiltonian: [
      ...range(n).map((i) => `p${i}^2/2`),
      ...range(n + 1).map((i) => `k*(${q(i)} - ${q(i - 1)})^2/2`),
    ].join(" + "),
    initial: Object.fromEntries(range(n).map((i) => [q(i), Math.sin((100 * Math.PI * (i + 1)) / (n + 1))])),
  };
};

const printStep = (model) => {
  const problem = readModel(model);
  return printFactory(lower(problem.graph, derivations(problem).splitting().step), { typed: false });
};

test.each([{}, { order: 8, step: 0.1 }, { method: "rk4", step: 1e-3 }])("a kernel in parts is right with %j", (how) => {
  const model = chain(400);
  const factor = Math.cos(4 * Math.sin((50 * Math.PI) / 401));
  const exact = Object.fromEntries(Object.entries(model.initial).map(([name, q]) => [name, q * factor]));
  expect(gap(simulate(compile(model), { until: 1, ...how }).state, exact)).toBeLessThan(1e-11);
});

test("a large kernel is cut into functions that V8 optimises, and grows in step with the model", () => {
  const [small, large] = [printStep(chain(200)), printStep(chain(2000))];
  expect(large.length / small.length).toBeLessThan(12);
  expect(Math.max(...large.split(/\nfunction |\nreturn /).map((part) => part.length))).toBeLessThan(20_000);
});

test("names that the printer or JavaScript has taken stay values", () => {
  const names = [
    "state",
    "table",
    "row",
    "v1",
    "k1",
    "d_q",
    "memory",
    "inner",
    "rest",
    "parameters",
    "undefined",
    "m₂",
    "yield",
  ];
  const parameters = Object.fromEntries(names.map((name) => [name, 2]));
  const hamiltonian = `p^2/2 + (${names.join(" + ")} - 25)*q^2/2 + 1e-99*sin(q)*cos(q)`;
  const system = compile({ coordinates: ["q"], momenta: ["p"], parameters, hamiltonian, initial: { q: 1 } });
  for (const how of [{}, { step: 0.01 }, { method: "rk4", step: 1e-3 }]) {
    expect(simulate(system, { until: 1, ...how }).state.q).toBeCloseTo(Math.cos(1), 12);
  }
});

test("a kernel declares nothing that it does not use", async () => {
  const files = await generateFiles({ coordinates: ["q"], momenta: ["p"], hamiltonian: "p" });
  expect(files.get("splitting.ts") + files.get("tableau.ts")).not.toMatch(/inner|reach/);
});

test("a Casimir as H passes the check of its derivatives", async () => {
  const brackets = { "x, y": "z", "y, z": "x", "z, x": "y" };
  const files = await generateFiles({ variables: ["x", "y", "z"], brackets, hamiltonian: "x^2 + y^2 + z^2" });
  expect(files.get("field.ts")).toContain("out[0] = 0;");
});

test("generated files are deterministic, marked, and import nothing but the runtime", async () => {
  const files = await generateFiles(chain(3));
  expect(await generateFiles(chain(3))).toEqual(files);
  for (const text of files.values()) {
    expect(text.startsWith(BANNER)).toBe(true);
    expect(text.replaceAll('from "precess/runtime"', "")).not.toMatch(/from "[^.]/);
  }
});
