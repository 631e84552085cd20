import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { simulate } from "../../../src/index.js";
import { refusal } from "./helpers.js";

const R = String.raw;
const [q, m] = [
  [0.3, -1.1, 0.7, 2],
  [1, 2, 3, 5],
];
const modelOf = (more) => ({
  coordinates: ["q[1..N]", "x", "u[0..1, 0..1]"],
  momenta: ["p[1..N]", "px", "pu[0..1, 0..1]"],
  parameters: { N: 4, "m[1..N]": m },
  boundaries: { q: 0 },
  hamiltonian: "px^2",
  initial: { q, x: 0.5, "u[i, j]": "1 + 2*i + j" },
  ...more,
});
const valueOf = (formula) => simulate(compile(modelOf({ observables: { f: formula } })), { until: 0 }).series.f[0];
const total = (values) => values.reduce((a, b) => a + b, 0);

describe("a sum", () => {
  const pairs = total(q.flatMap((a, i) => q.slice(0, i).map((b, j) => (m[i] * m[j]) / Math.abs(a - b))));
  test.each([
    "sum(m[i]*m[j]/abs(q[i] - q[j]), i = 1..N, j = 1..i-1)",
    "sum(m[i]*sum(m[j]/abs(q[i] - q[j]), j = i+1..N), i = 1:N)",
    "Sum(m[i]*m[j]/Abs(q[i] - q[j]), (j, 1, i - 1), (i, 1, N))",
    "sp.summation(m[i]*m[j]/sp.Abs(q[i] - q[j]), (j, i + 1, N), (i, 1, N))",
    "Sum[m[[i]] m[[j]]/Abs[q[[i]] - q[[j]]], {i, N}, {j, 1, i - 1}]",
    "Sum[Subscript[m, i] Subscript[m, j]/Abs[q[i] - q[j]], {i, 2, N}, {j, i - 1}]",
    R`\sum_{i=1}^{N} \sum_{j=i+1}^N \frac{m_i m_j}{|q_i - q_j|}`,
    R`\sum_{i<j} \frac{m_i m_j}{\left|q_i - q_j\right|}`,
    R`\sum_{1 \le i < j \le N} \frac{m_{i} m_{j}}{|q_{i} - q_{j}|}`,
    R`\frac{1}{2} \sum_{i \neq j} \frac{m_i m_j}{|q_i - q_j|}`,
    R`\frac{1}{2} \sum\limits_{i=1}^{N} m_i \sum_{\substack{j=1 \\ j \ne i}}^{N} \frac{m_j}{|q_i - q_j|}`,
    R`\sum_{\substack{1 \leq j \leq i - 1\\1 \leq i \leq N}} \frac{{m}_{i} {m}_{j}}{\left|{{q}_{i} - {q}_{j}}\right|}`,
    R`\displaystyle\sum_{j<i} \frac{m_i m_j}{\lvert q_i - q_j\rvert}`,
    "sum(if(i != j, m[i]*m[j]/abs(q[i] - q[j]), 0), i = 1..N, j = 1..N)/2",
    "∑_i ∑_{j>i} mᵢ mⱼ/|qᵢ − qⱼ|",
  ])("over pairs is read from %s", (formula) => expect(valueOf(formula)).toBeCloseTo(pairs, 12));

  test.each([
    [R`\sum_{i=0}^{N} (q_{i+1} - q_i)^2 + x`, 0.09 + 1.96 + 3.24 + 1.69 + 4 + 0.5],
    [R`\sum_{i,j=0}^{1} u_{ij} u_{j,i}`, 1 + 6 + 6 + 16],
    ["sum(u[k][1], k = 0..1) + q_1 + q[N]", 6 + 0.3 + 2],
    ["sum(q[i], i = 3..2)", 0],
    [R`\sum_i m^2_i + \sum_i m^{2}_{i}`, 2 * 39],
    ["sum(if(i == 2, 10, m[i]), i = 1..N)", 19],
    ["sum((-1)^k*(-x)^k, k = 1..N)", 15 / 16],
    ["sum(j*x^k, k = 1..2, j = 1..k)", 0.5 + 3 / 4],
    ["diff(sum(m[i]*x^i, i = 1..N), x)", 1 + 2 + 9 / 4 + 20 / 8],
    ["sum(m[m[i]], i = 1..3)", 6],
    ["sum(floor(i/49), i = 49..49*N)", 49 * 6 + 4],
  ])("%s has its value", (formula, expected) => expect(valueOf(formula)).toBeCloseTo(expected, 12));
});

test.each([
  [{ hamiltonian: "q^2" }, /"q" is an array with one index[^]*q\[i\]/],
  [{ hamiltonian: "u[1]" }, /two indices/],
  [{ hamiltonian: "x[1]" }, /"x" is not an array/],
  [{ hamiltonian: "q[i]" }, /"i" is not the index of a sum/],
  [{ hamiltonian: R`\sum_i p_i^2 + q_i` }, /"i" is not the index of a sum/],
  [{ hamiltonian: "q[x]" }, /cannot depend on the variables/],
  [{ hamiltonian: "q[1.5]" }, /not a whole number/],
  [{ hamiltonian: "sum(q[i])" }, /no range[^]*i = 1\.\.N/],
  [{ hamiltonian: "Sum[q[i], {i, 1, N, 2}]" }, /steps of 1/],
  [{ hamiltonian: "sum(sum(q[i], i = 1..N), i = 1..N)" }, /already an index/],
  [{ hamiltonian: "sum(q[N], N = 1..N)" }, /depend on itself/],
  [{ hamiltonian: R`\sum_i (q_{i+1} - q_i)^2` }, /range of "i" is ambiguous/],
  [{ momenta: ["p[0..N]", "px", "pu[0..1, 0..1]"] }, /differ in their indices/],
  [{ parameters: { N: 4, "m[N]": 1 } }, /"m\[1\.\.N\]"/],
  [{ parameters: { N: 4, m: [1, 2] } }, /only an array takes a list/],
  [{ parameters: { N: 4, "m[1..x]": 1 } }, /only numbers and scalar parameters/],
  [{ boundaries: { q: "free" } }, /"periodic"/],
  [{ boundaries: { x: 0 } }, /unknown array "x"/],
  [{ initial: { "q[i+1]": 1 } }, /unknown name "i"/],
  [{ initial: { q, "q[1]": 1 } }, /has a list already/],
])("%j is refused", (more, message) => expect(refusal(modelOf(more))).toMatch(message));

test("a bracket between two sites is refused", () => {
  const model = { variables: ["a[1..3]", "b[1..3]"], hamiltonian: "a[1]" };
  expect(refusal({ ...model, brackets: { "a[i], b[j]": 1 } })).toMatch(/within one site/);
  expect(refusal({ ...model, brackets: { "a[i], b[i]": "a[1]" } })).toMatch(/within one site/);
});

test("a Lagrangian whose mass matrix is not diagonal is refused", () => {
  const lagrangian = "sum(v[i]^2, i = 1..3) + sum(v[i]*v[i+1], i = 1..2)";
  expect(refusal({ coordinates: ["q[1..3]"], velocities: ["v[1..3]"], lagrangian })).toMatch(/must be diagonal/);
});

test.each([R`\dot{q}_i`, R`\dot q_{i}`, R`\dot{q}_{i+0}`, "q'[i]"])("%s is an entry of the velocities", (velocity) => {
  const lagrangian = R`\sum_{i=1}^{2} (${velocity}^2 - q_i^2)`;
  const system = compile({ coordinates: ["q[1..2]"], velocities: ["v[1..2]"], lagrangian, initial: { q: 1 } });
  expect(simulate(system, { until: 1 }).state.v[1]).toBeCloseTo(-Math.sin(1), 10);
});
