// The analyses that need no tangents run where the compiler cannot, and do not wait for its libraries.
import { execFileSync } from "node:child_process";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";

const program = `
import { compare, stability } from "precess/analysis";
import pendulum from "precess/models/pendulum";
import paulTrap from "precess/models/paul-trap";
const found = [stability(pendulum).frequencies[0], compare(pendulum, { until: 1, runs: [{ method: "rk4", step: 0.05 }] }).rows[0].order];
`;
const expected = [expect.closeTo(1, 12), expect.closeTo(4, 1)];

test("a bundle for a browser runs on a strict page, and says what Floquet's theory needs there", async () => {
  const contents = `${program} report(found, () => stability(paulTrap, { period: Math.PI }));`;
  const { outputFiles } = await build({ stdin: { contents, resolveDir: "." }, bundle: true, write: false });
  let reported;
  const globals = { atob, performance, structuredClone, report: (...args) => (reported = args) };
  runInNewContext(outputFiles[0].text, globals, { contextCodeGeneration: { strings: false, wasm: false } });
  expect([...reported[0]]).toEqual(expected);
  expect(reported[1]).toThrow(/Allow 'unsafe-eval'/);
});

test("in Node, the only library that is loaded is that for matrices", () => {
  const script = `${program}
    import { Session } from "node:inspector";
    const [session, urls] = [new Session(), []];
    session.connect();
    session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
    session.post("Debugger.enable");
    console.log(JSON.stringify({ found, urls }));`;
  const flags = ["--disallow-code-generation-from-strings", "--input-type=module", "--eval", script];
  const { found, urls } = JSON.parse(execFileSync(process.execPath, flags, { encoding: "utf8" }));
  expect(found).toEqual(expected);
  const libraries = new Set(urls.flatMap((url) => url.match(/(?<=node_modules\/)[^/]+/) ?? []));
  expect([...libraries]).toEqual(["ml-matrix"]);
});
