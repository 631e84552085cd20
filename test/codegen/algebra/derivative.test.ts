import fc from "fast-check";
import { expect, test } from "vitest";
import { differentiate, gradients } from "../../../codegen/algebra/derivative.js";
import { evaluate } from "../../../codegen/algebra/evaluate.js";
import { walk } from "../../../codegen/algebra/walk.js";
import { checkDerivatives } from "../../../codegen/derive/check.js";
import { readModel } from "../../../codegen/language/read.js";
import { simulate } from "../../../src/index.js";
import { derivativesAt, gap, line, range } from "../../systems.js";

const read = (hamiltonian, rest = {}) => readModel({ coordinates: ["q"], momenta: ["p"], hamiltonian, ...rest });
const slope = (f, x, h = 1e-3) => (8 * (f(x + h) - f(x - h)) - (f(x + 2 * h) - f(x - 2 * h))) / (12 * h);

const functions = [
  ..."sin cos tan asin acos atan sinh cosh tanh asinh atanh exp log log10 sqrt"
    .split(" ")
    .map((name) => [`${name}(q)`, Math[name]]),
  ["acosh(q + 1)", (q) => Math.acosh(q + 1)],
  ["sec(q) + csc(q) + cot(q)", (q) => 1 / Math.cos(q) + 1 / Math.sin(q) + 1 / Math.tan(q)],
  ["sech(q)", (q) => 1 / Math.cosh(q)],
  ["cbrt(-q)", (q) => Math.cbrt(-q)],
  ["abs(q - 2)^3", (q) => Math.abs(q - 2) ** 3],
  ["atan2(q, q^2 - 1)", (q) => Math.atan2(q, q * q - 1)],
  ["hypot(q, 2)", (q) => Math.hypot(q, 2)],
  ["q^q + 2^q + q^0.3", (q) => q ** q + 2 ** q + q ** 0.3],
];

test.each(functions)("%s has the right derivatives and the right series", (formula, f) => {
  const system = line(`p + ${formula}`, { q: 0.4 });
  const at = (q) => derivativesAt(system, { initial: { q } });
  expect(at(0.4).energy).toBeCloseTo(f(0.4), 14);
  expect(at(0.4).field[1]).toBeCloseTo(-slope(f, 0.4), 7);
  expect(at(0.4).jacobian[1][0]).toBeCloseTo(
    slope((q) => at(q).field[1], 0.4),
    6,
  );
  // With q = 0.4 + t, the momentum loses what the function gains.
  expect(simulate(system, { until: 0.5, tolerance: 1e-15 }).state.p).toBeCloseTo(f(0.4) - f(0.9), 13);
  expect(() => checkDerivatives(read(`p + ${formula}`, { initial: { q: 0.4 } }))).not.toThrow();
});

test.each([
  ["abs(q)", { q: 0 }, [0, 0]],
  ["atan2(q, p)", { q: 2, p: 0 }, [-0.5, 0]],
  ["atan2(q, p)", { q: 0, p: -2 }, [0, 0.5]],
  ["sqrt(q^2)", { q: -3 }, [0, 1]],
  ["1e-20*q + 6.674e-11*p", {}, [6.674e-11, -1e-20]],
  ["asinh(q)", { q: -1e9 }, [0, -1e-9]],
])("%s is differentiated at %j", (formula, initial, field) => {
  const ours = derivativesAt(line(formula, initial)).field;
  field.forEach((rate, i) => expect(Math.abs(ours[i] - rate)).toBeLessThanOrEqual(1e-14 * Math.abs(rate)));
});

test("random formulas keep their values and slopes through simplification, lowering and printing", () => {
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 5, depthSize: "large" },
      fc.constantFrom("q", "p", "k", "2", "0.3", "(q*q + 1)", "(2*q*q - 3)"),
      fc
        .tuple(tie("formula"), fc.constantFrom("+", "-", "*", "*"), tie("formula"))
        .map(([a, op, b]) => `(${a} ${op} ${b})`),
      fc
        .tuple(tie("formula"), fc.constantFrom(-3.5, -2, -1, -0.5, 0.5, 1.5))
        .map(([a, n]) => `pow(k + pow(${a}, 2), ${n})`),
      fc.tuple(fc.constantFrom("sin", "cos", "atan", "tanh"), tie("formula")).map(([f, a]) => `${f}(${a})`),
    ),
  }));
  fc.assert(
    fc.property(formula, (text) => {
      const direct = new Function("q", "p", `const { sin, cos, atan, tanh, pow } = Math, k = 1.3; return ${text}`);
      const { energy, field } = derivativesAt(line(text, { q: -0.7, p: 0.45 }, { parameters: { k: 1.3 } }));
      const expected = [slope((p) => direct(-0.7, p), 0.45, 1e-4), -slope((q) => direct(q, 0.45), -0.7, 1e-4)];
      const size = 1 + Math.abs(energy) + Math.hypot(...expected);
      expect(Math.abs(energy - direct(-0.7, 0.45))).toBeLessThan(1e-12 * size);
      expect(gap(field, expected)).toBeLessThan(1e-8 * size);
    }),
    { numRuns: 400 },
  );
});

test("high derivatives of an axial field stay short, and keep their digits far from the origin", () => {
  const { graph, hamiltonian, variables } = read("1/sqrt(1 + (q - 1e6)^2)");
  const twelfth = range(12).reduce((f) => differentiate(graph, f, variables[0]), hamiltonian);
  expect(walk([twelfth]).length).toBeLessThan(20);
  // 12!·binomial(−1/2, 6) = (11!!)²
  expect(evaluate([twelfth], () => 1e6)[0] / 10395 ** 2).toBeCloseTo(1, 13);
});

test("the gradient of running sums grows in step with their number", () => {
  const size = (n) => {
    const definitions = Object.fromEntries(range(n).map((i) => [`x${i}`, `sin(q${i})${i ? ` + x${i - 1}` : ""}`]));
    const [coordinates, momenta] = ["q", "p"].map((letter) => range(n).map((i) => letter + i));
    const hamiltonian = range(n)
      .map((i) => `x${i}^2/2`)
      .join(" + ");
    const { graph, variables, hamiltonian: H } = readModel({ coordinates, momenta, definitions, hamiltonian });
    const [gradient] = gradients(graph, [H], variables);
    const [second] = evaluate([gradient.get(variables[1])], ({ index }) => (index === 0 ? 0.5 : 0));
    expect(second / (n - 1)).toBeCloseTo(Math.sin(0.5), 12);
    return walk(gradient.values()).reduce((operands, { args }) => operands + args.length, 0);
  };
  expect(size(1000) / size(100)).toBeLessThan(11);
});

test("sums that share their parts are not written out", () => {
  const definitions = { x0: "q", x1: "sin(q)" };
  for (let i = 2; i <= 80; i++) definitions[`x${i}`] = `(x${i - 1} + x${i - 2})/2`;
  // The means converge to (x0 + 2·x1)/3.
  const { energy } = derivativesAt(line("(1 + x80)*exp(q)/x80", { q: 1 }, { definitions }));
  expect(energy).toBeCloseTo(Math.E * (1 + 3 / (1 + 2 * Math.sin(1))), 13);
});

test("the numerical check refuses a wrong derivative", () => {
  const problem = read("p^2 + diff(sin(q), q)");
  const derivatives = problem.derivatives.map((d) => ({ ...d, is: problem.graph.scale(1.000001, d.is) }));
  expect(() => checkDerivatives(problem)).not.toThrow();
  expect(() => checkDerivatives({ ...problem, derivatives })).toThrow(/diff by q/);
});
