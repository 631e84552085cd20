import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import levitron from "../../../generated/levitron/index.js";
import { WasmEngine } from "../../../src/engine/wasm.js";
import { simulate } from "../../../src/index.js";
import { Simulation } from "../../../src/run/simulation.js";

const hows = [{}, { method: "dop853" }, { step: 0.02, order: 8 }, { method: "rk4", step: 0.01 }];

test.each(hows)("with %j, generated and compiled systems run in WebAssembly, with the same bits", (how) => {
  const options = { ...how, until: 2 };
  const systems = [levitron, compile(levitron.model)];
  for (const system of systems) expect(new Simulation(system, options).integrator.engine).toBeInstanceOf(WasmEngine);
  expect(simulate(systems[1], options).state).toEqual(simulate(systems[0], options).state);
});

const script = `
  import { readdirSync } from "node:fs";
  const runs = [];
  for (const name of readdirSync("generated")) {
    const { solve } = await import("precess/models/" + name);
    for (const how of ${JSON.stringify(hows)}) {
      try {
        const { state, steps, events, series, energyError } = solve({ ...how, until: name.match(/trap|magnet/) ? 1e-3 : 3 });
        runs.push({ name, how, state, steps, events, series, energyError });
      } catch (error) {
        runs.push(error.message);
      }
    }
  }
  console.log(JSON.stringify(runs));`;

const gallery = (prefix) =>
  JSON.parse(execFileSync("sh", ["-c", `${prefix} --input-type=module -e "$0"`, script], { encoding: "utf8" }));

test("where WebAssembly cannot run, the gallery gives the same bits, with nothing to set", () => {
  const expected = gallery("node");
  expect(expected.filter(({ steps }) => steps > 0).length).toBeGreaterThan(0.8 * expected.length);
  expect(gallery("node --no-expose-wasm")).toEqual(expected);
  // WebAssembly reserves 10 GB of addresses for a memory.
  if (process.platform === "linux") expect(gallery("ulimit -v 4000000; node")).toEqual(expected);
});

test.each(hows)("with %j, a run does not depend on the one before it", (how) => {
  const run = (parameters, until = 2) => {
    const { state, events, energyError, warnings, steps } = simulate(levitron, { ...how, until, parameters });
    return { state, events, energyError, warnings, steps };
  };
  simulate(levitron, { method: "euler", step: 1, until: 0 });
  const first = run({});
  for (const before of [() => run({ spin: 2 }, 9), () => run({ tilt: 1e-4 }, -1), () => run({ floor: 2 })]) {
    before();
    expect(run({})).toEqual(first);
  }
});

test("a thousand runs in progress do not disturb each other", () => {
  const optionsOf = (i) => ({ until: 0.5, parameters: { spin: 6 + i / 1000 } });
  const runs = Array.from({ length: 1000 }, (_, i) => new Simulation(levitron, optionsOf(i)));
  while (runs.map((run) => run.advance(2)).includes(true));
  for (const i of [0, 1, 333, 999]) expect(runs[i].outcome().run.state).toEqual(simulate(levitron, optionsOf(i)).state);
});
