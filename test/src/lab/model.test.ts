import { expect, test } from "vitest";
import { examples } from "../../../src/lab/model/examples.js";
import { fieldsOf, modelIn } from "../../../src/lab/model/fields.js";
import { fieldsInFile } from "../../../src/lab/model/file.js";
import { Orbits } from "../../../src/lab/model/orbits.js";
import { simulate } from "../../../src/run/simulate.js";
import { examplesOf } from "../../examples.js";

const oscillator = { coordinates: "q", momenta: "p", hamiltonian: "p^2/2 + q^2/2", initial: "q = 1", until: "10" };

function follow(orbits, orbit) {
  const parts = [orbits.next(orbit)];
  while (!parts.at(-1).over) parts.push(orbits.next(orbit));
  const all = (key) => parts.flatMap((part) => part[key]);
  return { ...parts.at(-1), path: all("path"), crossings: all("crossings") };
}

test("the fields become a model", () => {
  const fields = {
    coordinates: "x y",
    momenta: " px, py ",
    hamiltonian: "V(x, y)",
    parameters: "k = 2; m = −1e-3,",
    definitions: "V(a, b) = hypot(a,\n b), c = 2\n",
    initial: "x = 1\npy = k/2",
    section: "y > 0",
  };
  expect(modelIn(fields)).toEqual({
    coordinates: ["x", "y"],
    momenta: ["px", "py"],
    hamiltonian: "V(x, y)",
    parameters: { k: 2, m: -0.001 },
    definitions: { "V(a, b)": "hypot(a,\n b)", c: 2 },
    initial: { x: 1, py: "k/2" },
    events: { section: { when: "y > 0" } },
  });
});

test.each([
  [{ parameters: "k = 0,5" }, /^parameters: "5" must have the form name = value/],
  [{ parameters: "k =" }, /^parameters.k/],
  [{ events: "q < 0" }, /^events: .* such as floor: y < 0/],
  [{ events: "wall: q < 0, p" }, /^events.wall: "p" must have the form/],
  [{ others: '{ "initial": {} }' }, /^initial: this is also given/],
  [{ others: "[]" }, /^others: give keys/],
  [{ section: "q > 0", events: "section: p > 0" }, /^section: there is also/],
  [{ parameters: "__proto__ = 1" }, /reserved/],
  [{ initial: "q = 1, q = 2" }, /^initial: "q" is given twice/],
  [{ orbits: "q = 2\nqq = 1" }, /^orbits, line 2: unknown variable "qq"/],
  [{ orbits: "q = 2\n".repeat(100) }, /at most 100/],
  [{ until: "" }, /^until must be a finite number/],
  [{ method: "rk4", step: "fast" }, /^step must be a positive number/],
])("%j is refused", (fields, message) => {
  expect(() => new Orbits({ ...oscillator, ...fields })).toThrow(message);
});

test("an oscillator's orbits are circles, and cross their section once a period", () => {
  const orbits = new Orbits({ ...oscillator, section: "q > 0", orbits: "q = sqrt(4)", until: "20000*pi" });
  const [first, second] = [0, 1].map((orbit) => follow(orbits, orbit));
  expect([first.crossings.length, second.crossings.length]).toEqual([10_000, 10_000]);
  expect(second.crossings.at(-1)).toEqual([19_999.5 * Math.PI, 0, 2].map((value) => expect.closeTo(value, 7)));
  // Twenty samples a period, up to the 30th crossing at 29¾ periods.
  expect(first.path.length).toBeOneOf([595, 596]);
  for (const [, q, p] of first.path) expect(Math.hypot(q, p)).toBeCloseTo(1, 9);
});

test("an orbit that blows up says so, and the next is still followed", () => {
  const orbits = new Orbits({ ...oscillator, hamiltonian: "p^2/2 + q^2/2 - q^4", orbits: "q = 0.1" });
  expect(follow(orbits, 0).failure).toMatch(/blows up/);
  expect(follow(orbits, 1).run.status).toBe("completed");
});

test.each(Object.keys(examples))("%s runs cleanly, to the digits of simulate", (name) => {
  const orbits = new Orbits({ ...examples[name], until: "30" });
  const runs = orbits.plan.changes.map((_, orbit) => follow(orbits, orbit).run);
  for (const run of runs) expect(run).toMatchObject({ status: "completed", warnings: [] });
  expect(runs[0].state).toEqual(simulate(orbits.system, orbits.plan.options).state);
});

test.each(["Hénon–Heiles", "Double pendulum"])("all the orbits of %s have the energy E", (name) => {
  const orbits = new Orbits({ ...examples[name], until: "0" });
  for (const orbit of orbits.plan.changes.keys()) {
    const { parameters } = follow(orbits, orbit).run.options;
    expect(simulate(orbits.system, { until: 0, parameters }).series.energy[0]).toBeCloseTo(
      orbits.system.parameters.E,
      12,
    );
  }
});

test("brackets, events and lists have their own notations", () => {
  const fields = {
    brackets: "{a, b} = c, {b, c} = 1",
    coordinates: "u[1..n, 1..n] v",
    parameters: "m[1..2] = [1, 2.5]",
    events: "wall: hypot(x, y) > 1, if t > 2, v = -v, stop = 0, stop 3\nend: x = 0, stop",
    others: '{ "observables": { "r": "x" }, }',
  };
  expect(modelIn(fields)).toEqual({
    brackets: { "a, b": "c", "b, c": 1 },
    coordinates: ["u[1..n, 1..n]", "v"],
    parameters: { "m[1..2]": [1, 2.5] },
    events: {
      wall: { when: "hypot(x, y) > 1", if: "t > 2", set: { v: "-v", stop: 0 }, stop: 3 },
      end: { when: "x = 0", stop: true },
    },
    observables: { r: "x" },
  });
  expect(modelIn(fieldsOf(modelIn(fields)))).toEqual(modelIn(fields));
});

test("only the event named section makes crossings, and a ball rebounds as its impact says", () => {
  const ball = { ...oscillator, hamiltonian: "p^2/2 + q", events: "floor: q < 0, p = -p/2", section: "p < 0" };
  const { crossings } = follow(new Orbits({ ...ball, until: "3.5" }), 0);
  expect(crossings.slice(-2).map(([, height]) => height)).toEqual(
    [1 / 4, 1 / 16].map((top) => expect.closeTo(top, 10)),
  );
});

test("an array's entries can be drawn and changed by name, but not its size", () => {
  const chain = {
    ...{ coordinates: "q[1..N]", momenta: "p[1..N]", parameters: "N = 2, k[1..N] = [1, 4]", until: "1" },
    ...{ hamiltonian: "sum(p[i]^2/2 + k[i]*q[i]^2/2, i = 1..N)", initial: "q = [1, 1]", section: "t > 0.5" },
  };
  const orbits = new Orbits({ ...chain, orbits: "k[2] = 9, q = [0, 2]" });
  expect(orbits.plan.columns).toEqual(["t", "q[1]", "q[2]", "p[1]", "p[2]"]);
  const expected = [0.5, 0, 2 * Math.cos(1.5), 0, -6 * Math.sin(1.5)];
  expect(follow(orbits, 1).crossings).toEqual([expected.map((value) => expect.closeTo(value, 10))]);
  expect(() => new Orbits({ ...chain, orbits: "N = 3" })).toThrow(/^orbits, line 1: N gives a size/);
  expect(() => new Orbits({ ...examples["Chain of masses (arrays)"], parameters: "N = 1e5, β = 1, A = 1" })).toThrow(
    /200000 variables.*precess simulate/,
  );
});

test("each orbit has its own exponent", () => {
  const orbits = new Orbits({ variables: "x", rates: "x = -k*x", parameters: "k = 1", orbits: "k = 3", until: "50" });
  expect([0, 1].map((orbit) => parseFloat(orbits.exponent(orbit)[0]))).toEqual([-1, -3]);
});

test.each(["Ball in a bowl (impacts)", "Chain of masses (arrays)"])(
  "%s has a regular orbit and a chaotic one",
  (name) => {
    const orbits = new Orbits(examples[name]);
    expect([0, 1].map((orbit) => orbits.exponent(orbit)[1])).toEqual(["cannot be told from 0", "neighbours part"]);
  },
);

const opened = (name, text) => modelIn(fieldsInFile({ name, bytes: new TextEncoder().encode(text) }));

const builtIn = import.meta.glob("../../../codegen/models/*.ts", { eager: true, import: "default" });

test.each(Object.entries(builtIn))("%s is opened from JSON and saved with nothing lost", (_, model) => {
  expect(opened("model.json", JSON.stringify(model))).toEqual(model);
});

test("a formula that no field can hold is kept among the other keys", () => {
  const model = { variables: ["x"], rates: { x: "-x # decays, slowly" } };
  expect(fieldsOf(model)).toMatchObject({ kind: "rates", others: expect.stringContaining("decays, slowly") });
  expect(modelIn(fieldsOf(model))).toEqual(model);
});

test("a script is opened if it is plain data, and is never run", () => {
  const { code } = examplesOf("docs/tutorial.md").find(({ name }) => name === "spring.ts");
  expect(opened("spring.ts", code)).toMatchObject({
    momenta: ["px", "py"],
    events: { swung: { when: "abs(angle) > 0.2" } },
  });
  expect(opened("a.js", "export default { variables: ['x'], rates: { x: `-x` } }")).toEqual({
    variables: ["x"],
    rates: { x: "-x" },
  });
  for (const computed of [code.replace("9.81", "Math.PI"), `globalThis.ran = true;\n${code}`]) {
    expect(() => opened("spring.ts", computed)).toThrow(/computes its model.*JSON/);
  }
  expect(() => opened("bad.json", '{ "hamiltonain": "p" }')).toThrow(/bad.json: .*"hamiltonian"/);
});
