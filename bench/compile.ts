// Each case runs in a fresh process, cold, as a user's script would.
import { execFileSync } from "node:child_process";
import { compile } from "../codegen/index.js";
import levitron from "../generated/levitron/index.js";
import { simulate } from "../src/index.js";
import type { Model } from "../src/model.js";
import { table } from "../src/text/table.js";
import { duration } from "../src/text/words.js";
import { chain, cluster } from "./models.js";

const models: Record<string, () => Model> = {
  levitron: () => levitron.model,
  "30 bodies": () => cluster(30),
  "chain of 1,000": () => chain(1000),
  "chain of 10,000": () => chain(10_000),
};
const starts = { split: { step: 1e-3, until: 1e-2 }, default: { until: 1e-2 } };

export function measure(name: string, method: keyof typeof starts): void {
  const model = models[name]();
  const began = performance.now();
  simulate(compile(model), starts[method]);
  console.log(JSON.stringify([(performance.now() - began) / 1000, process.resourceUsage().maxRSS / 1000]));
}

export function run(): void {
  const rows = Object.keys(models).flatMap((name) =>
    Object.keys(starts).map((method) => {
      const script = `import(${JSON.stringify(import.meta.url)}).then(({ measure }) => measure("${name}", "${method}"))`;
      const [seconds, megabytes] = JSON.parse(
        execFileSync(process.execPath, ["-e", script], { encoding: "utf8" }),
      ) as number[];
      return [name, method, duration(seconds), megabytes.toFixed(0)];
    }),
  );
  console.log(table([["model", "method", "compile and run to t = 0.01", "peak MB"], ...rows], "llrr"));
}
