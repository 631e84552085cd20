// The package as a new user meets it: installed into an empty folder, from a tarball and from a git URL.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { examplesOf, save } from "../examples.js";
import { expectPrinted } from "../printed.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "precess-package-"));
const source = join(scratch, "source");
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const INSTALLING = 600_000;

/** npm tells its scripts about the checkout, which a user's shell knows nothing of. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_PATH)/.test(name),
  ),
);
// npx must find what was installed, and may fetch nothing.
Object.assign(env, { npm_config_prefer_offline: "true", npm_config_yes: "false" });

const [fromTarball, fromGit, ...tutorial] = examplesOf("docs/tutorial.md");

function attempt(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  return { status, stdout, output: stdout + stderr };
}

function run(cwd, command, ...args) {
  const { status, stdout, output } = attempt(cwd, command, ...args);
  expect(status, `${command} ${args.join(" ")}\n${output}`).toBe(0);
  return stdout;
}

const tsc = [process.execPath, join(root, "node_modules/typescript/bin/tsc")];

const model = `import { defineModel } from "precess/codegen";
export default defineModel({
  coordinates: ["x"],
  momenta: ["p"],
  parameters: { k: 4 },
  hamiltonian: "p^2/2 + k*x^2/2",
  initial: { x: 1 },
  observables: { twice: "2*x" },
  events: { crossed: { when: "x = 0" } },
});
`;

const program = `import { InputError, integrator, restore, RunError, simulate, type Options, type Run, type System } from "precess";
import { compare, lyapunov, orbit, sensitivity, stability } from "precess/analysis";
import { compile, spinningTop, type Model } from "precess/codegen";
import chain from "precess/models/fput";
import levitron from "precess/models/levitron";
import { sweep } from "precess/sweep";
import spring, { solve } from "./generated/spring/index.js";

export const surface = [InputError, RunError, compare, stability, compile, spinningTop, sweep];
export const analyses = [orbit, sensitivity];
const entries: number[] = restore(chain, integrator(chain, { parameters: { N: 5 } }).save()).state.q;
export type Surface = [Options, Run, System, Model];
const run = solve({ until: 1, parameters: { k: 9 } });
const twice: Float64Array = run.series.twice;
console.log(run.state.x, twice.length, simulate(spring, { until: 1 }).state.x, levitron.parameters.spin,
  entries.length, ...lyapunov(spring, { until: 1000 }).exponents);
`;

const misspelt = `import { simulate } from "precess";
import levitron from "precess/models/levitron";
import { solve } from "./generated/spring/index.js";
solve({ until: 1, parameters: { kk: 9 } });
solve({ until: 1, initial: { y: 1 } });
solve({ until: 1, method: "rk5" });
solve({ until: 1 }).series.thrice;
simulate(levitron, { until: 1, parameters: { spinn: 8 } });
`;

const strict = {
  target: "es2022",
  types: [],
  strict: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  noImplicitReturns: true,
  noPropertyAccessFromIndexSignature: true,
  skipLibCheck: false,
};

let packed;

beforeAll(() => {
  const isSource = (path) => !/^(node_modules|dist|out|\.git)$|\.tgz$/.test(relative(root, path));
  cpSync(root, source, { recursive: true, filter: isSource });
  run(source, "git", "init", "--quiet");
  run(source, "git", "add", ".");
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  run(source, "git", ...settings.flatMap((setting) => ["-c", setting]), "commit", "--quiet", "--message", "Snapshot");
  symlinkSync(join(root, "node_modules"), join(source, "node_modules"));
  const tarball = join(source, run(source, "npm", "pack", "--silent").trim().split("\n").at(-1));
  packed = { tarball, files: run(source, "tar", "-tzf", tarball).replaceAll("package/", "").trim().split("\n") };
}, INSTALLING);

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test("the tarball holds every export with its types, and no benchmark, test or source", () => {
  const targets = Object.values(manifest.exports).map((path) => path.slice(2).replace("*", "levitron"));
  const types = targets.filter((path) => path.endsWith(".js")).map((path) => path.replace(/js$/, "d.ts"));
  expect(packed.files).toEqual(expect.arrayContaining([...targets, ...types, manifest.bin.precess, "LICENSE"]));
  expect(packed.files.filter((path) => /(^|\/)(bench|test)\/|(?<!\.d)\.ts$/.test(path))).toEqual([]);
});

test("the lockfile names no registry", () => {
  expect(readFileSync(join(root, "package-lock.json"), "utf8")).not.toMatch(/"resolved":/);
});

test("npx precess works in the checkout", () => {
  expect(run(source, "npx", "--yes", "--cache", join(scratch, "cache"), "precess", "--version").trim()).toBe(
    manifest.version,
  );
});

describe.each([
  { from: "a tarball", type: "module", install: fromTarball, spec: () => packed.tarball },
  { from: "a git URL", type: "commonjs", install: fromGit, spec: () => `git+${pathToFileURL(source)}` },
])("installed from $from into a $type project", ({ type, install, spec }) => {
  const project = join(scratch, `my ${type} project`);
  const write = (name, text) => writeFileSync(join(project, name), text);
  const precess = (...args) => run(project, "npx", "precess", ...args);
  const configure = (compilerOptions, files) => write("tsconfig.json", JSON.stringify({ compilerOptions, files }));

  beforeAll(() => {
    mkdirSync(project);
    const typed = install.code.replace(/\S*path\/to\S*/, JSON.stringify(spec()));
    run(project, "bash", "-e", "-c", typed);
  }, INSTALLING);

  test("the tutorial works as typed", { timeout: INSTALLING }, () => {
    let printed = "";
    for (const example of tutorial) {
      if (example.name) save(project, example);
      if (example.language === "sh") printed += run(project, "bash", "-e", "-c", example.code);
    }
    expectPrinted(printed, tutorial.map(({ output }) => output).join(""));
  });

  describe("with a program of its own", () => {
    beforeAll(() => {
      run(project, "npm", "pkg", "set", `type=${type}`);
      write("spring.ts", model);
      write("main.ts", program);
      write("misspelt.ts", misspelt);
      precess("codegen", "spring.ts", "--out", "generated");
    }, INSTALLING);

    test("a model's file runs with no build", () => {
      expect(JSON.parse(precess("simulate", "spring.ts", "--until", "1", "--json")).state.x).toBeCloseTo(
        Math.cos(2),
        11,
      );
      expect(precess("inspect", "spring.ts")).toContain("dp/dt = -k*x");
    });

    test("a built-in model flies into a page", () => {
      expect(precess("simulate", "levitron", "--until", "5", "--out", "flight.html")).toContain("completed at t = 5");
      expect(readFileSync(join(project, "flight.html"), "utf8")).toMatch(/^<!doctype html>/i);
    });

    test("a sweep finds its workers", () => {
      precess("sweep", "spring.ts", "--vary", "k=1:4:4", "--until", "1", "--workers", "2", "--out", "sweep.csv");
      expect(readFileSync(join(project, "sweep.csv"), "utf8").match(/completed/g)).toHaveLength(4);
    });

    test("generated code compiles strictly under nodenext, without Node's types, and runs", () => {
      expect(existsSync(join(project, "node_modules/@types/node"))).toBe(false);
      configure({ ...strict, module: "nodenext", outDir: "built" }, ["main.ts", "spring.ts"]);
      run(project, ...tsc);
      const printed = run(project, process.execPath, "built/main.js").split(" ").map(Number);
      expect(printed).toEqual([
        expect.closeTo(Math.cos(3), 11),
        2,
        expect.closeTo(Math.cos(2), 11),
        7,
        5,
        expect.closeTo(0, 2),
      ]);
    });

    test("each misspelt name is a type error, under a bundler's resolution too", () => {
      configure({ ...strict, module: "esnext", moduleResolution: "bundler", noEmit: true }, ["main.ts", "misspelt.ts"]);
      const places = attempt(project, ...tsc).stdout.match(/^\S+\(\d+/gm);
      expect(places).toEqual([4, 5, 6, 7, 8].map((line) => `misspelt.ts(${line}`));
    });

    test.runIf(type === "module")("the code of every built-in model passes the settings of tsc --init", () => {
      const models = ["levitron", "levitron-vector", "double-pendulum"];
      for (const name of models) cpSync(join(root, "generated", name), join(project, "all", name), { recursive: true });
      cpSync(join(project, "generated"), join(project, "all"), { recursive: true });
      run(join(project, "all"), ...tsc, "--init");
      run(join(project, "all"), ...tsc, "--noEmit", "--noUnusedLocals", "--noUnusedParameters");
    });

    test("generated code bundles for a browser, with no dependency", async () => {
      write("page.ts", 'import "precess";\nimport { solve } from "./generated/spring";\nreport(solve({ until: 1 }));');
      const options = { absWorkingDir: project, bundle: true, platform: "browser", write: false, metafile: true };
      const { outputFiles, metafile } = await build({ ...options, entryPoints: ["page.ts"] });
      const packages = Object.keys(metafile.inputs).flatMap((path) => path.match(/node_modules\/[^/]+/g) ?? []);
      expect([...new Set(packages)]).toEqual(["node_modules/precess"]);
      let result;
      runInNewContext(outputFiles[0].text, { performance, report: (run) => (result = run) });
      expect(result.state.x).toBeCloseTo(Math.cos(2), 11);
    });
  });
});
