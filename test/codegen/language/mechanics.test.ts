import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../../codegen/algebra/evaluate.js";
import { walk } from "../../../codegen/algebra/walk.js";
import { checkDerivatives } from "../../../codegen/derive/check.js";
import { fieldOf, termsOf } from "../../../codegen/derive/field.js";
import { splitIntoFlows } from "../../../codegen/derive/flows.js";
import { readModel } from "../../../codegen/language/read.js";
import { linkedPendulums } from "../../mechanics.js";
import { refusal } from "./helpers.js";

const r = String.raw;
const plane = (lagrangian, more = {}) => ({ coordinates: ["x", "y"], velocities: ["u", "v"], lagrangian, ...more });
const spring = { coordinates: ["x"], momenta: ["p"], hamiltonian: "(p^2 + x^2)/2" };
const near = (values) => values.map((value) => expect.closeTo(value, 11));

function valuesAt(problem, roots, state) {
  const parameters = Object.values(problem.model.parameters ?? {});
  return evaluate(roots, ({ family, index }) => (family === "parameter" ? parameters : state)[index]);
}

/** The inner state at a shown one, which ends with the time. */
const innerAt = (problem, shown) =>
  problem.legendre ? [...valuesAt(problem, problem.legendre.toMomenta, shown), shown.at(-1)] : shown;
const fieldAt = (problem, state) => valuesAt(problem, fieldOf(problem, termsOf(problem)), state);

describe("a Lagrangian", () => {
  test("with a term linear in the velocities has the textbook's H", () => {
    const problem = readModel(plane("m*(u^2 + v^2)/2 + B*x*v - y*t", { parameters: { m: 2, B: 3 } }));
    const [x, y, u, v, t] = [0.3, 0.5, 0.7, 1.1, 2];
    const inner = innerAt(problem, [x, y, u, v, t]);
    expect(inner).toEqual(near([x, y, 2 * u, 2 * v + 3 * x, t]));
    expect(valuesAt(problem, problem.legendre.toVelocities, inner)).toEqual(near([x, y, u, v]));
    expect(valuesAt(problem, [problem.energy, problem.power], inner)).toEqual(near([u * u + v * v + y * t, y]));
    expect(fieldAt(problem, inner)).toEqual(near([u, v, 3 * v, -t, 1]));
    expect(problem).toMatchObject({ canonical: true, forced: false });
  });

  test("that is not quadratic stays in its velocities", () => {
    const problem = readModel({
      coordinates: ["x"],
      velocities: ["v"],
      lagrangian: "-sqrt(1 - v^2) - x^2/2",
      forces: { x: "-v" },
    });
    expect(problem).toMatchObject({ canonical: false, forced: true, hamiltonian: problem.graph.zero });
    expect(problem.legendre).toBeUndefined();
    expect(fieldAt(problem, [2, 0.6, 0])).toEqual(near([0.6, -2.6 * 0.8 ** 3, 1]));
    expect(valuesAt(problem, [problem.energy, problem.power], [2, 0.6, 0])).toEqual(near([1 / 0.8 + 2, -0.36]));
  });

  test("of any regular mass matrix, definite or not, gives its velocities back", () => {
    const names = ["a", "b", "c", "d"];
    const entries = fc.array(fc.constantFrom(0, 0, 0, 1, -1, 2), { minLength: 10, maxLength: 10 });
    const determinant = (m) =>
      m.length === 0
        ? 1
        : m[0].reduce(
            (sum, a, j) => sum + (-1) ** j * a * determinant(m.slice(1).map((row) => row.toSpliced(j, 1))),
            0,
          );
    const property = fc.property(entries, (list) => {
      const mass = names.map((_, i) =>
        names.map((_, j) => list[(Math.max(i, j) * (Math.max(i, j) + 1)) / 2 + Math.min(i, j)]),
      );
      const terms = names.flatMap((a, i) => names.map((b, j) => `${mass[i][j]}*exp(${a}/3)*exp(${b}/3)*${a}'*${b}'/2`));
      const model = { coordinates: names, velocities: names.map((q) => `v${q}`), lagrangian: terms.join(" + ") };
      if (determinant(mass) === 0) return void expect(refusal(model)).toMatch(/singular/);
      const problem = readModel(model);
      const shown = [0.1, 0.2, 0.3, 0.4, 1, -2, 3, 5];
      expect(valuesAt(problem, problem.legendre.toVelocities, innerAt(problem, [...shown, 0]))).toEqual(near(shown));
      checkDerivatives(problem);
    });
    fc.assert(property, { numRuns: 150 });
  });

  test("whose diagonal passes through zero is regular there", () => {
    const problem = readModel(plane("(x - 1)*u^2/2 + u*v + (x - 1)*v^2/20", { initial: { x: 2 } }));
    expect(valuesAt(problem, problem.legendre.toVelocities, [1, 0, 3, 4, 0])).toEqual(near([1, 0, 4, 3]));
  });

  test.each(["m*(u^2 + v^2)/2 - x^2*y", "u^2 + u*v + m*v^2 - cos(x - y)"])(
    "with constant masses splits: %s",
    (text) => {
      const problem = readModel(plane(text, { parameters: { m: 2 } }));
      expect(splitIntoFlows(problem, termsOf(problem))).toMatchObject({ flows: { length: 2 }, nystrom: true });
    },
  );

  test("of linked pendulums grows as the cube of their number", () => {
    const size = (n) => {
      const problem = readModel(linkedPendulums(n));
      return walk(fieldOf(problem, [])).length;
    };
    expect(size(20)).toBeLessThan(8 * size(10));
    expect(size(10)).toBeLessThan(1500);
  });

  test("has its events and rates in velocities", () => {
    const events = { hit: { when: "u < 1", if: "v > 0", set: { x: "2*x", u: "v" } } };
    const problem = readModel(plane("x*u^2/2 + 3*v^2/2", { events, rates: { x: 5, u: 7 }, initial: { x: 1 } }));
    const inner = innerAt(problem, [2, 0, 0.25, 4, 0]);
    const [{ indicator, condition, set }] = problem.events;
    expect(valuesAt(problem, [indicator, condition], inner)).toEqual(near([0.75, 4]));
    expect([...set.keys()].map(({ index }) => index)).toEqual([0, 2]);
    expect(valuesAt(problem, [...set.values()], inner)).toEqual(near([4, 16]));
    expect(valuesAt(problem, [...problem.rates.values()], inner)).toEqual(near([5, 5 * 0.25 + 2 * 7]));
  });
});

describe("dots and primes", () => {
  const model = (text, more) => ({
    coordinates: ["theta", "x1"],
    velocities: ["omega", "v"],
    lagrangian: "(omega^2 + v^2)/2",
    definitions: { X: "2*sin(theta) + t*x1", "f(theta)": "theta", T: "v^2" },
    observables: { o: text },
    ...more,
  });
  const [theta, x1, omega, v, t] = [0.3, 0.5, 0.7, 1.1, 2];
  const rate = 2 * Math.cos(theta) * omega + x1 + t * v;

  test.each([
    ...["theta'", "θ′", "θ’", "θ̇", "θ˙", r`\dot{\theta}`, r`\dot\theta`, r`\dot theta`, r`\[Theta]'`].map((text) => [
      text,
      omega,
    ]),
    ...["x1'", "ẋ₁", "ẋ1", "x₁'", r`\dot{x}_1`, r`\dot{x}_{1}`, r`\dot{x_1}`, r`\dot x_1`].map((text) => [text, v]),
    [r`\frac{1}{2} \dot{\theta}^2 \dot{x}_1 \cos\theta`, (omega ** 2 * v * Math.cos(theta)) / 2],
    ["½ θ̇² ẋ₁ + x1'theta'", (omega ** 2 * v) / 2 + v * omega],
    ["X'^2 + Ẋ", rate ** 2 + rate],
    ["energy", (omega ** 2 + v ** 2) / 2],
  ])("%s", (text, value) => {
    const problem = readModel(model(text));
    expect(valuesAt(problem, [problem.observables[0].value], [theta, x1, omega, v, t])).toEqual(near([value]));
  });

  test("serve in keys, in events and after a heading", () => {
    const events = { e: { when: "X' > 0", set: { "x1'": 0 } } };
    const problem = readModel(model("1", { lagrangian: "L(theta, x1) = θ̇^2/2 + v^2/2", initial: { θ̇: 3 }, events }));
    expect(valuesAt(problem, problem.initial, [])).toEqual([0, 0, 3, 0]);
    expect(valuesAt(problem, [problem.events[0].indicator], [theta, x1, omega, v, t])).toEqual(near([rate]));
  });

  test.each([
    ...["theta''", r`\ddot{\theta}`, "omega'"].map((text) => [text, /accelerations follow from L/]),
    ["theta_dot", /the velocity of theta is omega/],
    ["dtheta/dt", /the velocity of theta is omega/],
    ["z'", /"z" is not declared/],
    ["f'(theta)", /diff\(f\(s\), s\)/],
    ["T'", /definitions.T: .*would need an acceleration/],
    ["diff(X, t)", /observables.o: .*ambiguous.*write x'/],
    ["(2*theta)'", /must follow a name/],
  ])("%s is refused", (text, message) => expect(refusal(model(text))).toMatch(message));

  test("an argument that hides a coordinate has no velocity", () => {
    expect(refusal(model("1", { definitions: { "f(theta)": "theta'" } }))).toMatch(/only a coordinate/);
  });
});

test("forces and rates add to the motion from H, and do work", () => {
  const problem = readModel({ ...spring, hamiltonian: "p^2/2 + t*x^2/2", forces: { x: "-p" }, rates: { x: 3, p: 1 } });
  expect(fieldAt(problem, [2, 5, 7])).toEqual([8, -14 - 5 + 1, 1]);
  expect(valuesAt(problem, [problem.power], [2, 5, 7])).toEqual([2 + 14 * 3 + 5 * (1 - 5)]);
  expect(splitIntoFlows(problem, termsOf(problem))).toBeUndefined();
  checkDerivatives(problem);
});

test("rates need no H", () => {
  const problem = readModel({ variables: ["x", "v", "c"], rates: { x: "v", v: "-c*x" } });
  expect(fieldAt(problem, [2, 3, 4, 0])).toEqual([3, -8, 0, 1]);
  expect(problem).toMatchObject({ energy: undefined, power: problem.graph.zero, forced: true, canonical: false });
});

test("each start comes after those that it reads", () => {
  const problem = readModel(plane("u^2 + v^2", { initial: { x: "v", u: "x + y", v: "y", y: 1 } }));
  expect(problem.startOrder).toEqual([1, 3, 0, 2]);
});

const hit = (more) => ({ ...spring, events: { hit: { when: "x < 0", ...more } } });
test.each([
  [plane("u^2 + v^2", { hamiltonian: "1" }), /both a hamiltonian and a lagrangian/],
  [{ coordinates: ["x"], momenta: ["p"], lagrangian: "p^2" }, /"velocities" in place of "momenta"/],
  [{ coordinates: ["x"], velocities: ["v"], hamiltonian: "v^2" }, /"momenta" in place of "velocities"/],
  [{ coordinates: ["x"], lagrangian: "x'^2" }, /velocities is missing.*\["vx"\]/],
  [{ coordinates: ["x"], velocities: ["v"], forces: { x: "-x" } }, /lagrangian is missing.*Newton/],
  [plane("u^2", { velocities: ["u"] }), /2 names but velocities has 1/],
  [plane("(u + v)^2/2 - x^2"), /singular: "y" has no inertia/],
  [plane("(u*cos(x)/3 + 0.7*v*sin(y))^2"), /singular/],
  [plane("u^2/2 + y*(x - 1)"), /singular: "y".*multiplier/],
  [plane("hypot(u, v)*(1 + x^2)", { initial: { u: 1, v: 2 } }), /singular/],
  [plane("u^2 + m*v^2", { parameters: { m: 0 } }), /singular.*above 0/],
  [plane("u^2 + v^2 - energy"), /defined in terms of itself/],
  [{ ...spring, forces: { z: "1" } }, /forces: unknown coordinate "z". Choose from: x\./],
  [{ ...spring, forces: { p: "1" } }, /under its coordinate.*Write "x"/],
  [{ ...spring, forces: { x: "-x'" } }, /H takes momenta/],
  [{ ...spring, rates: { xx: "1" } }, /rates: unknown variable "xx". Did you mean "x"/],
  [{ variables: ["x"], forces: { x: "1" } }, /Give them as "rates"/],
  [{ variables: ["x"] }, /rates is missing/],
  [{ variables: ["x"], rates: {} }, /rates is empty/],
  [{ variables: ["x"], rates: { x: "-x" }, hamiltonian: "x^2" }, /brackets is missing.*observables/],
  [{ variables: ["x"], rates: { x: "energy" } }, /has no energy/],
  [{ variables: ["x"], rates: { x: "x'" } }, /name each derivative as a variable/],
  [{ ...spring, hamiltonian: "dot(x, x)" }, /write the components out/],
  [{ ...spring, damping: 0.1 }, /unknown key "damping". Give it under "forces"/],
  [{ ...spring, constraints: ["x = 1"] }, /Constraints are not supported. Choose coordinates/],
  [hit({ action: { p: 0 } }), /under "set"/],
  [hit({ set: { m: 0 } }), /events.hit.set: unknown variable "m"/],
  [hit({ set: { t: 0 } }), /unknown variable "t"/],
  [hit({ set: JSON.parse('{ "__proto__": 1 }') }), /reserved/],
  [hit({ if: "p = 0" }), /events.hit.if: an inequality is needed/],
  ...[0, -1, 1.5, "3"].map((stop) => [hit({ stop }), /stop must be true, false or a whole number from 1/]),
])("refuses a faulty model (%#)", (model, message) => expect(refusal(model)).toMatch(message));
