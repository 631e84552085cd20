import { expect, test } from "vitest";
import { readColumns } from "../../../src/files/columns.js";
import { project } from "../cli/helpers.js";

const read = (content, known) => readColumns(project({ "t.csv": content }).path("t.csv"), { known, warn: () => {} });

test.each([
  ["0,1.5\n1,-2\n"],
  ["0 1.5\n1 -2\n"],
  ["0;1,5\n1;-2\n"],
  ["0,0 1,5\n1,0 -2,0\n"],
  ["t,F\n0,1.5\n1,-2"],
  ["Drive 3 of 4\n\nt,F\ns,N\n0,1.5\n1,-2\n"],
  ["My drive\nt F\n0 1.5\n1 -2\n"],
  ["t F\n(s) (N)\n0 1.5\n1 -2\n"],
  ["# time in s, force in N\n0 1.5\n1 -2\n"],
  [",t,F\n0,0,1.5\n1,1,-2\n"],
  ['"t" "F"\n"1" 0 1.5\n"2" 1 -2\n'],
  ["id,t,F,who\n7,0,1.5,me\n8,1,-2,\n"],
  ["| t | F |\n|---|---|\n| 0 | 1.5 |\n| 1 | -2 |\n"],
])("without known names, %j has two columns", async (content) => {
  expect((await read(content)).columns).toEqual([
    [0, 1],
    [1.5, -2],
  ]);
});

test.each([
  ["t,F\n0,n/a\n1,2\n2,3\n", /row 2/],
  ["0,\n1,2\n2,3\n", /row 1/],
  ["t,F\n0,1\n1,2\n2,\n", /row 4, column 2 \(F\): the cell is empty/],
  ["1\n2\n", /no rows with two numbers/],
])("a gap in %j is refused", async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test("known names are matched in any case", async () => {
  expect(await read("name,M,x\nSun,1,0\n", ["m", "x", "y"])).toEqual({ names: ["m", "x"], columns: [[1], [0]] });
  await expect(read("m,z\n1,0\n", ["m", "x"])).rejects.toThrow('unknown column "z"');
});

test("a row of totals gets a warning", async () => {
  const warnings = [];
  const path = project({ "t.csv": "name,m\na,1\nb,2\nTotal,3\n" }).path("t.csv");
  await readColumns(path, { known: ["m"], warn: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringMatching(/row 4.*sums up/)]);
});
