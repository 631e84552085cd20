import { build } from "esbuild";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readModel } from "../../../codegen/language/read.js";
import { InputError } from "../../../src/errors.js";
import { energy, modelOf, point, refusal, valueAt } from "./helpers.js";

const { q, p, m, t } = point;
const range = (n) => Array.from({ length: n }, (_, i) => i);
const top = { variables: ["a", "b", "c"], brackets: { "a, b": "c" }, hamiltonian: "a^2" };

test("a whole model", () => {
  const problem = readModel({
    $schema: "model.schema.json",
    ...modelOf("p^2/2 + V(r)", {
      definitions: { "V(s)": "-depth*s", r: "2*q", depth: "3*m" },
      initial: { q: 1, p_θ: "depth/2" },
      observables: { twice: "2*energy" },
      events: { out: { when: "r >= 1", stop: true }, in: { when: "q ≤ m" }, level: { when: "twice == t" } },
      singularities: [{ when: "q < 0.1", advice: "keep away" }],
    }),
  });
  const at = (expr) => valueAt(problem, expr);
  const H = (p * p) / 2 - 6 * m * q;
  expect(problem.model.name).toBe("model");
  expect(problem.model).not.toHaveProperty("$schema");
  expect([...problem.variables, problem.time].map(({ label }) => label)).toEqual(["q", "theta", "p", "p_theta", "t"]);
  expect(problem.brackets.map(([i, j, value]) => `${i} ${j} ${at(value)}`)).toEqual(["0 2 1", "1 3 1"]);
  expect(at(problem.hamiltonian)).toBeCloseTo(H, 14);
  expect(problem.initial.map(at)).toEqual([1, 0, 0, 2.25]);
  expect(at(problem.observables[0].value)).toBeCloseTo(2 * H, 14);
  expect(problem.events.map((event) => ({ ...event, indicator: at(event.indicator) }))).toEqual([
    { name: "out", indicator: expect.closeTo(2 * q - 1, 14), stop: true, bothWays: false },
    { name: "in", indicator: expect.closeTo(m - q, 14), stop: false, bothWays: false },
    { name: "level", indicator: expect.closeTo(2 * H - t, 14), stop: false, bothWays: true },
  ]);
  expect(at(problem.singularities[0].indicator)).toBeCloseTo(0.1 - q, 14);
  expect([...problem.definitions.keys()]).toEqual(["r", "depth"]);
});

test("each bracket is kept once", () => {
  const problem = readModel({ ...top, brackets: { "a, b": "c + 1", "b,a": "-c - 1", "{c, a}": 2, "c, c": 0 } });
  expect(problem.canonical).toBe(false);
  expect(problem.brackets.map(([i, j, value]) => [i, j, valueAt(problem, value, { c: 4 })])).toEqual([
    [0, 1, 5],
    [2, 0, 2],
  ]);
});

describe("names", () => {
  test.each("class Math e i E constructor toString pi gamma sec diff lambda const return ħ 質量 ẋ".split(" "))(
    "%s is the model's own",
    (name) => expect(energy(`${name} q + ${name}^2`, { parameters: { [name]: 7 } })).toBeCloseTo(7 * q + 49, 13),
  );

  test.each([
    ["ω", "omega"],
    ["Omega_1", "Ω₁"],
    ["k₂", "k2"],
    ["kₓ", "k_x"],
    ["kx", "kₓ"],
    ["μ", "µ"],
    ["hbar", "ℏ"],
    ["é", "e\u0301"],
  ])("%s is found as %s", (name, spelling) => expect(energy(spelling, { parameters: { [name]: 7 } })).toBe(7));

  test("names that look alike stay apart", () => {
    const parameters = { φ: 1, ϕ: 2, r1_12: 3, r11_2: 4, ϖ: 5, pᵢ: 6, sec: 7 };
    expect(energy("φ + 10ϕ + 100r1_12 + 1000r11_2", { parameters })).toBe(4321);
    expect(energy("pi", { parameters })).toBe(Math.PI);
    expect(energy("sec*Math.sec(0)", { parameters })).toBe(7);
    expect(refusal(modelOf("phi", { parameters }))).toMatch(/ambiguous[^]*"φ" or "ϕ"/);
    expect(refusal(modelOf("sec(q + 1)", { parameters }))).toMatch(/not a function/);
  });
});

describe("functions and derivatives", () => {
  const definitions = {
    "V(s)": "m*s^3",
    "dV(s)": "diff(V(s), s)",
    "f(x, n)": "f(x, n) = x^n",
    "df(x, n)": "diff(f(x, n), n)",
    "swap(n, x)": "f(x, n)",
    "W(q)": "q*p",
    "byMass(s)": "diff(V(s), m)",
    "outer(u)": "byMass(2*u)",
  };
  test.each([
    ["diff(V(q), q)", 3 * m * q * q],
    ["diff(V(q), q, 2)", 6 * m * q],
    ["diff(V(q), q, 0)", m * q ** 3],
    ["diff(diff(V(q*p), q), p)", 9 * m * (q * p) ** 2],
    ["diff(V(q), m) + diff(sin(t), t)", q ** 3 + Math.cos(t)],
    ["dV(q*p)", 3 * m * (q * p) ** 2],
    ["f(-q, 2) + f(p_theta, 3)", q * q - 0.216],
    ["f(q, p)", q ** p],
    ["df(q, p)", q ** p * Math.log(q)],
    ["swap(2, p_theta)", 0.36],
    ["W(2) + q", 2 * p + q],
    ["outer(q)", 8 * q ** 3],
  ])("%s", (text, value) => expect(energy(text, { definitions })).toBeCloseTo(value, 13));

  test("a derivative that could hold an argument fixed, or not, is refused", () => {
    expect(refusal(modelOf("outer(m*q)", { definitions }))).toMatch(/ambiguous.*by m/);
    expect(refusal(modelOf("F(q)", { definitions: { U: "q^2", "F(q)": "diff(U, q)" } }))).toMatch(/ambiguous/);
  });

  test("first derivatives over the model's names are recorded", () => {
    const problem = readModel(modelOf("diff(q^4, q, 2) + dV(p)", { definitions }));
    expect(problem.derivatives.map(({ of, by, is }) => [of, by, is].map((x) => valueAt(problem, x, { q: 2 })))).toEqual(
      [
        [16, 2, 32],
        [32, 2, 48],
      ],
    );
  });
});

test.each([
  [null, /a model must be an object/],
  [modelOf(undefined), /hamiltonian is missing/],
  [{ coordinates: ["q"], momenta: ["p"], Hamiltonian: "p" }, /unknown key "Hamiltonian". Did you mean "hamiltonian"/],
  [modelOf("p", { events: { hit: { when: "q > 1", stops: true } } }), /events.hit: unknown key "stops".*"stop"/],
  [modelOf("p", { singularities: [{ when: "q > 1", advise: "" }] }), /Did you mean "advice"/],
  [modelOf("p", { events: { hit: "q > 1" } }), /events.hit must be an object, such as/],
  [modelOf("p", { parameters: { k: "2*m" } }), /parameters.k must be a finite number.*definitions/],
  [modelOf("p", { parameters: { k: NaN } }), /finite number.*not NaN/],
  [modelOf("p", { momenta: ["p"] }), /2 names but momenta has 1/],
  [modelOf("p", { momenta: undefined }), /momenta is missing/],
  [modelOf("1", { coordinates: [], momenta: [] }), /coordinates is empty/],
  [modelOf("p", { variables: ["a"] }), /mixes two forms/],
  [{ ...top, brackets: undefined }, /brackets is missing/],
  [{ ...top, brackets: { "a, bb": "1" } }, /unknown variable "bb". Did you mean "b"/],
  [{ ...top, brackets: { "a b": "1" } }, /two variables/],
  [{ ...top, brackets: { "a, a": "1" } }, /with itself/],
  [{ ...top, brackets: { "a, b": "1", "a,b": "1" } }, /twice/],
  [{ ...top, brackets: { "a, b": "c", "b, a": "c" } }, /antisymmetry/],
  [modelOf("p", { parameters: { q: 1 } }), /"q" is already in coordinates/],
  [modelOf("p", { events: { m: { when: "q > 1" } } }), /"m" is already in parameters/],
  [modelOf("p", { parameters: { t: 1 } }), /reserved/],
  [modelOf("p", { observables: { energy: "p" } }), /reserved/],
  [modelOf("p", { coordinates: ["q", "__proto__"] }), /reserved/],
  [modelOf("p", { observables: JSON.parse('{ "__proto__": "p" }') }), /reserved/],
  [modelOf("p", { parameters: { "a; b": 1 } }), /not a name/],
  [modelOf("p", { definitions: { "f(x, x)": "x" } }), /repeats an argument/],
  [modelOf("p", { definitions: { "f(s)": "f(q) = q^2" } }), /definitions.f\(s\): "=" cannot/],
  [modelOf("p", { definitions: { unused: "zz" } }), /definitions.unused: unknown name/],
  [modelOf("f(0)", { definitions: { "f(s)": "q + 1/s" } }), /f\(0\) is not a finite/],
  [modelOf("f", { definitions: { "f(s)": "s" } }), /write f\(s\)/],
  [modelOf("A", { definitions: { C: "A", A: "B + q", B: "2*A" } }), /B → A → B|A → B → A/],
  [modelOf("p", { definitions: { "f(s)": "f(s - 1)" } }), /f → f/],
  [modelOf("diff(r^2, r)", { definitions: { r: "2*q" } }), /dV\(s\)/],
  [modelOf("diff(q, q, m)"), /whole number/],
  [modelOf("p", { initial: { qq: 1 } }), /Did you mean "q"/],
  [modelOf("p", { initial: { m: 1 } }), /"m" is in parameters/],
  [modelOf("p", { initial: { theta: 1, θ: 2 } }), /twice/],
  [modelOf("p", { definitions: { r: "2*q" }, initial: { p: "r", q: "p" } }), /depends on itself: p → q → p/],
  [modelOf("p", { initial: { p: "cos(t)" } }), /initial.p: a start cannot use "t"/],
  [modelOf("p", { events: { hit: { when: "q" } } }), /comparison is needed/],
  [modelOf("p", { events: { hit: { when: "0 < q < 1" } } }), /one comparison/],
  [modelOf("p", { singularities: [{ when: "q = 0", advice: "" }] }), /inequality is needed/],
  ...["", "..", "../up", "a/b", "a\\b", "C:", "a\nb", "nul", "end."].map((name) => [modelOf("p", { name }), /folder/]),
])("refuses a faulty model (%#)", (model, message) => {
  const refused = refusal(model, "a.json");
  expect(refused).toMatch(/^a\.json: /);
  expect(refused).toMatch(message);
});

test("any data under any key gives a result or an InputError", () => {
  const keys =
    "name coordinates momenta velocities variables brackets parameters definitions lagrangian forces rates initial events singularities";
  const data = fc.oneof(fc.anything({ withBigInt: true, withMap: true }), fc.dictionary(fc.string(), fc.string()));
  const property = fc.property(
    fc.constantFrom(top, modelOf("p")),
    fc.constantFrom(...keys.split(" ")),
    data,
    (model, key, value) => {
      try {
        expect(readModel({ ...model, [key]: value }).hamiltonian).toHaveProperty("kind");
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    },
  );
  fc.assert(property, { numRuns: 1000 });
});

describe("size", () => {
  const chainOf = (n, entry) => Object.fromEntries(range(n).map((i) => entry(n - i)));

  test("a chain of 10,000 oscillators", () => {
    const n = 10_000;
    const problem = readModel({
      coordinates: range(n).map((i) => `q${i}`),
      momenta: range(n).map((i) => `p${i}`),
      hamiltonian: range(n)
        .map((i) => `p${i}^2/2 + (q${(i + 1) % n} - q${i})^2/2`)
        .join(" + "),
    });
    const values = Object.fromEntries(problem.variables.map(({ label }, i) => [label, i < n ? i % 2 : 2]));
    expect(valueAt(problem, problem.hamiltonian, values)).toBe(2.5 * n);
  });

  test("100 gravitating bodies", () => {
    const pairs = range(100).flatMap((i) => range(i).map((j) => `U(x${i} - x${j}, y${i} - y${j}, z${i} - z${j})`));
    const coordinates = range(100).flatMap((i) => [`x${i}`, `y${i}`, `z${i}`]);
    const definitions = { "U(x, y, z)": "-1/hypot(x, y, z)" };
    const momenta = coordinates.map((name) => `p${name}`);
    expect(
      readModel({ coordinates, momenta, definitions, hamiltonian: pairs.join("+") }).hamiltonian.args,
    ).toHaveLength(4950);
  });

  test("100,000 terms", () => expect(energy("q" + " - p + q".repeat(50_000), {}, { q: 2, p: 1 })).toBe(50_002));

  test("10,000 definitions or functions, each declared before the one it uses", () => {
    const expected = range(10_000).reduce((u) => Math.sin(u), q);
    const formulas = { ...chainOf(10_000, (i) => [`u${i}`, `sin(u${i - 1})`]), u0: "q" };
    expect(energy("u10000", { definitions: formulas })).toBe(expected);
    const functions = { ...chainOf(10_000, (i) => [`f${i}(s)`, `sin(f${i - 1}(s))`]), "f0(s)": "s" };
    expect(energy("f10000(q)", { definitions: functions })).toBe(expected);
    expect(refusal(modelOf("p", { definitions: { ...formulas, u0: "u10000" } }))).toMatch(/^.{0,300} → … → /);
  });

  test("functions that call the one before twice", () => {
    const definitions = {
      ...chainOf(60, (i) => [`f${i}(s)`, `sin(f${i - 1}(-s)) + cos(f${i - 1}(-s))`]),
      "f0(s)": "s",
    };
    expect(energy("f60(q)", { definitions })).toBeCloseTo(
      range(60).reduce((u) => Math.sin(u) + Math.cos(u), q),
      13,
    );
  });

  test("nesting up to the limit", () => {
    const expected = range(256).reduce((u) => 1 - m * Math.sin(u), q);
    expect(energy(`${"1 - m*sin(".repeat(256)}q${")".repeat(256)}`)).toBeCloseTo(expected, 9);
  });

  test.each([
    ...["(", "sin(", "q^", "√", "|", "\\frac{"].map((opener) => [
      () => modelOf(`${opener.repeat(20_000)}q`),
      /limit of 256/,
    ]),
    ...["a", "θ", "a_"].map((letters) => [() => modelOf(letters.repeat(2_450_000)), /limit of 200 /]),
    [() => modelOf("q+".repeat(2_500_001)), /limit of 5,000,000/],
    [() => modelOf("diff(exp(q^2), q, 1e9)"), /limit of 64/],
    [() => modelOf("p", { parameters: { ["a".repeat(201)]: 1 } }), /limit of 200 /],
    [() => modelOf("p", { coordinates: range(200_001) }), /limit of 200,000/],
    [
      () =>
        modelOf("p", {
          definitions: { ...chainOf(40, (i) => [`f${i}(s)`, `f${i - 1}(f${i - 1}(s))`]), "f0(s)": "sin(s)" },
        }),
      /larger than the limit/,
    ],
  ])("refuses past a limit (%#)", (model, message) => expect(refusal(model())).toMatch(message));
});

test("the language bundles for a browser", async () => {
  const options = { entryPoints: ["codegen/language/read.ts"], bundle: true, platform: "browser", write: false };
  expect((await build(options)).errors).toEqual([]);
});
