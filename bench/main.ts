// npm run bench [-- NAME…]. Each benchmark gets its own process, so that V8 tunes the run loop for it alone.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { unknownName } from "../src/suggest.js";

const benchmarks: Record<string, string> = {
  rk4: "The generated rk4 against hand-written C++",
  accuracy: "Time to a given accuracy, each at its best setting",
  splitting: "Force evaluations of the order-8 splitting, against the set A19",
  methods: "Steps per second on the Levitron",
  frames: "What a frame of an integrator adds to its steps",
  endurance: "A flight of a million time units",
  compile: "From a model to its first steps, in memory",
  many: "verlet on chains and clouds, against hand-written C++",
  short: "The first run of a process, and very short runs",
  tangents: "What a tangent adds to a run and to a sweep, and a map of chaos",
  sweep: "Sweeps on two cores, and of a million runs",
};

// The cores of a shared host differ in speed by up to a half, so a race with C++ keeps both on the same one.
const races = ["rk4", "accuracy", "short", "many"];
const oneCore = spawnSync("taskset", ["-c", "0", "true"]).status === 0 ? ["taskset", "-c", "0"] : [];

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benchmarks);
const unknown = names.find((name) => !Object.hasOwn(benchmarks, name));
if (unknown) {
  console.error(unknownName("benchmark", unknown, Object.keys(benchmarks)));
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of names) {
  console.log(`\n${name}: ${benchmarks[name]}\n`);
  const script = `import(${JSON.stringify(new URL(`${name}.js`, import.meta.url))}).then(({ run }) => run())`;
  const [command, ...args] = [...(races.includes(name) ? oneCore : []), process.execPath, "-e", script];
  if (spawnSync(command, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
