import { expect, test } from "vitest";
import { figureIn, pageIn } from "../report/helpers.js";
import { project, spring } from "./helpers.js";

test("orbit prints a halo orbit, and its page draws it and its multipliers", () => {
  const { precess, read } = project();
  const { status, stdout } = precess("orbit three-body --period 2.75 --hold y,z --out halo.html");
  expect(status).toBe(0);
  expect(stdout).toMatch(/period +2\.74637355740\d\nverdict +unstable\nmultipliers +2193\.5387\d, /);
  const page = pageIn(read("halo.html"));
  const [start, end] = figureIn(page, "Path in 3D").landmarks;
  expect(end.at).toEqual(start.at.map((x) => expect.closeTo(x, 9)));
  const [, near, far] = figureIn(page, "Floquet multipliers").series;
  expect([near.x.length, ...far.x, ...far.y]).toEqual([5, 2, 0]);
});

test("that there is no orbit is an answer", () => {
  expect(project().precess("orbit pendulum --set theta=0 --period 2*pi --json --out none.html")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('"state":null'),
    stderr: expect.stringMatching(/warning: No periodic orbit/),
  });
});

test("lyapunov's page ends at the exponents that it prints", () => {
  const { precess, read } = project({ "spring.json": spring });
  const { stdout } = precess(
    "lyapunov spring.json --set k=-9 --until 50 --discard 10 --count 2 --json --out page.html",
  );
  expect(JSON.parse(stdout).exponents).toEqual([expect.closeTo(3, 9), expect.closeTo(-3, 9)]);
  const { series } = figureIn(pageIn(read("page.html")), "Convergence");
  expect(series.map(({ x, y }) => [x.at(-1), y.at(-1)])).toEqual([
    [40, expect.closeTo(3, 9)],
    [40, expect.closeTo(-3, 9)],
  ]);
});

test("sensitivity prints a column for each name", () => {
  const { precess, read } = project({ "spring.json": spring });
  const { stdout } = precess("sensitivity spring.json --set k=4 --until pi/4 --by p --by x,k --out page.html");
  expect(stdout).toMatch(/by p +by x +by k\nx +\S+ +0\.5 /);
  expect(read("page.html")).toContain("Sensitivity of spring");
});

test.each([
  ["orbit pendulum", /--period is missing/],
  ["lyapunov pendulum --until 10 --count 3", /from 1 to 2/],
  ["sensitivity pendulum --until 1 --by thetta", /Did you mean "theta"/],
])("%s is refused", (line, message) => {
  expect(project().precess(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});
