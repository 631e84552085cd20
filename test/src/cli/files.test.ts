// No command destroys a file by mistake, by failing or by being interrupted.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { main, project, spring, until } from "./helpers.js";

const script = (body) => `${body}; export default { ...${JSON.stringify(spring)}, parameters: { k } };`;

test.each([
  ["simulate kepler --until 1 --out other.json", "other.json", "holds a model"],
  ["compare kepler --until 1 --out other.json", "other.json", "holds a model"],
  ["simulate uses.ts --until 1 --out k.json", "k.json", "reads it"],
  ["stability indirect.ts --out k.json", "k.json", "reads it"],
  ["simulate uses.ts --until 1 --out link.json", "k.json", "reads it"],
])("%s is refused", (line, file, cause) => {
  const { precess, read, path } = project({
    "other.json": `// mine\n${JSON.stringify(spring, null, 2)}`,
    "k.json": { k: 4 },
    "uses.ts": script('import { k } from "./k.json"'),
    "indirect.ts": 'import model from "./uses.ts"; export default model;',
  });
  symlinkSync("k.json", path("link.json"));
  const before = read(file);
  expect(precess(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  expect(read(file)).toBe(before);
});

test("a sweep's rows and plan are not written over", () => {
  const { precess, read } = project();
  precess("sweep pendulum --vary theta=0:1:2 --until 1 --workers 1 --out map.csv");
  for (const file of ["map.csv", "map.csv.sweep/plan.json"]) {
    const before = read(file);
    expect(precess(`simulate kepler --until 1 --out ${file}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("sweep"),
    });
    expect(read(file)).toBe(before);
  }
});

test.each(["run.csv", "run.json", "run.html"])("a write of %s that fails keeps the earlier file", (name) => {
  const { shell, read, path } = project({ [name]: "earlier" });
  const { status, stderr } = shell(`ulimit -f 20; precess simulate kepler --until 10 --every 0.01 --out ${name}`);
  expect(stderr).toContain(`no room for ${name}`);
  expect([status, read(name), readdirSync(path("."))]).toEqual([1, "earlier", [name]]);
});

test.each(["csv", "json"])("a new .%s keeps the link to the old one, and its permissions", (type) => {
  const { precess, read, path } = project({
    [`data/run.${type}`]: "earlier",
    [`data/.run.${type}.precess-4194999.tmp`]: "litter",
  });
  chmodSync(path(`data/run.${type}`), 0o600);
  symlinkSync(`data/run.${type}`, path(`run.${type}`));
  expect(precess(`simulate kepler --until 1 --out run.${type}`).status).toBe(0);
  expect(read(`data/run.${type}`)).toContain("energy");
  expect(lstatSync(path(`run.${type}`)).isSymbolicLink()).toBe(true);
  expect(statSync(path(`run.${type}`)).mode & 0o777).toBe(0o600);
  expect(readdirSync(path("data"))).toEqual([`run.${type}`]);
});

test("codegen that is interrupted among its renames finishes them, and one that is killed leaves no mix", () => {
  const hook = (signal) => `import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
    const { renameSync } = fs; let calls = 0;
    fs.renameSync = (...args) => { if (++calls === 3) process.kill(process.pid, "${signal}"); renameSync(...args); };
    syncBuiltinESMExports();`;
  const { precess, write, path } = project({
    "m.json": spring,
    "SIGINT.mjs": hook("SIGINT"),
    "SIGKILL.mjs": hook("SIGKILL"),
  });
  const litter = () => readdirSync(path("generated/m")).filter((name) => name.startsWith("."));
  expect(precess("codegen m.json", ["--import", path("SIGINT.mjs")]).signal).toBe("SIGINT");
  expect([precess("codegen m.json --check").status, litter()]).toEqual([0, []]);

  write("m.json", { ...spring, hamiltonian: "p^2/2 + k*x^4" });
  expect(precess("codegen m.json", ["--import", path("SIGKILL.mjs")]).signal).toBe("SIGKILL");
  expect(existsSync(path("generated/m/index.ts"))).toBe(false);
  expect([precess("codegen m.json").status, litter()]).toEqual([0, []]);
});

test("codegen --check fails though its reader has left", () => {
  const { precess, shell } = project({ "a.json": spring, "b.json": spring, "c.json": spring });
  precess("codegen a.json b.json");
  expect(shell("precess codegen a.json b.json c.json --check | true; exit ${PIPESTATUS[0]}").status).toBe(1);
});

test("a sweep under nohup outlives its terminal", async () => {
  const { path, read } = project();
  const args = "sweep double-pendulum --vary theta1=1:2:40 --until 2000 --workers 1 --out map.csv".split(" ");
  const child = spawn("nohup", [process.execPath, main, ...args], { cwd: path("."), stdio: "ignore" });
  const ended = once(child, "exit");
  await until(() => existsSync(path("map.csv")));
  expect(child.kill("SIGHUP")).toBe(true);
  expect(await ended).toEqual([0, null]);
  expect(read("map.csv").split("\n")).toHaveLength(42);
});
