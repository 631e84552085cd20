// Velocity Verlet on a ring and on a cloud, against the hand-written loops of many.cpp.
import { execFileSync } from "node:child_process";
import { compile, type Model } from "../codegen/index.js";
import { simulate } from "../src/index.js";
import { table } from "../src/text/table.js";
import { bestInTurns } from "./measure.js";
import { runCpp } from "./peer.js";

const chain: Model = {
  coordinates: ["x[1..N]"],
  momenta: ["p[1..N]"],
  parameters: { N: 2 },
  boundaries: { x: "periodic" },
  definitions: { "V(d)": "d^2/2 + d^4/4" },
  hamiltonian: "sum(p[i]^2/2 + V(x[i+1] - x[i]), i = 1..N)",
  initial: { "x[i]": "sin(i^2)" },
};

const cloud: Model = {
  coordinates: ["x[1..N]", "y[1..N]", "z[1..N]"],
  momenta: ["px[1..N]", "py[1..N]", "pz[1..N]"],
  parameters: { N: 2 },
  definitions: { m: "1/N", "r2(i, j)": "(x[i] - x[j])^2 + (y[i] - y[j])^2 + (z[i] - z[j])^2" },
  hamiltonian:
    "sum((px[i]^2 + py[i]^2 + pz[i]^2)/(2*m), i = 1..N) - sum(m^2/sqrt(r2(i, j) + 0.01), i = 1..N, j = 1..i-1)",
  initial: { "x[i]": "sin(i^2)", "y[i]": "sin(2*i^2)", "z[i]": "sin(3*i^2)" },
};

const STEP = 0.001;
/** As many as many.cpp takes the best of. */
const REPEATS = 5;
const races = [
  ["chain", chain, 1000, 20_000],
  ["chain", chain, 10_000, 5000],
  ["chain", chain, 100_000, 1000],
  ["chain", chain, 1_000_000, 200],
  ["cloud", cloud, 100, 2000],
  ["cloud", cloud, 1000, 100],
] as const;

/** In a process of its own: the seconds from the model to its first step, and the megabytes that this takes. */
function firstStep(model: Model, options: object): number[] {
  const imports = [
    `import { compile } from "${new URL("../codegen/index.js", import.meta.url)}";`,
    `import { simulate } from "${new URL("../src/index.js", import.meta.url)}";`,
  ];
  const script = `${imports.join("")}
    const [began, before] = [performance.now(), process.memoryUsage.rss()];
    simulate(compile(${JSON.stringify(model)}), ${JSON.stringify(options)});
    console.log(JSON.stringify([(performance.now() - began) / 1e3, (1024 * process.resourceUsage().maxRSS - before) / 1e6]));`;
  return JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" }));
}

export async function run(): Promise<void> {
  const rows = [["model", "N", "first step, s", "MB", "C++, µs a step", "verlet, µs a step", "ratio", "difference"]];
  const how = { method: "verlet", step: STEP } as const;
  // A child's peak memory starts from its parent's, so these come before this process grows.
  const firsts = races.map(([, model, N]) => firstStep(model, { ...how, parameters: { N }, until: STEP }));
  for (const [race, [name, model, N, steps]] of races.entries()) {
    const options = { ...how, parameters: { N } };
    const [first, megabytes] = firsts[race];
    const system = compile(model);
    let [ours, theirs]: (readonly number[])[] = [];
    const [cpp, verlet] = await bestInTurns([
      async () => {
        const { seconds, ends } = await runCpp("many", [name, N, STEP, steps]);
        theirs = ends;
        return seconds;
      },
      () => {
        let best = Infinity;
        for (let repeat = 0; repeat < REPEATS; repeat++) {
          const { seconds, state } = simulate(system, { ...options, until: STEP * steps });
          [ours, best] = [[state.x].flat(), Math.min(best, seconds)];
        }
        return best;
      },
    ]);
    const difference = Math.max(Math.abs(ours[0] - theirs[0]), Math.abs(ours[N - 1] - theirs[1]));
    const perStep = [cpp, verlet].map((seconds) => ((1e6 * seconds) / steps).toFixed(2));
    rows.push([
      name,
      `${N}`,
      first.toFixed(2),
      megabytes.toFixed(0),
      ...perStep,
      (verlet / cpp).toFixed(2),
      difference.toExponential(0),
    ]);
  }
  console.log(table(rows));
}
