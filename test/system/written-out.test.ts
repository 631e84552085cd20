// Each model here is also written out as scalars, by the text alone, and the two must move alike.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../codegen/index.js";
import { sized } from "../../src/arrays/sized.js";
import { simulate } from "../../src/index.js";
import { derivativesAt, gap, range } from "../systems.js";

/** A notation in which a formula's indices are text, for loops, or numbers, for scalars. */
const looped = {
  N: "N",
  at: (name, ...indices) => `${name}[${indices}]`,
  sum: (index, from, to, term) => `sum(${term(index)}, ${index} = ${from}..${to})`,
  all: (name, value) => ({ [`${name}[i]`]: value("i") }),
  names: (name) => [`${name}[1..N]`],
};

function scalar(N, boundary) {
  const whole = (index) => new Function(`return ${index}`)();
  const sites = range(N).map((i) => i + 1);
  const at = (name, ...indices) => {
    const given = indices.map(whole);
    const wrapped = given.map((i) => ((((i - 1) % N) + N) % N) + 1);
    return boundary === "periodic" || `${given}` === `${wrapped}` ? `${name}${wrapped.join("_")}` : `(${boundary})`;
  };
  const sum = (_, from, to, term) => {
    const terms = range(Math.max(0, whole(to) - whole(from) + 1)).map((k) => term(`(${whole(from) + k})`));
    return `(${terms.join(" + ") || 0})`;
  };
  const all = (name, value) => Object.fromEntries(sites.map((i) => [name + i, value(i)]));
  return { N, at, sum, all, names: (name) => sites.map((i) => name + i) };
}

const flat = (state) => Object.values(state).flat(2);

/** `write` gives a model in a notation. Those of its arrays that are in `bounded` have the boundary. */
function both(write, N, boundary, bounded = ["q"]) {
  const model = write(looped);
  const boundaries = Object.fromEntries(bounded.map((name) => [name, boundary]));
  return [{ ...model, parameters: { N, ...model.parameters }, boundaries }, write(scalar(N, boundary))].map((m) =>
    compile(m),
  );
}

const chain =
  (potential, more = (_) => ({})) =>
  (n) => ({
    coordinates: [...n.names("q"), "x"],
    momenta: [...n.names("p"), "px"],
    parameters: Object.fromEntries(n.names("m").map((name) => [name, 1.5])),
    hamiltonian: `px^2/2 + x^2/2 + ${n.sum("i", 1, n.N, (i) => `${n.at("p", i)}^2/(2*${n.at("m", i)})`)} + ${potential(n)}`,
    initial: { ...n.all("q", (i) => `sin(${i}^2)/2`), ...n.all("p", (i) => `cos(${i})/3`), x: 0.4 },
    ...more(n),
  });

const bonds = ({ N, at, sum }) => sum("i", 0, N, (i) => `cosh(${at("q", `${i}+1`)} - ${at("q", i)})`);

function expectAlike([loops, scalars], options, within = 1e-10) {
  const [a, b] = [loops, scalars].map((system) => simulate(system, { until: 1, ...options }));
  expect(gap(flat(a.state), flat(b.state))).toBeLessThan(within);
  expect(gap(a.series.energy ?? [0], b.series.energy ?? [0])).toBeLessThan(within);
  expect(a.warnings.length).toBe(b.warnings.length);
  return [a, b];
}

describe("a random sum", () => {
  /** A formula is a function of the notation and of the open indices. */
  const formulas = fc.memo((depth) => {
    const pick = fc.nat(5);
    const index = fc.tuple(pick, fc.constantFrom(1, 1, 1, -1, 2), fc.integer({ min: -2, max: 2 })).map(
      ([which, weight, shift]) =>
        (open) =>
          `${weight}*${open[which % open.length] ?? 1} + ${shift}`,
    );
    const entry = index.map((of) => (n, open) => n.at("q", of(open)));
    const leaf = fc.oneof(
      { weight: 4, arbitrary: entry },
      fc.constant(() => "x"),
      fc.constant(() => "t"),
      index.map((of) => (_, open) => `cos(${of(open)})`),
    );
    if (depth <= 1) return leaf;
    const inner = formulas(depth - 1);
    const end = (bound) =>
      fc.tuple(fc.boolean(), fc.integer({ min: -1, max: 1 })).map(
        ([near, shift]) =>
          (n, open) =>
            `${(near && open.at(-1)) || bound(n)} + ${shift}`,
      );
    const sum = fc
      .tuple(
        end(() => 1),
        end((n) => n.N),
        inner,
      )
      .map(
        ([from, to, term]) =>
          (n, open) =>
            n.sum("ijklab"[open.length], from(n, open), to(n, open), (i) => term(n, [...open, i])),
      );
    return fc.oneof(
      { weight: 2, arbitrary: sum },
      fc.tuple(inner, fc.constantFrom("-", "*"), inner).map(
        ([a, sign, b]) =>
          (n, open) =>
            `(${a(n, open)} ${sign} ${b(n, open)})`,
      ),
      fc.tuple(fc.constantFrom("sin(#)", "sqrt(1 + (#)^2)", "1/(2 + (#)^2)"), inner).map(
        ([f, a]) =>
          (n, open) =>
            `(${f.replace("#", a(n, open))})`,
      ),
    );
  });
  const models = fc
    .tuple(formulas(4), fc.integer({ min: 1, max: 5 }), fc.constantFrom("periodic", 0, "x/2 + sin(t)"))
    .map(([term, N, boundary]) => [
      chain((n) => `${n.sum("i", 1, n.N, (i) => `sin(${term(n, [i])})`)}/20`),
      N,
      boundary,
    ]);

  test("has the energy, the field and the Jacobian of its terms", () => {
    const holds = ([write, N, boundary]) => {
      const [a, b] = both(write, N, boundary).map((system) => flat(derivativesAt(sized(system), { from: 0.3 })));
      expect(a).toHaveLength(b.length);
      expect(gap(a, b), write(looped).hamiltonian).toBeLessThan(1e-11 * Math.max(...b.map(Math.abs)));
    };
    fc.assert(fc.property(models, holds), { numRuns: 60 });
  });

  test.each([{ method: "taylor" }, { method: "dop853" }, { method: "split", step: 0.02 }])(
    "moves as its terms do under $method",
    (options) => {
      fc.assert(
        fc.property(models, (model) => void expectAlike(both(...model), options, 1e-8)),
        { numRuns: 6 },
      );
    },
  );
});

describe("every method", () => {
  const systems = both(chain(bonds), 5, 0);
  const driven = both(chain(bonds), 4, "sin(2*t)");
  const fixed = [
    "euler",
    "rk4",
    "verlet",
    "iterative-verlet",
    "lie-verlet",
    "picard",
    "midpoint",
    "gauss",
    "mpe",
    "split",
  ];
  test.each([
    ...fixed.map((method) => ({ method, step: 0.05 })),
    { method: "verlet", form: "position", step: 0.05 },
    { method: "gauss", solver: "newton", step: 0.05 },
    { method: "taylor" },
    { method: "dop853" },
  ])("takes the same steps: %j", (options) => {
    expectAlike(systems, options);
    const [a, b] = expectAlike(driven, options);
    expect(a.energyError).toBeCloseTo(b.energyError, 9);
  });
});

test("forces act on each entry, and on one", () => {
  const forces = (n) => ({ forces: { ...n.all("q", (i) => `-${n.at("p", i)}/${i}`), [n.at("q", 2)]: "cos(t)" } });
  const [run] = expectAlike(both(chain(bonds, forces), 4, "periodic"), {});
  expect(run.energyError).toBeLessThan(1e-10);
});

test.each(["dop853", "taylor"])("%s finds events of sums, which set entries", (method) => {
  const events = (n) => ({
    events: {
      spread: { when: `${n.sum("i", 1, n.N, (i) => `${n.at("q", i)}^2`)} = 0.3` },
      wall: {
        when: `${n.at("q", 1)} < 0`,
        set: { [n.at("p", 1)]: `-${n.at("p", 1)}/2`, ...n.all("q", (i) => n.at("q", i)) },
      },
    },
  });
  const [a, b] = expectAlike(both(chain(bonds, events), 4, 0), { method, until: 6 }, 1e-9);
  expect(new Set(a.events.map(({ name }) => name)).size).toBe(2);
  expect(
    gap(
      a.events.map(({ t }) => t),
      b.events.map(({ t }) => t),
    ),
  ).toBeLessThan(1e-9);
  expect(gap(flat(a.events[0].state), flat(b.events[0].state))).toBeLessThan(1e-9);
});

test("a Lagrangian may have masses that depend on the coordinates", () => {
  const write = (n) => ({
    coordinates: [...n.names("q"), "x"],
    velocities: [...n.names("v"), "u"],
    lagrangian: `u^2/2 - x^2 + ${n.sum("i", 1, n.N, (i) => `(${i} + x^2)*${n.at("v", i)}^2/2 + x*${n.at("v", i)}`)} - ${bonds(n)}`,
    forces: n.all("q", (i) => `-${n.at("v", i)}/5`),
    initial: { ...n.all("v", (i) => `1/${i}`), x: 0.5 },
  });
  expect(expectAlike(both(write, 3, 0), {})[0].energyError).toBeLessThan(1e-10);
});

test.each([0, "periodic"])("a lattice has two indices, with the boundary %s", (boundary) => {
  const write = ({ N, at, sum }) => {
    const sites = range(9).map((k) => [1 + Math.floor(k / 3), 1 + (k % 3)]);
    const names = (name) => (N === "N" ? [`${name}[1..N, 1..N]`] : sites.map((site) => at(name, ...site)));
    const term = (i, j) =>
      `${at("p", i, j)}^2/2 + (${at("q", `${i}+1`, j)} - ${at("q", i, j)})^2 - cos(${at("q", i, `${j}-1`)} - ${at("q", j, i)})`;
    return {
      coordinates: names("q"),
      momenta: names("p"),
      hamiltonian: sum("i", 1, N, (i) => sum("j", 1, N, (j) => term(i, j))),
      initial: Object.fromEntries(
        (N === "N" ? [["i", "j"]] : sites).map(([i, j]) => [at("q", i, j), `sin(${i} + ${j}^2)`]),
      ),
    };
  };
  for (const options of [{}, { step: 0.05 }, { method: "verlet", step: 0.05 }])
    expectAlike(both(write, 3, boundary), options);
});

test.each(["dop853", "taylor"])("%s does not step through a contact inside a sum", (method) => {
  const beads = compile({
    coordinates: ["q[1..2]"],
    momenta: ["p[1..2]"],
    hamiltonian:
      "sum(p[i]^2/2, i = 1..2) + sum(1e3*((1 - abs(q[i] - q[j]) + abs(1 - abs(q[i] - q[j])))/2)^3, i = 1..2, j = 1..i-1)",
    initial: { q: [-40, 0], p: [1, 0] },
  });
  expect(gap(simulate(beads, { method, until: 100 }).state.p, [0, 1])).toBeLessThan(1e-8);
});
