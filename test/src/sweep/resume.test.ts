import { cpSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compile } from "../../../dist/codegen/index.js";
import { InputError } from "../../../dist/src/index.js";
import { sweep } from "../../../dist/src/sweep/index.js";
import { cli, lineCount, rowsOf, scratch, spring, start, startSweep, textOf, until } from "./helpers.js";

const system = compile(spring);

/** A finished sweep. */
async function finished() {
  const at = scratch();
  writeFileSync(at("starts.csv"), "reach\n1\n2\n");
  const out = at("map.csv");
  const options = { until: 1, vary: { omega: { from: 1, to: 2, count: 3 } }, table: at("starts.csv"), out, workers: 1 };
  const { seconds, ...totals } = await sweep(system, options);
  expect(seconds).toBeGreaterThan(0);
  return { at, out, options, totals, text: textOf(out) };
}

async function expectRefusal(promise, message) {
  const error = await promise.catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
}

test("a file that ends anywhere is completed to the same bytes", async () => {
  const { out, options, totals, text } = await finished();
  const secondRow = text.indexOf("\n", text.indexOf("\n") + 1) + 1;
  const damages = [
    ...[0, 5, secondRow, text.length - 1].map((length) => () => truncateSync(out, length)),
    () => writeFileSync(out, text.slice(0, secondRow + 9).padEnd(text.length - 20, "\0") + text.slice(-20)),
    () => truncateSync(`${out}.sweep/marks`, 10),
  ];
  for (const damage of damages) {
    damage();
    expect(await sweep(system, options)).toMatchObject(totals);
    expect(textOf(out)).toBe(text);
  }
});

test("a finished sweep is left alone, also when it is asked for in other words", async () => {
  const { at, out, options, totals } = await finished();
  const { mtimeMs } = statSync(out);
  writeFileSync(at("other.csv"), "Title\nREACH;\n1,0;\n2,0;\n");
  const same = { ...options, table: at("other.csv"), method: "taylor", from: 0, workers: 2 };
  expect(await sweep(system, same)).toMatchObject(totals);
  expect(statSync(out).mtimeMs).toBe(mtimeMs);
});

test("another sweep is not mixed in, until the file is deleted", async () => {
  const { at, out, options, text } = await finished();
  writeFileSync(at("other.csv"), "reach\n1\n3\n");
  await expectRefusal(sweep(compile({ ...spring, hamiltonian: "p^2 + x^2" }), options), /another model/);
  await expectRefusal(sweep(system, { ...options, until: 2 }), /other options \(until was 1\)/);
  await expectRefusal(sweep(system, { ...options, parameters: { wall: 3 } }), /parameters was not set/);
  await expectRefusal(sweep(system, { ...options, vary: {} }), /another grid \(omega=1:2:3\)/);
  await expectRefusal(sweep(system, { ...options, table: at("other.csv") }), /another table/);
  expect(textOf(out)).toBe(text);
  rmSync(out);
  await sweep(system, { ...options, until: 2 });
  expect(rowsOf(out).map(({ t }) => t)).toEqual([2, 2, 2, 2, 2, 2]);
});

test("what the sweep did not write is never written over", async () => {
  const { out, options, text } = await finished();
  const edits = [
    [text.replace("\n1,1.5,", "\n1,1.6,"), /row 3: this is not what the sweep wrote/],
    [text.replaceAll("\n", "\r\n"), /row 1: this is not/],
    [`${text}my notes`, /row 8: this is not/],
  ];
  for (const [edited, message] of edits) {
    writeFileSync(out, edited);
    await expectRefusal(sweep(system, options), message);
    expect(textOf(out)).toBe(edited);
  }
  await expectRefusal(sweep(system, { ...options, out: options.table }), /it is the table/);
  writeFileSync(`${out}.csv`, "my notes");
  await expectRefusal(
    sweep(system, { ...options, out: `${out}.csv` }),
    /exists, and no .* shows that it is this sweep's/,
  );
  expect(textOf(options.table)).toBe("reach\n1\n2\n");
});

test("a sweep in format 1 goes on with the method that it began with, and a later format is refused", async () => {
  const at = scratch();
  cpSync("test/src/sweep/fixtures/version-1", at(), { recursive: true });
  const out = at("map.csv");
  const begun = textOf(out);
  const options = { until: 1, step: 0.5, table: at("starts.csv"), vary: { omega: { from: 1, to: 2, count: 2 } }, out };
  const plan = readFileSync(`${out}.sweep/plan.json`, "utf8");
  writeFileSync(`${out}.sweep/plan.json`, plan.replace('"version": 1', '"version": 99'));
  await expectRefusal(sweep(system, options), /format 99, of a later precess/);
  writeFileSync(`${out}.sweep/plan.json`, plan);

  expect(await sweep(system, options)).toMatchObject({ runs: 4, completed: 4 });
  expect(textOf(out).startsWith(begun)).toBe(true);
  // Two of Euler's steps, which the stored plan has as its automatic choice: x = x(0) · (1 − ω²/4).
  expect(rowsOf(out).map(({ x }) => x)).toEqual([0.75, 0, 1.5, 0]);
});

// Release 0.1 wrote these files, with other compiled code. The last model has names that are now functions.
test.each([
  ["top.csv", "levitron-vector --vary spin=3:8:3 --vary tilt=0.02:0.05:2 --until 20 --step 0.05"],
  ["star.csv", "henon-heiles --vary y=-0.1:0.2:6 --until 20"],
  ["names.csv", "names.json --vary min=0.5:3:6 --until 1.5"],
])("%s of the first release keeps its rows, and is completed", async (name, line) => {
  const at = scratch();
  cpSync("test/src/sweep/fixtures/release-0.1", at(), { recursive: true });
  const [whole, rows] = [textOf(at(name)), rowsOf(at(name))];
  const kept = whole.split("\n").slice(0, 3).join("\n");
  truncateSync(at(name), kept.length + 9);
  const args = line.split(" ").map((word) => (word.endsWith(".json") ? at(word) : word));
  const { code, stderr } = await startSweep([...args, "--workers", "1", "--out", at(name)]);
  expect([code, stderr]).toEqual([0, expect.stringContaining("already has 2 of 6 runs")]);
  expect(textOf(at(name)).startsWith(kept)).toBe(true);
  const near = ([column, value]) => [column, typeof value === "number" ? expect.closeTo(value, 8) : value];
  expect(rowsOf(at(name))).toEqual(rows.map((row) => Object.fromEntries(Object.entries(row).map(near))));
});

describe("the same command ends with the same bytes", () => {
  const RUNS = 1000;
  const args = (out) => ["pendulum", "--vary", `theta=0.1:3:${RUNS}`, "--until", "20", "--out", out];
  let reference;

  async function expectSameEnd(at) {
    expect(lineCount(at("map.csv"))).toBeLessThan(RUNS);
    const { code, stderr } = await startSweep(args(at("map.csv")));
    expect(stderr).toMatch(/already has [\d,]+ of 1,000 runs/);
    expect(code).toBe(0);
    reference ??= await startSweep(args(at("whole.csv"))).then(() => textOf(at("whole.csv")));
    expect(textOf(at("map.csv"))).toBe(reference);
  }

  test.each([
    ["SIGINT", { code: 130 }],
    ["SIGKILL", { signal: "SIGKILL" }],
  ])("after %s", async (signal, ending) => {
    const at = scratch();
    const first = startSweep([...args(at("map.csv")), "--workers", "1"]);
    await until(() => lineCount(at("map.csv")) > 1);
    first.child.kill(signal);
    expect(await first).toMatchObject(ending);
    await expectSameEnd(at);
  });

  test("after the room for the file ran out", async () => {
    const at = scratch();
    const limited = ["-c", 'ulimit -f 40 && exec "$@"', "sh", process.execPath, cli, "sweep", ...args(at("map.csv"))];
    expect(await start("sh", limited)).toMatchObject({ code: 1, stderr: expect.stringMatching(/^error: no room for/) });
    await expectSameEnd(at);
  });

  test("after a second process was turned away", async () => {
    const at = scratch();
    const first = startSweep([...args(at("map.csv")), "--workers", "1"]);
    await until(() => lineCount(at("map.csv")) > 1);
    first.child.kill("SIGSTOP");
    const { code, stderr } = await startSweep(args(at("map.csv")));
    expect(stderr).toMatch(`another sweep is writing ${at("map.csv")}: process ${first.child.pid}`);
    expect(code).toBe(2);
    first.child.kill("SIGKILL");
    await first;
    await expectSameEnd(at);
  });
});
