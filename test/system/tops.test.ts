import { describe, expect, test } from "vitest";
import disk from "../../generated/levitron-disk/index.js";
import magnet from "../../generated/levitron-magnet/index.js";
import measured from "../../generated/levitron-measured/index.js";
import toy from "../../generated/levitron-toy/index.js";
import ring from "../../generated/levitron-vector/index.js";
import { stability } from "../../src/analysis/index.js";
import { simulate } from "../../src/index.js";
import { airDrag, slowingTime } from "../../src/levitron/drag.js";
import { expectClose } from "../src/analysis/stability/helpers.js";
import { derivativesAt } from "../systems.js";

const windowOf = (system, vary, parameters = {}) => stability(system, { parameters, vary }).windows.flat();

describe.each([
  // The name, the system, a range of spins, a long time, a step, and the base's size.
  ["ring", ring, [1, 12], 1000, 0.05, 1],
  ["disk", disk, [1, 12], 1000, 0.05, 1],
  ["measured field", measured, [20, 400], 60, 0.002, 0.03],
  ["ring magnet", magnet, [20, 400], 60, 0.002, 0.03],
])("the top over the %s", (_, system, spin, until, step, size) => {
  test.each([{}, { method: "split", step }])("flies by default with %j", (method) => {
    const run = simulate(system, { until, every: until / 100, ...method });
    expect(run).toMatchObject({ status: "completed", warnings: [] });
    expect(Math.max(...run.series.radius)).toBeLessThan(0.1 * size);
  });

  test("lasts just inside each edge of its window, and falls outside it", () => {
    const { equilibrium, windows } = stability(system, { vary: { spin } });
    const [[slowest, fastest]] = windows;
    const fly = (spin) => simulate(system, { until, step, parameters: { spin, tilt: 1e-4, height: equilibrium.z } });
    for (const inside of [1.005 * slowest, 0.995 * fastest]) {
      const { status, state } = fly(inside);
      expect(status).toBe("completed");
      expect(Math.hypot(state.x, state.y)).toBeLessThan(0.01 * size);
    }
    for (const outside of [0.9 * slowest, 1.15 * fastest])
      expect(fly(outside).events).toMatchObject([{ name: "fell" }]);
  });
});

test("the ring's frequencies are the roots of the lateral quartic, and the vertical one", () => {
  const { a, c, M, spin } = ring.parameters;
  const { equilibrium, frequencies } = stability(ring);
  const s = equilibrium.z ** 2;
  const [first, third] = [(M * (1 - 2 * s)) / (1 + s) ** 2.5, (-3 * M * (8 * s * s - 24 * s + 3)) / (1 + s) ** 4.5];
  const quartic = (w) => (third / 2 - w * w) * (-a * w * w + c * spin * w + first) - 1 / 4;
  const misses = frequencies.map((w) => Math.min(...[quartic(w), quartic(-w)].map(Math.abs)));
  expectClose(misses.toSpliced(1, 1), [0, 0, 0, 0], 1e-10);
  expectClose([frequencies[1]], [Math.sqrt(-third)], 1e-12);
});

test("the disk has the height and the window of its quartic", () => {
  const { equilibrium, windows } = stability(disk, { vary: { spin: [1, 12] } });
  expectClose([equilibrium.z, ...windows.flat()], [0.5543628299399743, 3.7322047014, 4.7983524648], 1e-10);
});

test("Simon's toy has its linear window, and his potential energy", () => {
  expect(windowOf(measured, { spin: [20, 400] }).map((edge) => edge.toFixed(1))).toEqual(["97.7", "235.0"]);
  const { mass, moment, B0, S, K, g } = measured.parameters;
  const [x, z, nx, nz] = [0.003, 0.002, 0.6, 0.8];
  const field = nx * ((-S * x) / 2 - K * x * z) + nz * (B0 + S * z + K * z * z - (K * x * x) / 2);
  const { energy } = derivativesAt(measured, { initial: { x, z, nx, nz, Lx: 0, Lz: 0 } });
  expect(energy).toBeCloseTo(moment * field + mass * g * z, 15);
});

test("the air slows Simon's toy as the closed form says, until it falls at the edge of its window", () => {
  const { drag, axialInertia, mass, spin } = toy.parameters;
  expect(airDrag(mass, axialInertia) / drag).toBeCloseTo(1, 14);
  const { events, state, t, warnings } = simulate(toy, { until: 300 });
  expect([events, warnings]).toMatchObject([[{ name: "fell", t: expect.closeTo(254.59518, 5) }], []]);
  const left = (state.Lx * state.nx + state.Ly * state.ny + state.Lz * state.nz) / axialInertia;
  expect(left).toBeCloseTo((spin ** -0.5 + (drag * t) / (2 * axialInertia)) ** -2, 8);
  expect(slowingTime(drag, axialInertia, spin, windowOf(measured, { spin: [20, 400] })[0])).toBeCloseTo(t, 1);
});

describe("the ring magnet", () => {
  const { innerRadius, outerRadius, thickness, remanence, moment, mass, g } = magnet.parameters;

  /** By adding up the poles on its two faces. The top faces the field, which points against the magnetisation. */
  function fieldAt(x, z) {
    const [total, count] = [[0, 0], 400];
    for (let i = 0; i < count; i++) {
      const r = innerRadius + ((outerRadius - innerRadius) * (i + 0.5)) / count;
      for (let j = 0; j < 32; j++) {
        const [dx, dy] = [x - r * Math.cos((Math.PI * j) / 16), r * Math.sin((Math.PI * j) / 16)];
        for (const [sign, dz] of [
          [1, z],
          [-1, z + thickness],
        ]) {
          const strength =
            (sign * remanence * r * (outerRadius - innerRadius)) / count / 64 / Math.hypot(dx, dy, dz) ** 3;
          total[0] += strength * dx;
          total[1] += strength * dz;
        }
      }
    }
    return total;
  }

  test("has the field of its poles, on the axis and beside it", () => {
    for (const [x, z] of [
      [0, 0.054],
      [0, 0.1],
      [0.003, 0.05],
    ]) {
      const along = (nx, nz) =>
        (derivativesAt(magnet, { initial: { x, z, nx, nz, Lx: 0, Lz: 0 } }).energy - mass * g * z) / moment;
      expectClose([along(1, 0), along(0, 1)], fieldAt(x, z), 1e-7);
    }
  });

  test("lifts up to the weight that its steepest gradient bears, and less as both magnets warm", () => {
    let steepest = 0;
    for (let z = 0.05; z < 0.053; z += 1e-4)
      steepest = Math.max(steepest, (fieldAt(0, z - 1e-6)[1] - fieldAt(0, z + 1e-6)[1]) / 2e-6);
    const heaviest = (temperature) => windowOf(magnet, { mass: [0.019, 0.022] }, { temperature })[1];
    expectClose([heaviest(20) / ((moment * steepest) / g)], [1], 1e-5);
    expectClose([heaviest(30) / heaviest(20)], [0.98 ** 2], 1e-9);
  });

  test("of another size has its narrow window found in a wide range, and no noise in its equilibrium", () => {
    const ring = { outerRadius: 0.04, innerRadius: 0.02, thickness: 0.015 };
    const parameters = { ...ring, moment: 0.6, height: 0.048, floor: 0.028 };
    const { equilibrium, windows } = stability(magnet, { parameters, vary: { mass: [0.005, 0.05] } });
    expectClose(windows.flat(), [0.0145874, 0.0146282], 1e-7);
    expect(Object.values(equilibrium).filter((x) => x !== 0 && Math.abs(x) < 1e-10)).toEqual([]);
  });

  test.each([
    [{ parameters: { innerRadius: 0.06 } }, /hole must be smaller/],
    [{ parameters: { thickness: -0.02 } }, /positive thickness/],
    [{ parameters: { mass: -1 } }, /positive mass/],
    [{ parameters: { transverseInertia: -1e-6 } }, /twice its transverseInertia/],
    [{ initial: { nx: 0.05 } }, /with tilt/],
  ])("cannot be built with %j", (options, advice) => {
    expect(simulate(magnet, { until: 0.01, ...options }).warnings.join()).toMatch(advice);
    expect(() => stability(magnet, options)).toThrow(advice);
  });

  test("is varied over the possible part of a range, and gives no such advice for a top that is only heavy", () => {
    const { windows, warnings } = stability(magnet, { vary: { mass: [-0.01, 0.021] } });
    expect(windows).toHaveLength(1);
    expect(warnings).toEqual([expect.stringMatching(/left out.*positive mass/)]);
    expect(stability(magnet, { parameters: { mass: 1 } }).warnings).toEqual([]);
  });

  test("has one window of slope, whatever the height of the start", () => {
    const [first, ...others] = [0.054, 0.06].map((height) =>
      windowOf(magnet, { slope: [0, 0.01] }, { mass: 0.0208, height }),
    );
    expect(first).toHaveLength(2);
    for (const other of others) expectClose(other, first, 1e-11);
  });

  test("holds the top downhill of its axis, up to a slope at which it slides off", () => {
    const [, steepest] = windowOf(magnet, { slope: [0, 0.02] });
    const { equilibrium } = stability(magnet, { parameters: { slope: 0.8 * steepest } });
    expect(equilibrium.x).toBeLessThan(0);
    const fly = (slope) =>
      simulate(magnet, { until: 30, step: 0.002, parameters: { slope }, initial: equilibrium }).status;
    expect([fly(0.8 * steepest), fly(1.2 * steepest)]).toEqual(["completed", "stopped"]);
  });
});
