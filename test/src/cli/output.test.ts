import { execFileSync } from "node:child_process";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Progress } from "../../../src/cli/progress.js";
import { commandLine } from "../../../src/cli/shell.js";
import { csvLine } from "../../../src/text/csv.js";
import { json } from "../../../src/text/json.js";
import { table } from "../../../src/text/table.js";
import { duration } from "../../../src/text/words.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test("JSON is that of JSON.stringify, with plain arrays", () => {
  fc.assert(fc.property(fc.jsonValue(), (value) => [...json(value)].join("") === `${JSON.stringify(value)}\n`));
  const times = Float64Array.from({ length: 10_000 }, (_, i) => i / 3);
  const value = { times, none: new Float64Array(0), bad: Float64Array.of(NaN), absent: undefined };
  expect(JSON.parse([...json(value)].join(""))).toEqual({ times: [...times], none: [], bad: [null] });
});

test("CSV keeps every digit, and text stays text", () => {
  const cells = [-0.1 - 0.2, "a,b", 'say "x"', "two\nlines", "=1+1", "@x", "-y"];
  expect(parse(csvLine(cells))).toEqual([["-0.30000000000000004", ...cells.slice(1, 4), "'=1+1", "'@x", "'-y"]]);
});

test("a shell reads the command line back as the same words", () => {
  const words = ["my model.ts", "it's", "$HOME", "*", "", "a;b", "--set", "k=-1"];
  const line = commandLine(words).replace("precess", "printf '%s\\n'");
  expect(execFileSync("sh", ["-c", line], { encoding: "utf8" })).toBe(`${words.join("\n")}\n`);
});

test("tables and times", () => {
  const rows = ["name 1", "x 100"].map((row) => row.split(" "));
  expect(table(rows, "lr")).toBe("name    1\nx     100");
  expect([0.01234, 61, 600, 36_000, 864_000].map(duration)).toEqual(["12.3 ms", "61 s", "10 min", "10 h", "10 days"]);
});

test.each([
  [true, 2000, /^\r█{6}░{18} 25% {2}t = 5 {2}6 s left.\[K\r.\[K$/],
  [false, 2000, /^$/],
  [false, 20_000, /^25% {2}t = 5 {2}60 s left\n$/],
  [true, 500, /^$/],
])("progress with a terminal %s after %i ms", (isTTY, elapsed, expected) => {
  let written = "";
  vi.spyOn(process, "stderr", "get").mockReturnValue({ isTTY, columns: 80, write: (text) => (written += text) });
  vi.spyOn(performance, "now").mockReturnValueOnce(0).mockReturnValueOnce(0).mockReturnValue(elapsed);
  const progress = new Progress();
  progress.update(0);
  progress.update(0.25, "t = 5");
  progress.clear();
  expect(written).toMatch(expected);
});
