import { expect, test } from "vitest";
import { compile, spinningTop } from "../../codegen/index.js";
import { ringPotential, standard } from "../../codegen/models/levitron.js";
import { InputError, simulate } from "../../src/index.js";
import reference from "../data/levitron.json";
import { derivativesAt, gap } from "../systems.js";

const least = { M: 8.2, height: 1.72, floor: 1.5 };
const atTen = reference.states.find(({ t }) => t === 10)["levitron-vector"];

test.each([
  ["its potential", { potential: ringPotential, parameters: standard }],
  ["its potential on the axis", { axisPotential: "z/(1 + z^2)^(3/2) # a ring", expansion: 1, parameters: least }],
  [
    "its field, with definitions",
    {
      definitions: { "ring(x, y, z)": ringPotential, here: "-ring(x, y, z)" },
      field: ["x", "y", "z"].map((axis) => `diff(here, ${axis})`),
      parameters: least,
    },
  ],
  [
    "formulas for its body",
    {
      potential: ringPotential,
      parameters: { I: 0.139, height: 1.72, floor: 1.5 },
      body: { mass: "2 - 1", moment: 8.2, axialInertia: "I", transverseInertia: "I - 0.05 # less" },
    },
  ],
])("the standard top from %s flies the reference path in two Nyström flows", (_, top) => {
  const system = compile(spinningTop(top));
  expect(system.variables).toEqual(Object.keys(atTen));
  expect(gap(simulate(system, { until: 10 }).state, atTen)).toBeLessThan(1e-10);
  expect(system.equations.splitting).toMatchObject({ flows: 2, nystrom: true });
});

test("the expansion of a pole's potential converges to the pole's", () => {
  const fieldOf = (base) =>
    derivativesAt(compile(spinningTop({ ...base, parameters: least })), { initial: { x: 0.2, y: 0.1 } }).field;
  const exact = fieldOf({ potential: "1/hypot(x, y, z)" });
  const errors = [1, 2, 4, 8].map((expansion) => gap(fieldOf({ axisPotential: "1/z", expansion }), exact));
  expect(errors).toEqual(errors.toSorted((a, b) => b - a));
  expect(errors[3]).toBeLessThan(1e-11);
});

test("mass and gravity enter as in free fall", () => {
  const body = { mass: "m", gravity: "g" };
  const system = compile(spinningTop({ potential: "0", parameters: { ...least, m: 3, g: 2 }, body }));
  const { events, state } = simulate(system, { until: 1 });
  expect(events[0].t).toBeCloseTo(Math.sqrt(0.22), 12);
  expect(state.pz).toBeCloseTo(-6 * Math.sqrt(0.22), 12);
});

test.each([7, -7])("drag slows a spin of %d towards 0, and leaves the axis alone", (spin) => {
  const parameters = { ...least, spin, tilt: 0, k: 0.01 };
  const system = compile(spinningTop({ potential: "0", parameters, body: { gravity: 0, drag: "2*k" } }));
  const { Lz, nz } = simulate(system, { until: 5 }).state;
  expect([Lz / 0.139, nz]).toEqual([expect.closeTo(Math.sign(spin) * (7 ** -0.5 + 0.05 / 0.139) ** -2, 11), 1]);
});

test("a base may have a radius a once the body has an inertia of its own", () => {
  const top = {
    axisPotential: "z/(a^2 + z^2)^(3/2)",
    parameters: { ...least, a: 1 },
    body: { transverseInertia: 0.089 },
  };
  expect(gap(simulate(compile(spinningTop(top)), { until: 10 }).state, atTen)).toBeLessThan(1e-10);
});

test.each([
  [{ potential: undefined }, /either potential/],
  [{ axisPotential: "z" }, /either potential/],
  [{ expansion: 2 }, /belongs to axisPotential/],
  [{ potential: undefined, axisPotential: "z", expansion: 1.5 }, /whole number from 1/],
  [{ potential: undefined, axisPotential: "x*z" }, /axisPotential depends on x/],
  [{ potential: "nx*z" }, /potential depends on nx/],
  [{ potential: ["z"] }, /must be a formula/],
  [{ potential: "1/(R + z)" }, /spinningTop: potential: unknown name "R"/],
  [{ potential: "1/(a + z)", parameters: { ...least, a: 1 } }, /"a", which is already the top's transverseInertia/],
  [{ potential: "z + tilt*x" }, /"tilt", which is already the top's starting tilt/],
  [{ parameters: { ...least, radius: 1 } }, /has its own "radius"/],
  [{ parameters: { ...least, Psi: 1 } }, /has its own "Psi"/],
  [{ parameters: { ...least, M: "strong" } }, /parameters.M/],
  [{ parameters: { height: 1, floor: 0 } }, /parameters.M is missing/],
  [{ parameters: undefined }, /parameters.height is missing/],
  [{ body: { mas: 1 } }, /Did you mean "mass"/],
  [{ body: { mass: "z" } }, /body.mass depends on z/],
  [{ body: { mass: null } }, /body.mass must be a formula/],
  [{ body: { drag: "Lz" } }, /body.drag depends on Lz/],
  [{ body: 3 }, /body must be an object/],
  [{ field: ["0", "0", "z"] }, /either potential/],
  [{ potential: undefined, field: ["0", "z"] }, /list of three formulas/],
  [{ potential: undefined, field: [0, "px", 0] }, /field\[1\] depends on px/],
  [{ potential: "r", definitions: { r: "hypot(x, nx)" } }, /potential depends on nx/],
  [{ definitions: { "Psi(s)": "s" } }, /definitions: the top has its own "Psi"/],
  [{ definitions: { spin: "2" } }, /definitions: the top has its own "spin"/],
  [{ potental: "z" }, /Did you mean "potential"/],
])("%j is refused", (change, message) => {
  const build = () => spinningTop({ potential: "1/z", parameters: least, ...change });
  expect(build).toThrow(InputError);
  expect(build).toThrow(message);
});

test("a top over a tabulated field flies as over its formula, and a tabulated axisPotential is refused with that fix", () => {
  const z = Array.from({ length: 2001 }, (_, i) => 1 + i / 1000);
  const tables = { B: { x: z, y: z.map((z) => (2 * z * z - 1) / (1 + z * z) ** 2.5) } };
  const field = ["-x*diff(B(z), z)/2", "-y*diff(B(z), z)/2", "B(z) - (x^2 + y^2)*diff(B(z), z, 2)/4"];
  const flight = (base) => simulate(compile(spinningTop({ field, parameters: least, ...base })), { until: 5 }).state;
  const formula = { definitions: { "B(s)": "(2*s^2 - 1)/(1 + s^2)^2.5" } };
  expect(gap(flight({ tables }), flight(formula))).toBeLessThan(1e-5);
  expect(spinningTop({ field, parameters: least, tables: { B: "axis.csv" } }).tables).toEqual({ B: "axis.csv" });
  expect(() => spinningTop({ axisPotential: "B(z)", parameters: least, tables })).toThrow(field[2]);
});
