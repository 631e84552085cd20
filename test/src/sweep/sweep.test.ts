import { readdirSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { compile } from "../../../dist/codegen/index.js";
import levitron from "../../../dist/generated/levitron-vector/index.js";
import { InputError, simulate } from "../../../dist/src/index.js";
import { sweep } from "../../../dist/src/sweep/index.js";
import { rowsOf, scratch, spring, start, textOf } from "./helpers.js";

const system = compile(spring);
const range = (from, to, count) => ({ from, to, count });

test("a row for each point of the grid, the last name fastest, as the exact solution has it", async () => {
  const out = scratch()("new", "folder", "map.csv");
  const vary = { omega: range(2, 1, 3), reach: range(0.25, 1, 2), p: range(0, 0, 1) };
  const result = await sweep(system, { until: 4, parameters: { wall: 0.5 }, vary, out });
  expect(result).toEqual({ runs: 6, completed: 3, stopped: 3, failed: 0, seconds: expect.any(Number) });
  expect(textOf(out).split("\n")[0]).toBe("omega,reach,initial.p,status,event,t,energyDrift,x,p");
  const exact = [2, 1.5, 1].flatMap((omega) =>
    [0.25, 1].map((reach) => {
      const [status, event, t] = reach === 1 ? ["stopped", "hit", (2 * Math.PI) / 3 / omega] : ["completed", "", 4];
      const end = { t, energyDrift: 0, x: reach * Math.cos(omega * t), p: -reach * omega * Math.sin(omega * t) };
      const near = Object.entries(end).map(([name, value]) => [name, expect.closeTo(value, 10)]);
      return { omega, reach, "initial.p": 0, status, event, ...Object.fromEntries(near) };
    }),
  );
  expect(rowsOf(out)).toEqual(exact);
});

test("each row of a table is run on the whole grid, and a set starting value beats its formula", async () => {
  const at = scratch();
  writeFileSync(at("starts.csv"), "p;reach\n1,5;7\n-2;8\n");
  const options = { from: 3, until: 3, initial: { x: 0.5 }, vary: { omega: range(1, 2, 2) } };
  await sweep(system, { ...options, table: at("starts.csv"), out: at("map.csv"), workers: 2 });
  expect(textOf(at("map.csv"))).toBe(`initial.p,reach,omega,status,event,t,energyDrift,x,p
1.5,7,1,completed,,3,0,0.5,1.5
1.5,7,2,completed,,3,0,0.5,1.5
-2,8,1,completed,,3,0,0.5,-2
-2,8,2,completed,,3,0,0.5,-2
`);
});

test.each([{ step: 0.05 }, { method: "taylor" }])(
  "with %j, workers change no byte, and rows agree with simulate",
  async (how) => {
    const at = scratch();
    const vary = { spin: range(5, 8, 13), tilt: range(0.01, 0.2, 5) };
    for (const workers of [1, 3]) await sweep(levitron, { until: 3, ...how, vary, workers, out: at(`${workers}.csv`) });
    expect(textOf(at("3.csv"))).toBe(textOf(at("1.csv")));
    const rows = rowsOf(at("1.csv"));
    expect(new Set(rows.map(({ status }) => status))).toEqual(new Set(["completed", "stopped"]));
    for (const { spin, tilt, ...row } of rows) {
      const { status, t, state } = simulate(levitron, { until: 3, ...how, parameters: { spin, tilt } });
      expect(row.status).toBe(status);
      for (const [name, value] of Object.entries({ t, ...state })) expect(row[name]).toBeCloseTo(value, 11);
    }
  },
);

test("runs that fail or drift are rows, and are counted again by a second call", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const root = compile({ ...spring, hamiltonian: "p^2/2 + sqrt(omega) * x^2/2" });
  const options = { until: 1, method: "euler", step: 0.1, vary: { omega: range(1, -1, 3) } };
  const at = scratch();
  for (let call = 0; call < 2; call++) {
    expect(await sweep(root, { ...options, out: at("map.csv") })).toMatchObject({ completed: 2, failed: 1 });
    expect(warn.mock.calls.splice(0).flat()).toEqual([
      expect.stringMatching(/1 of 3 runs failed. The first is row 4/),
      expect.stringMatching(/1 of 3 runs had a warning.* row 2/),
    ]);
  }
  expect(rowsOf(at("map.csv")).map(({ status }) => status)).toEqual(["completed", "completed", "failed"]);
});

test.each([
  [{ vary: undefined }, /nothing to vary/],
  [{ out: undefined }, /out is missing/],
  [{ until: undefined }, /until is missing/],
  [{ worker: 2 }, /Did you mean "workers"/],
  [{ workers: 0 }, /workers must be a whole number/],
  [{ every: 0.1 }, /does not use every/],
  [{ times: [0.1] }, /does not use times/],
  [{ step: 1e-30 }, /would never end/],
  [{ parameters: { wal: 1 } }, /Did you mean "wall"/],
  [{ parameters: { omega: 1 } }, /omega is both varied and set/],
  [{ vary: { x: range(0, 1, 2) }, initial: { x: 1 } }, /initial.x is both varied and set/],
  [{ vary: { x: range(0, 1, 2), "initial.x": range(0, 1, 2) } }, /initial.x is varied twice/],
  [{ vary: { omgea: range(0, 1, 2) } }, /Did you mean "omega"/],
  [{ vary: { omega: [0, 1] } }, /give { from, to, count }/],
  [{ vary: { omega: range(0, NaN, 2) } }, /to must be a finite number/],
  [{ vary: { omega: range(0, 1, 0.1) } }, /count of values must be a whole number/],
  [{ vary: { omega: range(0, 1, 1e9), x: range(0, 1, 1e9) } }, /would never end/],
  [{ table: "no-such-file.csv" }, /cannot read the table no-such-file.csv: there is no such file/],
  [{ slurm: ["--array=1-3"] }, /sbatch cannot take --array/],
])("refuses %j and leaves nothing behind", async (change, message) => {
  const at = scratch();
  const options = { until: 1, vary: { omega: range(1, 2, 2) }, out: at("map.csv"), ...change };
  const error = await sweep(system, options).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(readdirSync(at())).toEqual([]);
});

test("no name in a CSV can pass for a formula, as a model cannot have such a name", () => {
  expect(() => compile({ ...spring, events: { "=1+1": { when: "x < 0", stop: true } } })).toThrow(InputError);
  expect(() => compile({ ...spring, parameters: { ...spring.parameters, "@a,b": 1 } })).toThrow(InputError);
});

test.each([[["--input-type=module", "-e"]], [["-e"]]])(
  "works under node %j, and lets the process end",
  async (flags) => {
    const options = { until: 1, vary: { theta: range(0, 1, 3) }, out: scratch()("map.csv") };
    const script = `Promise.all([import("precess/sweep"), import("precess/models/pendulum")])
    .then(([{ sweep }, model]) => sweep(model.default, ${JSON.stringify(options)})).then(({ runs }) => console.log(\`\${runs}\`))`;
    expect(await start(process.execPath, [...flags, script])).toMatchObject({ code: 0, stdout: "3\n", stderr: "" });
  },
);
