import fc from "fast-check";
import { describe, expect, test } from "vitest";
import magnet from "../../generated/levitron-magnet/index.js";
import { stability } from "../../src/analysis/index.js";
import { InputError, simulate } from "../../src/index.js";
import { squareBase } from "../../src/levitron/tune/square.js";
import { readToy } from "../../src/levitron/tune/toy.js";
import { tune } from "../../src/levitron/tune/tune.js";
import { derivativesAt, range } from "../systems.js";
import { project } from "../src/cli/helpers.js";

const usual = { base: "100x45x20", top: "28x10x5" };
const tuned = (text) => tune(readToy({ ...usual, ...text }));
const near = (values, share) => values.map((value) => expect.closeTo(value, -Math.log10(2 * share * Math.abs(value))));

/** By the eigenvalues of the model's Jacobian, which the windows of weight, spin and temperature do not come from. */
function expectEdges(system, tuning, names) {
  const isStable = (change) => stability(system, { parameters: { ...tuning.parameters, tilt: 0, ...change } }).stable;
  for (const name of names) {
    const [from, to] = tuning[name];
    const margin = 1e-3 * (to - from);
    const verdicts = [from - margin, from + margin, to - margin, to + margin].map((value) =>
      isStable({ [name]: value }),
    );
    expect(verdicts, name).toEqual([name === "slope", true, true, false]);
  }
}

describe("a top with a measured moment and inertias", () => {
  const { tuning, warnings } = tuned({ moment: "0.81", axialInertia: "2.1e-6", transverseInertia: "1.2e-6" });

  test("has the windows that scans of stability give", () => {
    const { aim, height, mass, spin, slope, temperature } = tuning;
    expect([aim.mass, height, ...mass]).toEqual(near([0.0208, 0.0542, 0.02048, 0.02113], 1e-3));
    expect([aim.spin, ...spin].map((spin) => Math.round((30 * spin) / Math.PI))).toEqual([1619, 961, 2726]);
    expect([
      ...slope.map((edge) => ((180 * edge) / Math.PI).toFixed(2)),
      ...temperature.map((edge) => edge.toFixed(1)),
    ]).toEqual(["0.00", "0.12", "16.1", "23.9"]);
    expect(warnings).toEqual([]);
    expectEdges(magnet, tuning, ["mass", "spin", "slope", "temperature"]);
  });

  test("flies as aimed for", () => {
    const run = simulate(magnet, { until: 20, parameters: tuning.parameters });
    expect([run.status, run.state.z]).toEqual(["completed", expect.closeTo(tuning.height, 3)]);
  });

  test("has a region that ends at the heaviest weight, and closes at the lightest", () => {
    const [lightest, heaviest] = [tuning.region[0], tuning.region.at(-1)];
    expect([heaviest.mass, lightest.spin[0]]).toEqual(near([tuning.mass[1], lightest.spin[1]], 1e-5));
  });
});

test("any toy that flies has the edges of its model, and the inertias of its weight", () => {
  const toys = fc.record({
    width: fc.integer({ min: 50, max: 200 }),
    hole: fc.integer({ min: 0, max: 7 }),
    thickness: fc.integer({ min: 8, max: 30 }),
    top: fc.integer({ min: 12, max: 24 }),
    temperature: fc.integer({ min: 0, max: 40 }),
  });
  const check = ({ width, hole, thickness, top, temperature }) => {
    const sizes = { base: `${width}x${(hole * width) / 10}x${thickness}`, top: `${top}x5x3` };
    const { tuning } = tuned({ ...sizes, baseMaterial: "neodymium", temperature: `${temperature}` });
    fc.pre(tuning !== null);
    expect([tuning.parameters.axialInertia]).toEqual(near([(tuning.aim.mass * (top / 2000) ** 2) / 2], 1e-12));
    expectEdges(magnet, tuning, ["mass", "spin", "temperature"]);
  };
  fc.assert(fc.property(toys, check), { numRuns: 4 });
});

test("the load grows with the remanence of either magnet", () => {
  const heaviest = (text) => tuned(text).tuning.mass[1];
  // The ring lifts 21.1335 g for a moment of 0.81 A·m², and 28x10x5 of ferrite has 0.81225.
  const ferrite = (0.0211335 * 0.81225) / 0.81;
  expect([heaviest({ baseMaterial: "Neodymium", topMaterial: "0,41 T" })]).toEqual(
    near([(ferrite * 1.3 * 0.41) / 0.38 ** 2], 1e-5),
  );
});

describe("a square base", () => {
  const system = squareBase();
  const { outerRadius: half, innerRadius, thickness, remanence, moment, mass, g } = system.parameters;

  /** The field of small dipoles that fill the plate, less that of those that fill its hole. */
  function fieldAt(x, z) {
    const total = [0, 0];
    const add = (u, v, area) => {
      for (const layer of range(20)) {
        const [dx, dz] = [x - u, z + (thickness * (layer + 0.5)) / 20];
        const r = Math.hypot(dx, v, dz);
        const strength = (remanence * area * thickness) / 20 / (4 * Math.PI * r ** 5);
        total[0] += strength * 3 * dx * dz;
        total[1] += strength * (3 * dz * dz - r * r);
      }
    };
    const middles = range(100).map((i) => (i + 0.5) / 100);
    for (const a of middles) {
      for (const b of middles) {
        add(half * (2 * a - 1), half * (2 * b - 1), (half / 50) ** 2);
        const [r, angle] = [innerRadius * a, 2 * Math.PI * b];
        add(r * Math.cos(angle), r * Math.sin(angle), (-2 * Math.PI * r * innerRadius) / 1e4);
      }
    }
    return total;
  }

  test("has the field of a sum over small dipoles, on the axis and beside it", () => {
    for (const [x, z] of [
      [0.0005, 0.058],
      [0.002, 0.1],
      [0.003, 0.05],
    ]) {
      const along = (nx, nz) =>
        (derivativesAt(system, { initial: { x, z, nx, nz, Lx: 0, Lz: 0 } }).energy - mass * g * z) / moment;
      expect([along(1, 0), along(0, 1)]).toEqual(near(fieldAt(x, z), 1e-3));
    }
  });

  test("floats the top where those dipoles carry its weight, and has the edges of its model", () => {
    const { tuning } = tuned({ square: true });
    const gradient = (fieldAt(0, tuning.height - 1e-5)[1] - fieldAt(0, tuning.height + 1e-5)[1]) / 2e-5;
    expect([tuning.aim.mass]).toEqual(near([(tuning.parameters.moment * gradient) / g], 1e-3));
    expectEdges(system, tuning, ["mass", "spin"]);
  });
});

describe("where nothing flies", () => {
  test("a weak base is told from the weight of the top's magnet", () => {
    expect(tuned({ base: "100x45x5" })).toEqual({
      tuning: null,
      warnings: [expect.stringMatching(/alone weighs about 13\.16 g.*thicker base/)],
    });
  });

  test("a top that is too wide is given the size at which it flies", () => {
    const { tuning, warnings } = tuned({ base: "40x16x8", top: "50x10x5" });
    const limit = Number(/too wide.*less than ([\d.]+) mm/.exec(warnings[0])[1]);
    const flies = (width) => tuned({ base: "40x16x8", top: `${width}x${width / 5}x${width / 10}` }).tuning !== null;
    expect([tuning, flies(0.98 * limit), flies(1.02 * limit)]).toEqual([null, true, false]);
  });

  test("a base with no trap is told so", () => {
    expect(tuned({ base: "30x0x60", top: "10x2x20" }).warnings).toEqual([
      expect.stringMatching(/sideways.*thinner base/),
    ]);
  });
});

test.each([
  [{ base: "0.1x0.045x0.02" }, /looks like metres. Give millimetres: 100x45x20\./],
  [{ top: "0.028x0.01x0.005" }, /28x10x5\./],
  [{ base: "45x100x20" }, /outer size comes first: 100x45x20/],
  [{ base: "100x100x20" }, /leaves no magnet.*--square/],
  [{ base: "100x20" }, /no hole, that is 100x0x20/],
  [{ base: "100x45x0" }, /no magnet/],
  [{ base: "1e300x45x20" }, /larger than any magnet/],
  [{ top: "28x-10x5" }, /no magnet/],
  [{ top: "4in" }, /in millimetres, such as 28x10x5/],
  [{ top: undefined }, /size of the top is missing/],
  [{ baseMaterial: "neodym" }, /neodymium.*remanence in tesla/],
  [{ topMaterial: "3800" }, /Give tesla/],
  [{ temperature: "293" }, /Give °C/],
  [{ moment: "0" }, /A·m².*about 0\.81/],
  [{ axialInertia: "21" }, /kg·m²/],
  [{ transverseInertia: "1e-6" }, /needs the axial one too/],
  [{ axialInertia: "3e-6", transverseInertia: "1e-6" }, /more than twice/],
])("%j is refused with the fix", (text, message) => {
  expect(() => tuned(text)).toThrow(InputError);
  expect(() => tuned(text)).toThrow(message);
});

test("sizes are read as sellers write them", () => {
  for (const base of ["100 × 45 × 20 mm", "100mm X 45mm X 20mm", "100*45,0*20"]) {
    expect(readToy({ ...usual, base })).toEqual(readToy(usual));
  }
});

test("the command prints JSON in SI units and saves a page", () => {
  const { precess, read } = project();
  const { status, stdout } = precess("tune --base 100x45x20 --top 28x10x5 --temperature 60/2 --json --out toy.html");
  const { aim, mass, spin, temperature, flightTime, parameters } = JSON.parse(stdout);
  expect([status, mass[1]]).toEqual([0, ...near([(0.0211335 * 0.81225 * 0.98 ** 2) / 0.81], 1e-5)]);
  expect(temperature[0] < 30 && temperature[1] > 30).toBe(true);
  const drag = 0.616 * Math.PI * 1.2 * 0.014 ** 4 * Math.sqrt(1.5e-5);
  expect([flightTime]).toEqual(
    near([((2 * parameters.axialInertia) / drag) * (spin[0] ** -0.5 - aim.spin ** -0.5)], 1e-9),
  );
  expect(read("toy.html")).toContain("Where it flies");
});

test("the command says when nothing flies, and refuses metres", () => {
  const { precess } = project();
  expect(precess("tune --base 100x45x5 --top 28x10x5")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Nothing flies/),
  });
  expect(precess("tune --base 0.1x0.045x0.02 --top 28x10x5")).toMatchObject({ status: 2, stdout: "" });
});
