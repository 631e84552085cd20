import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import top from "../../../generated/levitron-vector/index.js";
import { sensitivity } from "../../../src/analysis/index.js";
import { InputError, simulate } from "../../../src/index.js";
import { line, plane, spinning } from "../../systems.js";
import { expectClose } from "./stability/helpers.js";

/** Fourth-order differences of plain runs, which share no code with the tangents. */
function differences(system, options, name, at, h = 1e-4) {
  const kind = system.variables.includes(name.split("[")[0]) ? "initial" : "parameters";
  const end = (k) => simulate(system, { ...options, [kind]: { ...options[kind], [name]: at + k * h } }).state;
  const [a, b, c, d] = [-2, -1, 1, 2].map((k) => flat(end(k)));
  return a.map((_, i) => (a[i] - 8 * b[i] + 8 * c[i] - d[i]) / (12 * h));
}

const flat = (state) => Object.values(state).flat();

function expectDifferences(system, options, values, within = 1e-8) {
  const { derivatives, state } = sensitivity(system, { ...options, by: Object.keys(values) });
  expectClose(flat(state), flat(simulate(system, options).state), 1e-10);
  for (const [name, at] of Object.entries(values)) {
    const column = Object.values(derivatives).map((row) => row[name]);
    expectClose(column, differences(system, options, name, at), within);
  }
}

describe("every method gives the derivative of its own steps", () => {
  const driven = plane(
    "(px^2 + py^2)/2 - k*cos(x) + y^2*(1 + x*sin(t))/2",
    { x: "k/2", y: 0.4 },
    { parameters: { k: 1.5 } },
  );

  test.each(["euler", "rk4", "verlet", "lie-verlet", "midpoint", "gauss", "mpe", "split"])("%s", (method) => {
    expectDifferences(driven, { until: 3, method, step: 0.4 }, { k: 1.5, y: 0.4, px: 0 });
  });

  test.each(["taylor", "dop853"])("%s, also backwards", (method) => {
    for (const until of [3, -3]) expectDifferences(driven, { until, method, tolerance: 1e-14 }, { k: 1.5, y: 0.4 });
  });

  test.each([0.3, 6])("split with rotations, in steps of %d", (step) => {
    const body = spinning("Lx^2/2 + Ly^2/(2*I) + Lz^2/6", { Lx: 1, Ly: 0.5, Lz: 0.2 }, { parameters: { I: 2 } });
    expectDifferences(body, { until: 6, step, order: 2 }, { I: 2, Lx: 1, Lz: 0.2 });
  });
});

test("the matrix of a Hamiltonian run is symplectic", () => {
  const parameters = { a: 0, b: 0, c: 0 };
  const system = plane(
    "(px^2 + py^2)/2 + a*cos(x - y + t) + (x^2 + y^2)/2 + b*x^2*y^2 + c*sin(x)*y",
    {},
    { parameters },
  );
  const value = fc.integer({ min: 0, max: 100 }).map((x) => x / 100);
  const how = fc.constantFrom({}, { step: 0.3 }, { step: 0.3, method: "verlet" }, { step: 0.2, method: "gauss" });
  fc.assert(
    fc.property(
      fc.record({ a: value, b: value, c: value }),
      fc.record({ x: value, py: value }),
      how,
      (parameters, initial, how) => {
        const { derivatives: d } = sensitivity(system, { until: 4, parameters, initial, ...how });
        const form = (u, v) => d.x[u] * d.px[v] - d.px[u] * d.x[v] + d.y[u] * d.py[v] - d.py[u] * d.y[v];
        const pairs = ["x px", "y py", "x y", "x py", "y px", "px py"].map((pair) => form(...pair.split(" ")));
        expectClose(pairs, [1, 1, 0, 0, 0, 0], 1e-9);
      },
    ),
    { numRuns: 40 },
  );
});

test("a start follows those that it is computed from, unless it is given", () => {
  const system = line("p^2/2", { q: "2*a", p: "q^2" }, { parameters: { a: 1.5 } });
  const by = ["a", "q", "p"];
  const rowOf = (initial) => Object.values(sensitivity(system, { until: 1, by, initial }).derivatives.q);
  expectClose(rowOf({}), [14, 7, 1], 1e-14);
  expectClose(rowOf({ p: 1 }), [2, 1, 1], 1e-14);
  expectClose(rowOf({ q: 1 }), [0, 3, 1], 1e-14);
});

test("a tangent is accurate where the run itself is at rest", () => {
  const { derivatives } = sensitivity(line("p^2/2 - cos(q)"), { until: 100 });
  expectClose(Object.values(derivatives.q), [Math.cos(100), Math.sin(100)], 1e-10);
});

test("they pass through tables and special functions", () => {
  const system = line(
    "p^2/2 + k*V(q) + besselj(1, k*q) + erf(q) + ellipk(k/3)*gammap(2, 1 + q^2) + (1 - cos(k*q))/q^2",
    { q: 0.5 },
    { parameters: { k: 1.2 }, tables: { V: { x: [-3, -1, 0, 1, 3], y: [9, 1.5, 0, 1, 8] } } },
  );
  expectDifferences(system, { until: 3, tolerance: 1e-14 }, { k: 1.2, q: 0.5 });
});

test("a Lagrangian model's derivatives are in its velocities", () => {
  const bead = compile({
    coordinates: ["x"],
    velocities: ["v"],
    parameters: { m: 2, e: 0.7 },
    lagrangian: "m*(1 + x^2)*v^2/2 - x^2 + v*sin(t)",
    forces: { x: "-v/10" },
    initial: { x: 1, v: 0.3 },
    events: { wall: { when: "x < -0.2", set: { v: "-e*v" } } },
  });
  expectDifferences(bead, { until: 4, tolerance: 1e-14 }, { m: 2, e: 0.7, x: 1, v: 0.3 });
});

describe.each([{ tolerance: 1e-14 }, { method: "dop853", tolerance: 1e-14 }, { step: 0.01 }])("with %j", (how) => {
  const parameters = { g: 2, e: 0.8, A: 0.1 };
  const falling = (events) => line("p^2/2 + g*q", { q: 1 }, { parameters, events });

  test("they pass through impacts on a moving table", () => {
    const ball = falling({ table: { when: "q < A*sin(2*t)", set: { p: "-e*p + 2*(1 + e)*A*cos(2*t)" } } });
    expectDifferences(ball, { until: 3.5, ...how }, { ...parameters, q: 1 }, 1e-7);
  });

  test("they pass through a kick at a time that is a parameter", () => {
    expectDifferences(falling({ kick: { when: "t > e", set: { p: "p + q^2" } } }), { until: 2, ...how }, parameters);
  });

  test("at a stop they are those of the state there", () => {
    const { t, derivatives, warnings } = sensitivity(falling({ floor: { when: "q < 0", stop: true } }), {
      until: 5,
      by: ["q", "g"],
      ...how,
    });
    // p = −√(2·g·q)
    expectClose([t, derivatives.q.q, derivatives.q.g, derivatives.p.q, derivatives.p.g], [1, 0, 0, -1, -0.5], 1e-11);
    expect(warnings).toEqual([expect.stringMatching(/floor stops the run/)]);
    const second = falling({ floor: { when: "q < 0", set: { p: "-e*p" }, stop: 2 } });
    expectDifferences(second, { until: 5, ...how }, { ...parameters, q: 1 });
  });
});

test.each([
  ["a kink of H", line("p^2/2 + k*abs(q - 0.1)", { q: 1 }, { parameters: { k: 1.3 } })],
  ["dry friction", line("(p^2 + q^2)/2", { q: 1, p: 0.2 }, { parameters: { k: 1.3 }, forces: { q: "-k*sign(p)/20" } })],
  ["a square wave", line("p^2/2 + q^2/2 + if(mod(t, k) < k/2, q, -q)", { q: 1 }, { parameters: { k: 1.3 } })],
  ["a staircase", line("p^2/2", { q: 1, p: 2 }, { parameters: { k: 1.3 }, forces: { q: "-floor(k*q)" } })],
])("they pass through the jump in the force of %s", (_, system) => {
  expectDifferences(system, { from: 0.1, until: 5, tolerance: 1e-14 }, { k: 1.3, q: 1 }, 1e-7);
});

test.each([{}, { tolerance: 1e-10 }, { method: "dop853" }])("they see the stair at 0 with %j", (how) => {
  const system = line("p^2/2", { q: 1, p: 2 }, { parameters: { k: 1.3 }, forces: { q: "-floor(k*q)" } });
  expectDifferences(system, { from: 0.1, until: 5, ...how }, { k: 1.3, q: 1 }, 1e-4);
});

describe("over arrays", () => {
  const chain = compile({
    coordinates: ["q[1..N]", "X"],
    velocities: ["v[1..N]", "V"],
    parameters: { N: 5, "m[1..N]": 1, k: 2, e: 0.8 },
    boundaries: { q: 0 },
    lagrangian:
      "sum(m[i]*v[i]^2/2, i = 1..N) + V^2/2 - k*sum(cosh(q[i+1] - q[i]) + max(0, q[i])^3, i = 0..N) - (X - sum(q[i], i = 1..N))^2/2",
    initial: { "q[i]": "k*sin(i)/4", X: "q[2]" },
    events: { wall: { when: "q[1] < -0.1", set: { "v[1]": "-e*v[1]" } } },
  });
  const spins = compile({
    variables: ["Sx[1..N]", "Sy[1..N]", "Sz[1..N]"],
    brackets: { "Sx[i], Sy[i]": "Sz[i]", "Sy[i], Sz[i]": "Sx[i]", "Sz[i], Sx[i]": "Sy[i]" },
    parameters: { N: 3, k: 2 },
    boundaries: { Sz: "periodic" },
    hamiltonian: "sum(k*Sz[i]*Sz[i+1] + Sx[i]*cos(t), i = 1..N)",
    initial: { "Sx[i]": "cos(i)", "Sz[i]": "sin(i)" },
  });

  test.each([{ tolerance: 1e-14 }, { method: "taylor" }, { step: 0.01 }, { step: 0.001, method: "verlet" }])(
    "with %j",
    (how) => {
      const options = { until: 4, parameters: { N: 3 }, ...how };
      expect(simulate(chain, options).events).not.toEqual([]);
      // At an impact, the derivatives have the error of the method.
      const within = how.method === "verlet" ? 1e-4 : 1e-6;
      expectDifferences(chain, options, { k: 2, e: 0.8, "m[2]": 1, "q[2]": Math.sin(2) / 2, "v[3]": 0 }, within);
    },
  );

  test("split turns spins", () => {
    expectDifferences(spins, { until: 3, step: 0.5, order: 2 }, { k: 2, "Sy[2]": 0 });
  });

  test("an array stands for its entries, and a size cannot vary", () => {
    const { derivatives, state } = sensitivity(chain, { until: 0, parameters: { N: 2 }, by: ["q", "m[ 1 ]"] });
    expect(derivatives.X).toEqual({ "q[1]": 0, "q[2]": 1, "m[1]": 0 });
    expect(state.v).toEqual([0, 0]);
    expect(() => sensitivity(chain, { until: 1, by: ["N"] })).toThrow(/cannot vary/);
  });

  test("a force that jumps at each entry is refused", () => {
    const rough = compile({ ...chain.model, forces: { "q[i]": "-sign(v[i])" } });
    expect(() => sensitivity(rough, { until: 1 })).toThrow(/jumps with sign.*Round the jump off/);
  });
});

test("chaos that leaves no digit is warned of", () => {
  const system = plane("(px^2 + py^2)/2 + x^2*y^2/2 + (x^4 + y^4)/100", { x: 1, y: 2, px: 1 });
  expect(sensitivity(system, { until: 5, by: ["x"] }).warnings).toEqual([]);
  expect(sensitivity(system, { until: 200, by: ["x"] }).warnings).toEqual([expect.stringMatching(/no correct digit/)]);
  expect(() => sensitivity(line("(p^2 - q^2)/2"), { until: 1000 })).toThrow(/derivatives of model overflow/);
});

test.each([
  [top.model, { until: 1 }, /takes a system/],
  [line("p^2/2", { p: "sqrt(q)" }), { until: 1 }, /no derivative here/],
  [top, {}, /until is missing/],
  [top, { until: 1, by: "x" }, /list of names/],
  [top, { until: 1, by: [] }, /by is empty/],
  [top, { until: 1, by: ["spinn"] }, /Did you mean "spin"/],
  [top, { until: 1, initial: { "d(x)": 1 } }, /d\(x\)/],
  [top, { until: 1, method: "verlet", step: 0.1 }, /verlet/],
])("wrong input %# is refused", (system, options, message) => {
  expect(() => sensitivity(system, options)).toThrow(InputError);
  expect(() => sensitivity(system, options)).toThrow(message);
});
