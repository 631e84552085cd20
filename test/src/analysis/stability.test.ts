import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import kepler from "../../../generated/kepler/index.js";
import levitron from "../../../generated/levitron/index.js";
import top from "../../../generated/levitron-vector/index.js";
import penning from "../../../generated/penning-trap/index.js";
import { stability } from "../../../src/analysis/index.js";
import { analyseStability } from "../../../src/analysis/stability.js";
import { InputError } from "../../../src/errors.js";
import * as systems from "../../systems.js";
import { expectClose } from "./stability/helpers.js";

const line = (potential, parameters = {}, initial = {}) =>
  systems.line(`p^2/2 + ${potential}`, initial, { parameters });
const plane = (hamiltonian, parameters = {}) => systems.plane(hamiltonian, {}, { parameters });
const rigidBody = compile({
  variables: ["Lx", "Ly", "Lz"],
  brackets: { "Lx, Ly": "-Lz", "Ly, Lz": "-Lx", "Lz, Lx": "-Ly" },
  parameters: { Ix: 1, Iy: 2, Iz: 3 },
  hamiltonian: "Lx^2/(2*Ix) + Ly^2/(2*Iy) + Lz^2/(2*Iz)",
});

describe("the equilibrium", () => {
  const pendulum = line("-4*cos(q)");

  test("of a pendulum is the nearest one, stable or not", () => {
    const starts = [fc.double({ min: -20, max: 20, noNaN: true }), fc.constantFrom(0, 0.3, -2, 50)];
    fc.assert(
      fc.property(...starts, (q, p) => {
        const turns = Math.round(q / Math.PI);
        fc.pre(Math.abs(q / Math.PI - turns) < 0.499);
        const { equilibrium, stable, frequencies, growthRates } = stability(pendulum, { initial: { q, p } });
        expectClose([equilibrium.q, equilibrium.p], [turns * Math.PI, 0], 1e-13);
        expect(stable).toBe(turns % 2 === 0);
        expectClose(stable ? frequencies : growthRates, [2], 1e-13);
        expect(stable ? growthRates : frequencies).toEqual([]);
      }),
      { numRuns: 300 },
    );
  });

  test("is found from a point of inflection", () => {
    expectClose([Math.sin(stability(pendulum, { initial: { q: Math.PI / 2 } }).equilibrium.q)], [0], 1e-14);
    expectClose([stability(line("q^4/4 + 8*q")).equilibrium.q], [-2], 1e-14);
  });

  test("is the nearer one where Newton's path leads to another", () => {
    expectClose([stability(line("(q^2 - 1)^2"), { initial: { q: 0.55 } }).equilibrium.q], [1], 1e-14);
  });

  test.each([0, 100])("is found from the outer slope of a well at %d", (centre) => {
    const well = plane(`(px^2 + py^2)/2 - 2*exp(-(x - ${centre})^2 - y^2)`);
    for (const x of [1, 1.5, 3]) {
      const { equilibrium, frequencies } = stability(well, { initial: { x: centre + x, py: 0.5 } });
      expectClose(Object.values(equilibrium), [centre, 0, 0, 0], 1e-13);
      expectClose(frequencies, [2, 2], 1e-12);
    }
  });

  // Circular orbits about a black hole lie at r = L²(1 ± √(1 − 12/L²))/2, and merge at L² = 12.
  const blackHole = line("-1/q + L^2/(2*q^2) - L^2/q^3", { L: 3.5 });

  test.each([6.5, 12, 1000])("is the nearer of two that are about to merge, from %d", (q) => {
    expectClose([stability(blackHole, { initial: { q, p: 0.1 } }).equilibrium.q], [7], 1e-12);
    const { windows } = stability(blackHole, { initial: { q: q + 10 }, vary: { L: [3, 4] } });
    expectClose(windows.flat(), [Math.sqrt(12), 4], 1e-10);
  });

  test("is the nearest root of any polynomial force", () => {
    const roots = fc.uniqueArray(fc.integer({ min: -60, max: 60 }), { minLength: 2, maxLength: 5 });
    fc.assert(
      fc.property(roots, fc.integer({ min: -80, max: 80 }), (roots, whole) => {
        const q = whole + 0.3;
        const force = roots.reduce((c, root) => [...c, 0].map((x, k) => x - root * (c[k - 1] ?? 0)), [1]).reverse();
        const potential = force.map((c, k) => `(${c})*q^${k + 1}/${k + 1}`).join(" + ");
        const [nearest] = roots.toSorted((a, b) => Math.abs(a - q) - Math.abs(b - q));
        expectClose([stability(line(potential), { initial: { q } }).equilibrium.q], [nearest], 1e-7);
      }),
      { numRuns: 60 },
    );
  });

  test("is the other well once the start's own has been tipped out", () => {
    expectClose([stability(line("q^4/4 - q^2/2 + 6*q"), { initial: { q: 1 } }).equilibrium.q], [-2], 1e-14);
  });

  test("of a rigid body is the nearest axis, with the start's angular momentum", () => {
    const component = fc.integer({ min: -100, max: 100 }).map((x) => x / 100);
    fc.assert(
      fc.property(component, component, component, (Lx, Ly, Lz) => {
        const sizes = [Lx, Ly, Lz].map(Math.abs);
        fc.pre(new Set(sizes).size === 3);
        const [L, axis] = [Math.hypot(Lx, Ly, Lz), sizes.indexOf(Math.max(...sizes))];
        const found = stability(rigidBody, { initial: { Lx, Ly, Lz } });
        const expected = [Lx, Ly, Lz].map((x, i) => (i === axis ? Math.sign(x) * L : 0));
        expectClose(Object.values(found.equilibrium), expected, 1e-14);
        expect(found.stable).toBe(axis !== 1);
        const rate = L * Math.sqrt([1 / 3, 1 / 12, 1 / 9][axis]);
        expectClose([...found.frequencies, ...found.growthRates], [rate], 1e-13);
      }),
    );
    expect(stability(rigidBody)).toMatchObject({ equilibrium: { Lx: 0, Ly: 0, Lz: 0 }, stable: true, frequencies: [] });
  });

  test("on a sphere is found where H is flat in the first coordinates, or along a whole circle", () => {
    const inField = stability(systems.spinning("-2*Lz", { Lx: 1, Lz: 0.1 }));
    expectClose([...Object.values(inField.equilibrium), ...inField.frequencies], [0, 0, Math.hypot(1, 0.1), 2], 1e-14);
    const { equilibrium, ...modes } = stability(
      systems.spinning("Lx^2/2 + Ly^2/2 + Lz^2", { Lx: 1, Ly: 0.5, Lz: 0.1 }),
    );
    expectClose([Math.hypot(equilibrium.Lx, equilibrium.Ly), equilibrium.Lz], [Math.hypot(1, 0.5, 0.1), 0], 1e-14);
    expect(modes).toMatchObject({ frequencies: [], growthRates: [] });
  });

  test("is found under brackets that are not linear", () => {
    const hamiltonian = "u - log(u) + v - 2*log(v)";
    const volterra = compile({ variables: ["u", "v"], brackets: { "u, v": "u*v" }, hamiltonian });
    const { equilibrium, frequencies } = stability(volterra, { initial: { u: 5, v: 0.1 } });
    expectClose([equilibrium.u, equilibrium.v, ...frequencies], [1, 2, Math.SQRT2], 1e-13);
  });

  test.each([0, 1e-9, 0.02, 0.3, 0.7, 1, 1.3])("of the top keeps the Casimirs of a start tilted by %d", (tilt) => {
    for (const spin of [0, 7, -30]) {
      const { equilibrium } = stability(top, { parameters: { tilt, spin } });
      const upright = [0, 0, 1.7211412270384892, 0, 0, 1, 0, 0, 0, 0, 0, 0.139 * spin];
      expectClose(Object.values(equilibrium), upright, 1e-13);
    }
  });

  test("of the top is found from a start that has no symmetry", () => {
    const initial = { x: 0.01, y: -0.02, z: 1.75, ny: 0.03, px: 0.01, py: 0.02, pz: -0.01, Ly: 0.01 };
    const { equilibrium, stable } = stability(top, { initial });
    expectClose([equilibrium.x, equilibrium.y, equilibrium.nz], [0, 0, Math.hypot(1, 0.03)], 1e-14);
    expect(stable).toBe(true);
  });

  test.each([
    ["free fall", line("9.8*q"), {}],
    ["free fall along a diagonal", plane("(px^2 + py^2)/2 + x + y + (x - y)^2"), { initial: { x: 0.3 } }],
    ["Kepler's problem", plane("(px^2 + py^2)/2 - 1/hypot(x, y)"), { initial: { x: 1, py: 1 } }],
    ["the built-in orbit", kepler, {}],
    ["a pole away from the origin", line("-1/abs(q - 0.7)"), { initial: { q: 1.1 } }],
    ["an exponential wall", line("exp(-q)"), { initial: { q: 1, p: 1 } }],
    ...[1, 5, 8, 8.18, 8.18795739].map((M) => [`the top at M = ${M}`, top, { parameters: { M } }]),
  ])("does not exist for %s", (_, system, options) => {
    const none = { equilibrium: null, stable: false, verdict: "none", frequencies: [], growthRates: [], windows: [] };
    expect(stability(system, options)).toMatchObject(none);
  });

  test("of the Euler chart is its pole, and the model's advice is quoted", () => {
    for (const parameters of [{}, { tilt: 0 }, { tilt: 0.1 }, { tilt: 0.3 }, { spin: 4 }, { M: 8.3 }, { M: 8 }]) {
      expect(() => stability(levitron, { parameters })).toThrow(/levitron-vector/);
    }
    expect(stability(levitron, { parameters: { M: 1 } }).warnings.join()).toMatch(/levitron-vector/);
  });

  test("keeps a coordinate that is tiny but no rounding error", () => {
    const { equilibrium } = stability(plane("(px^2 + py^2)/2 + (x - 1)^2 + (y - 1e-13)^2"));
    expectClose([equilibrium.y / 1e-13], [1], 1e-12);
  });

  test("of Lagrange is stable up to Routh's mass ratio", () => {
    const gravity = "(1 - mu)/hypot(x + mu, y) + mu/hypot(x - 1 + mu, y)";
    const threeBodies = plane(`(px^2 + py^2)/2 + y*px - x*py - (${gravity})`, { mu: 0.01 });
    const initial = { x: 0.48, y: 0.86, px: -0.86, py: 0.48 };
    const { equilibrium, windows } = stability(threeBodies, { initial, vary: { mu: [0.001, 0.1] } });
    expectClose([equilibrium.x, equilibrium.y], [0.49, Math.sqrt(3) / 2], 1e-12);
    expectClose(windows.flat(), [0.001, (1 - Math.sqrt(23 / 27)) / 2], 1e-10);
  });
});

describe("zero modes", () => {
  test("of a free particle leave nothing", () => {
    const { result, zeroModes } = analyseStability(line("0"), { initial: { q: 3, p: 1 } });
    expect(result).toMatchObject({ equilibrium: { q: 3, p: 0 }, stable: true, frequencies: [], growthRates: [] });
    expect(zeroModes).toBe(1);
    expect(result.warnings).toEqual([expect.stringMatching(/p cannot change/), expect.stringMatching(/undecided/)]);
  });

  test("of a ring of equilibria are left out at any angle", () => {
    for (const shape of [
      "(x^2 + y^2 - 2)^2/4",
      "2*(hypot(x, y) - sqrt(2))^2",
      "x^4/4 + y^4/4 + x^2*y^2/2 - x^2 - y^2",
    ]) {
      const hat = plane(`(px^2 + py^2)/2 + ${shape}`);
      for (let angle = 0; angle < 6; angle += 0.1) {
        const [x, y] = [Math.cos(angle), Math.sin(angle)];
        const found = stability(hat, { initial: { x: 1.3 * x, y: 1.3 * y } });
        // Along the ring the distance is stationary, which fixes the nearest point to some √ε only.
        expectClose([found.equilibrium.x, found.equilibrium.y], [Math.SQRT2 * x, Math.SQRT2 * y], 1e-6);
        expectClose([Math.hypot(found.equilibrium.x, found.equilibrium.y)], [Math.SQRT2], 1e-14);
        expectClose(found.frequencies, [2], 1e-12);
        expect(found.growthRates).toEqual([]);
      }
    }
  });

  test("of a free molecule are its three translations and three rotations", () => {
    const coordinates = [1, 2, 3].flatMap((i) => ["x", "y", "z"].map((axis) => axis + i));
    const spring = (i, j) => `(hypot(x${i} - x${j}, y${i} - y${j}, z${i} - z${j}) - 1)^2/2`;
    const triangle = compile({
      coordinates,
      momenta: coordinates.map((q) => `p${q}`),
      hamiltonian: [...coordinates.map((q) => `p${q}^2/2`), spring(1, 2), spring(2, 3), spring(3, 1)].join(" + "),
    });
    for (const initial of [
      { x2: 1.1, x3: 0.4, y3: 0.8 },
      { x1: 0.1, z1: 0.2, x2: 1.1, y2: 0.1, x3: 0.4, y3: 0.8, z3: 0.3 },
    ]) {
      const { result, zeroModes } = analyseStability(triangle, { initial });
      expectClose(result.frequencies, [1.5, 1.5, 3].map(Math.sqrt), 1e-12);
      expect([result.stable, zeroModes]).toEqual([true, 6]);
    }
  });

  test("of a well that is flatter than a parabola are left out", () => {
    for (const centre of [0, 1]) {
      const found = stability(line(`(q - ${centre})^4`), { initial: { q: 3, p: 1 } });
      expectClose([found.equilibrium.q], [centre], 1e-12);
      expect(found.frequencies).toEqual([]);
    }
  });

  test.each([
    ["q^4 - 4*q^3 + 6*q^2 - 4*q", 1.7],
    ["-q^4 + 4*q^3 - 6*q^2 + 4*q", 0.2],
    ["q^3/3 - 0.7*q^2 + 0.49*q", 1.1],
    ["q^6 - 6*q^5 + 15*q^4 - 20*q^3 + 15*q^2 - 6*q", 3],
    ["1 - cos(q) - q^2/2", 0.3],
    ["cosh(q - 2) + cos(q - 2)", 2.4],
    ["exp(q) - q - q^2/2 - q^3/6", -0.4],
    ["(a + b - c)*q^2", 0],
    ["(sin(q)^2 + cos(q)^2)*exp(a*q)*exp(-q/10)", 0.77],
  ])("of %s are not mistaken for slow modes, although its terms cancel", (potential, q) => {
    const found = stability(line(potential, { a: 0.1, b: 0.2, c: 0.3 }, { q }));
    expect(found).toMatchObject({ verdict: "undecided", frequencies: [], growthRates: [] });
  });

  test("leave a flat hilltop undecided, at a point and over a window", () => {
    const { warnings } = stability(line("-k*q^4", { k: 1 }), { vary: { k: [1, 2] } });
    expect(warnings).toEqual(
      [/given values.* undecided/, /k from 1 to 2.* undecided/].map((text) => expect.stringMatching(text)),
    );
  });

  test("do not swallow slow modes", () => {
    const apart = plane("(px^2 + py^2 + x^2 + k*y^2)/2", { k: 1e-22 });
    expectClose(stability(apart).frequencies.map(Math.log10), [-11, 0], 1e-4);
    expectClose(stability(apart, { parameters: { k: -1e-22 } }).growthRates.map(Math.log10), [-11], 1e-4);
    const joined = plane("(px^2 + py^2 + (x - y)^2/2 + k*(x^2 + y^2))/2", { k: 1e-12 });
    expectClose(stability(joined).frequencies.map(Math.log10), [-6, 0], 1e-3);
  });

  test("and Jordan blocks on the imaginary axis give no growth", () => {
    const turning = plane("(px^2 + py^2)/2 + w*(y*px - x*py)", { w: 1 });
    for (const w of [1, 0.3, 7e5]) expect(stability(turning, { parameters: { w } }).growthRates).toEqual([]);
  });
});

test("units do not matter", () => {
  // A pendulum coupled to a spring, with x, y, the action and the time each in a unit of its own.
  const cart = plane("((px*X/A)^2/2 + (py*Y/A)^2/2 + (x/X)^2/2 - cos(y/Y) + sin(y/Y)*x/X/2)*A/T", {
    X: 1,
    Y: 1,
    A: 1,
    T: 1,
  });
  const unit = fc.integer({ min: -35, max: 35 }).map((power) => 10 ** power);
  fc.assert(
    fc.property(unit, unit, unit, unit, (X, Y, A, T) => {
      const initial = { x: 0.2 * X, y: 6 * Y, px: (0.1 * A) / X };
      const { equilibrium, frequencies } = stability(cart, { parameters: { X, Y, A, T }, initial });
      expectClose([equilibrium.x / X, equilibrium.y / Y], [0, 2 * Math.PI], 1e-13);
      expectClose(
        frequencies.map((w) => w * T),
        [0.5, 1.5].map(Math.sqrt),
        1e-13,
      );
    }),
  );
});

describe("windows", () => {
  // From the quartic of the top's lateral modes, at 40 digits.
  test.each([
    [8.2, [1, 12], [4.8459884402, 8.9996280588]],
    [8.3, [1, 12], [4.7606636637, 9.4457525465]],
    [8.2, [12, 5], [5, 8.9996280588]],
    [8.2, [-1e4, 1.1e4], [-8.9996280588, -4.8459884402, 4.8459884402, 8.9996280588]],
  ])("of the top's spin at M = %d in %j", (M, spin, edges) => {
    expectClose(stability(top, { parameters: { M, spin: 1 }, vary: { spin } }).windows.flat(), edges, 1e-10);
  });

  test("end at a fold, and are found between it and an instability however narrow", () => {
    const { windows } = stability(top, { parameters: { M: 1 }, vary: { M: [1, 100] } });
    expect(windows).toHaveLength(1);
    expectClose([windows[0][0]], [8.1879573919], 1e-10);
  });

  test("end where a frequency passes zero, beside a zero mode", () => {
    const system = plane("(px^2 + py^2)/2 + (k - 1/3)*(2 - k)*(x - y)^2", { k: 1 });
    expectClose(stability(system, { vary: { k: [-5, 5] } }).windows.flat(), [1 / 3, 2], 1e-11);
  });

  test("are found between two samples of the grid", () => {
    const narrow = line("(1e-10 - (k - 0.3217)^2)*q^2", { k: 0 });
    expectClose(stability(narrow, { vary: { k: [0, 1] } }).windows.flat(), [0.32169, 0.32171], 1e-11);
  });

  test("are found where a growth rate dies as a square root just past a sample", () => {
    const notch = line("(1e-4 - abs(k - 0.3217))*q^2", { k: 0 });
    expectClose(stability(notch, { vary: { k: [0, 1] } }).windows.flat(), [0.3216, 0.3218], 1e-11);
  });

  test("come with no warning if they end where a trap is switched off", () => {
    const { windows, warnings } = stability(penning, { vary: { voltage: [-1, 1] } });
    expectClose(windows.flat(), [0, 0.5], 1e-10);
    expect(warnings).toEqual([]);
  });

  test("are broken where modes of opposite energy resonate", () => {
    // (ω² − 1)(ω² − w²) + w·c² = 0 has complex roots where (w² − 1)² < 4·w·c².
    const c = 1e-4;
    const system = plane(`(px^2 + x^2)/2 - w*(py^2 + y^2)/2 + ${c}*x*y`, { w: 3 });
    const { windows } = stability(system, { vary: { w: [0.3, 3] } });
    expect(windows).toHaveLength(2);
    for (const w of [windows[0][1], windows[1][0]]) expectClose([Math.abs(w * w - 1)], [2 * c * Math.sqrt(w)], 1e-9);
  });

  test("may be those of a starting value, and pass over values at which H is not defined", () => {
    const { windows } = stability(rigidBody, { initial: { Ly: 1 }, vary: { Lx: [0.1, 3] } });
    expectClose(windows.flat(), [1, 3], 1e-10);
    expectClose(stability(line("sqrt(k)*q^2", { k: 1 }), { vary: { k: [-1, 1] } }).windows.flat(), [0, 1], 1e-12);
  });

  test("come with a warning if they end only because another equilibrium is nearer", () => {
    const pendulum = line("-cos(q - shift)", { shift: 0 }, { q: 1 });
    const { windows, warnings } = stability(pendulum, { vary: { shift: [0, 3] } });
    expectClose(windows.flat(), [0, 1 + Math.PI / 2], 1e-6);
    expect(warnings).toEqual([expect.stringMatching(/shift = 2\.57.* another equilibrium/)]);
    expect(stability(top, { vary: { spin: [4, 5] } }).warnings).toEqual([]);
  });

  test("leave out a single value that is stable only because its modes vanish", () => {
    expect(stability(line("-k^2*q^2", { k: 1 }), { vary: { k: [-1, 1] } }).windows).toEqual([]);
  });
});

test.each([
  [line("q*cos(t)"), {}, /depends on the time/],
  [top.model, {}, /takes a system/],
  [top, null, /must be an object/],
  [top, { very: {} }, /Did you mean "vary"/],
  [top, { parameters: { spinn: 1 } }, /Did you mean "spin"/],
  [top, { parameters: 3 }, /parameters must be/],
  [top, { parameters: { a: 0 } }, /cannot start here/],
  [top, { vary: "spin" }, /vary must be like/],
  [top, { vary: { spinn: [1, 2] } }, /Did you mean "spin"/],
  [top, { vary: { spin: [1, 2], M: [8, 9] } }, /one name at a time/],
  [top, { vary: { spin: [1, NaN] } }, /two finite numbers/],
  [top, { vary: { spin: { from: 1, to: 2 } } }, /two finite numbers/],
  [top, { vary: { spin: [2, 2] } }, /is empty/],
])("wrong input %# is refused", (system, options, message) => {
  expect(() => stability(system, options)).toThrow(InputError);
  expect(() => stability(system, options)).toThrow(message);
});
