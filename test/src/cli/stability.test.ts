import { expect, test } from "vitest";
import { project, spring } from "./helpers.js";

const files = { "spring.json": spring };

test("prints the top's height and its window, and saves a page", () => {
  const { precess, read } = project();
  const { status, stdout } = precess("stability levitron-vector --vary spin=1:12 --out page.html");
  expect(status).toBe(0);
  expect(stdout).toMatch(/z = 1\.721141227,[^]*verdict +stable[^]*stable spin +4\.8459884402 to 8\.9996280588\n/);
  expect(read("page.html")).toContain("Stability of levitron-vector");
});

test("--json prints the library's result alone, and --out saves the same", () => {
  const { precess, read } = project(files);
  const { stdout } = precess("stability spring.json --set k=-9 --vary k=1:2 --json --out result.json");
  expect(JSON.parse(stdout)).toEqual({
    equilibrium: { x: 0, p: 0 },
    stable: false,
    verdict: "unstable",
    decayRates: [],
    warnings: [],
    frequencies: [],
    growthRates: [expect.closeTo(3, 13)],
    windows: [[1, 2]],
  });
  expect(read("result.json")).toBe(stdout);
});

test.each([
  ["levitron-vector --set M=8", /there is no equilibrium/],
  ["paul-trap --period pi --vary q=0.8:1", /stable q +0\.8 .* to 0\.90804633373\n/],
  ["spring.json --set k=0", /verdict +undecided\nzero modes +1/],
  ["spring.json --vary k=-1:2", /stable k +0 to 2 \(end of the range\)/],
  ["spring.json --vary k=-2:-1", /stable k +none found from -2 to -1.*\n.*shorter range/],
])("%s is answered", (line, answer) => {
  expect(project(files).precess(`stability ${line}`)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(answer),
  });
});

test.each([
  ["levitron --vary spin=1:12", /Use levitron-vector/],
  ["paul-trap", /depends on the time.*period/],
  ["paul-trap --period 3", /does not have the period 3/],
  ["levitron-vector --vary spin=1:12:5", /name=from:to/],
  ["levitron-vector --vary spin=1:2 --vary M=8:9", /one --vary/],
  ["levitron-vector --out window.png", /must end in/],
])("%s is refused", (line, message) => {
  expect(project().precess(`stability ${line}`)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});
