import { expect, test } from "vitest";
import { project, spring } from "./helpers.js";

test.each(["--help", "--version", "help simulate", "inspect --help", "codegen --help"])("%s exits 0", (line) => {
  expect(project().precess(line)).toMatchObject({ status: 0, stdout: expect.stringMatching(/\w/), stderr: "" });
});

test.each(["inspect", "simulate", "compare", "stability"])("the examples in the help of %s run", (command) => {
  const { precess } = project({ "model.ts": `export default ${JSON.stringify(spring)};` });
  const examples = precess(`${command} --help`).stdout.match(/(?<=^ {2}precess ).*/gm);
  expect(examples.length).toBeGreaterThan(1);
  for (const line of examples) expect(precess(line).status, line).toBe(0);
});

test.each([
  ["", "Usage: precess"],
  ["simulat kepler", "Did you mean simulate?"],
  ["simulate", "missing required argument 'model'"],
  ["simulate kepler --untill 1", "Did you mean --until?"],
  ["simulate kepler", "--until is missing"],
  ["simulate keplar --until 1", 'Did you mean "kepler"?'],
  ["simulate absent.ts --until 1", "there is no such file"],
  ["simulate bad.json --until 1", 'bad.json: hamiltonian: unknown name "mass"'],
  ["simulate levitron --until 1 --set spinn=8", 'Did you mean "spin"?'],
  ["simulate levitron --until 1 --set spin", "name=value"],
  ["simulate levitron --until 1 --set spin=", "must be a finite number"],
  ["simulate levitron --until 1 --method rk5 --step 0.1", 'Did you mean "rk4"?'],
  ["simulate levitron --until 1 --step 0", "step must be a positive number"],
  ["simulate levitron --until 1 --method rk4 --step 0.1 --order 4", "rk4 does not use order"],
  ["simulate levitron --until 1,5", "as in 1.5"],
  ["simulate levitron --until 1 --set tilt=0", "Use levitron-vector"],
  ["simulate kepler --until 1e9 --every 1e-3 --json", "too many to keep in memory"],
  ["inspect levitron --set tilt=0 --json", "Use levitron-vector"],
  ["simulate pendulum --until 1 --set θ=2", 'Did you mean "theta"?'],
  ["simulate double-pendulum --until 1 --set θ₂=2", 'Did you mean "theta2"?'],
  ["simulate kepler --until 1 --set initial.e=0", 'unknown variable "e"'],
  ["simulate kepler --until 1 --dt 0.1", "Did you mean --step?"],
  ["simulate kepler --until 1 --set x=1 y=2", "--set y=2"],
  ["compare kepler --until 1 --method rk4", '--run "rk4 step=0.01"'],
  ["compare kepler --until 1 --run rk4 step=0.1", '--run "rk4 step=0.1"'],
  ["sweep kepler --until 1 --vary e=0:0.5 --out map.csv", "such as e=0:0.5:50"],
  ["sweep kepler --until 1 --vary e=0:0.5:2 x=1:2:2 --out map.csv", "--vary x=1:2:2"],
  ["codegen kepler", '"precess/models/kepler"'],
  ["codegen", "there is no model in codegen/models"],
  ["codegen bad.json --check --watch", "do not go together"],
])("precess %s exits 2 with the cause", (line, cause) => {
  const { precess } = project({ "bad.json": { ...spring, hamiltonian: "p^2/mass" } });
  const { status, stdout, stderr } = precess(line);
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
});

test.each(["--help", "simulate levitron --until 1"])("precess %s loads no compiler", (line) => {
  const { precess, path, read } = project({
    "hooks.mjs": `import { appendFileSync } from "node:fs";
      export const load = (url, context, next) => (appendFileSync("loaded", url + "\\n"), next(url, context));`,
    "register.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
  });
  expect(precess(line, ["--import", path("register.mjs")]).status).toBe(0);
  expect(new Set(read("loaded").match(/node_modules\/[^/]+|dist\/codegen/g))).toEqual(
    new Set(["node_modules/commander"]),
  );
});

test("--set takes a starting value by its column's name too", () => {
  const { stdout } = project().precess("inspect kepler --set initial.x=3 --json");
  expect(JSON.parse(stdout).state.x).toBe(3);
});

test("generated code is not taken for a model", () => {
  const { precess } = project({ "spring.json": spring });
  precess("codegen spring.json");
  expect(precess("inspect generated/spring/index.ts").stderr).toMatch("is generated code, not a model");
});

test("a reader that leaves early is no error", async () => {
  const running = project().start("simulate kepler --until 100 --every 0.001 --json");
  running.child.stdout.once("data", () => running.child.stdout.destroy());
  expect(await running.status).toBe(0);
  expect(running.stderr).toBe("");
});

test("every kind of flag takes a formula", () => {
  const { precess, read } = project();
  const { options } = JSON.parse(precess("simulate pendulum --until 2*pi --set theta=pi/2 --step=1/8 --json").stdout);
  expect(options).toMatchObject({ until: 2 * Math.PI, initial: { theta: Math.PI / 2 }, step: 0.125 });
  precess("sweep pendulum --vary theta=0:pi:2 --until 1 --out map.csv");
  expect(read("map.csv")).toContain(`\n${Math.PI},completed`);
  expect(precess('compare pendulum --until 1 --run "rk4 step=1/8"').stdout).toContain("rk4 step=0.125");
});
