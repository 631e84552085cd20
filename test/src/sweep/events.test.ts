import {
  appendFileSync,
  cpSync,
  existsSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../../dist/codegen/index.js";
import { sweep } from "../../../dist/src/sweep/index.js";
import { rowsOf, scratch, spring, textOf } from "./helpers.js";

/** x = cos ωt rises through 0 at ωt = 3π/2, 7π/2, …, with p = ω. */
const model = { ...spring, observables: { square: "x^2", speed: "abs(p)" }, events: { rise: { when: "x > 0" } } };
const system = compile(model);
const grid = { vary: { omega: { from: 0.25, to: 5, count: 20 } }, until: 10, workers: 1 };
const into = (at) => ({ ...grid, out: at("map.csv"), events: at("points.csv") });
const texts = (at) => ["map.csv", "points.csv"].map((name) => textOf(at(name)));

test.each([{}, { method: "dop853" }, { step: 0.01 }, { method: "gauss", step: 0.01 }])(
  "every crossing is kept, and the columns hold the end, with %j",
  async (how) => {
    const at = scratch();
    await sweep(system, { ...into(at), ...how, columns: ["speed", "energy"] });
    const rows = rowsOf(at("map.csv"));
    const expected = rows.flatMap(({ omega }, i) =>
      Array.from({ length: Math.floor((10 * omega) / (2 * Math.PI) + 0.25) }, (_, k) => ({
        run: i + 1,
        event: "rise",
        t: expect.closeTo(((2 * k + 1.5) * Math.PI) / omega, 7),
        x: expect.closeTo(0, 9),
        p: expect.closeTo(omega, 7),
      })),
    );
    expect(rowsOf(at("points.csv"))).toEqual(expected);
    expect(texts(at).map((text) => text.split("\n")[0])).toEqual([
      "omega,status,event,t,energyDrift,x,p,speed,energy",
      "run,event,t,x,p",
    ]);
    for (const { omega, speed, energy } of rows) {
      expect(speed).toBeCloseTo(Math.abs(omega * Math.sin(10 * omega)), 6);
      expect(energy).toBeCloseTo(omega ** 2 / 2, 6);
    }
  },
);

test("the column lyapunov is a saddle's rate, and a model without H has no energyDrift", async () => {
  const at = scratch();
  const saddle = compile({ variables: ["x"], parameters: { a: 1 }, rates: { x: "a*x" }, initial: { x: 1 } });
  await sweep(saddle, {
    vary: { a: { from: -1, to: 2, count: 4 } },
    until: 5,
    columns: ["lyapunov"],
    out: at("map.csv"),
  });
  expect(textOf(at("map.csv"))).toMatch(/^a,status,event,t,x,lyapunov\n/);
  expect(rowsOf(at("map.csv")).map(({ lyapunov }) => lyapunov)).toEqual([-1, 0, 1, 2].map((a) => expect.closeTo(a, 9)));
});

test("the events of arrays have a column an entry, from a start in a typed array", async () => {
  const at = scratch();
  const pair = compile({
    ...{ coordinates: ["x[1..2]"], momenta: ["p[1..2]"], parameters: { k: 1 } },
    hamiltonian: "sum(p[i]^2 + k*x[i]^2, i = 1..2)/2",
    events: { zero: { when: "x[1] = 0" } },
  });
  await sweep(pair, {
    ...into(at),
    vary: { k: { from: 4, to: 4, count: 1 } },
    initial: { x: Float64Array.of(1, 3) },
    until: 1,
  });
  const near = (value) => expect.closeTo(value, 9);
  expect(rowsOf(at("points.csv"))).toEqual([
    {
      run: 1,
      event: "zero",
      t: near(Math.PI / 4),
      "x[1]": near(0),
      "x[2]": near(0),
      "p[1]": near(-2),
      "p[2]": near(-6),
    },
  ]);
});

test("the bytes are the same for any workers, and after any files are cut short", async () => {
  const [whole, at] = [scratch(), scratch()];
  await sweep(system, into(whole));
  await sweep(system, { ...into(at), workers: 3 });
  expect(texts(at)).toEqual(texts(whole));
  const names = ["map.csv", "points.csv", "map.csv.sweep/marks", "map.csv.sweep/event-checksums"];
  const shares = fc.tuple(
    ...names.map(() =>
      fc.oneof(
        fc.constant(1),
        fc.integer({ min: 10, max: 99 }).map((n) => n / 100),
      ),
    ),
  );
  const property = fc.asyncProperty(shares, async (kept) => {
    names.forEach((name, i) => truncateSync(at(name), Math.floor(kept[i] * statSync(at(name)).size)));
    await sweep(system, into(at));
    expect(texts(at)).toEqual(texts(whole));
  });
  await fc.assert(property, { numRuns: 5 });
});

test("a sweep in format 2 keeps its rows and events, and is completed", async () => {
  const at = scratch();
  cpSync("test/src/sweep/fixtures/version-2", at(), { recursive: true });
  const kept = textOf(at("points.csv")).split("\n3,")[0];
  truncateSync(at("points.csv"), kept.length + 9);
  const stored = compile({ name: "spring", ...JSON.parse(textOf(at("spring.json"))) });
  const vary = { omega: { from: 1, to: 4, count: 4 } };
  expect(await sweep(stored, { ...into(at), vary, until: 5, columns: ["energy"] })).toMatchObject({ completed: 4 });
  expect(textOf(at("points.csv")).startsWith(kept)).toBe(true);
  expect(rowsOf(at("points.csv")).map(({ run }) => run)).toEqual([1, 2, 3, 3, 4, 4, 4]);
});

test("files that are not as the sweep left them are refused and kept", async () => {
  const at = scratch();
  await sweep(system, into(at));
  const [rows, points] = texts(at);
  const refused = async (options, message) => {
    const before = texts(at);
    await expect(sweep(system, { ...into(at), ...options })).rejects.toThrow(message);
    expect(texts(at)).toEqual(before);
  };
  await refused({ events: undefined }, "its events in points.csv");
  await refused({ events: at("other.csv") }, "whose events went to points.csv");
  await refused({ columns: ["speed"] }, "other columns (none)");
  await refused({ out: at("second.csv") }, "exists, and is not this sweep's");
  await refused({ events: at("map.csv") }, "the file of the rows");
  appendFileSync(at("points.csv"), "my note\n");
  await refused({}, "at its end");
  writeFileSync(at("points.csv"), points.replace("\n7,rise", "\n7,fall"));
  await refused({}, "points.csv, run 7");

  rmSync(at("map.csv"));
  await sweep(system, into(at));
  expect(texts(at)).toEqual([rows, points]);
  expect(JSON.parse(readFileSync(at("map.csv.sweep/plan.json"))).version).toBe(2);
});

test.each([
  [model, { columns: ["sped"] }, 'Did you mean "speed"'],
  [model, { columns: ["x"] }, "have x already"],
  [model, { columns: ["speed", "speed"] }, "twice"],
  [model, { columns: "speed" }, "a list of names"],
  [{ ...model, events: {} }, {}, "no events to keep"],
])("wrong input is refused before any file: %#", async (given, options, message) => {
  const at = scratch();
  await expect(sweep(compile(given), { ...into(at), ...options })).rejects.toThrow(message);
  expect([existsSync(at("map.csv")), existsSync(at("points.csv"))]).toEqual([false, false]);
});
