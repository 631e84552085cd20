// The commands on Lagrangians, forces, impacts, and models without an energy.
import { expect, test } from "vitest";
import { project } from "./helpers.js";

const damped = {
  coordinates: ["x"],
  velocities: ["v"],
  lagrangian: "3*v^2/2 - 6*x^2",
  forces: { x: "-v" },
  initial: { x: 1, v: "2*x" },
  events: { wall: { when: "x < -0.5", if: "t > 0", set: { v: "-v" }, stop: 9 } },
};

test("inspect shows a Lagrangian in its velocities", () => {
  const { precess } = project({ "damped.json": damped });
  expect(precess("inspect damped.json").stdout).toMatch(
    /wall: x < -0.5, if t > 0, stops after 9 times.*verlet does not apply.*\n {2}v += 2\n {2}energy = 12/s,
  );
  const near = (values) => values.map((value) => expect.closeTo(value, 14));
  expect(JSON.parse(precess("inspect damped.json --json").stdout)).toEqual({
    state: { x: 1, v: 2 },
    energy: 12,
    field: near([2, -14 / 3]),
    jacobian: [near([0, 1]), near([-4, -1 / 3])],
  });
});

test("compare chooses methods that take forces", () => {
  const { status, stdout } = project({ "damped.json": damped }).precess("compare damped.json --until 3");
  expect([status, stdout]).toEqual([0, expect.stringMatching(/midpoint.*gauss.*taylor/s)]);
});

test("a model without H shows no energy, at the times that are asked for", () => {
  const { precess, read } = project();
  const { stdout } = precess("simulate lorenz --until 2 --times 0.5,pi/2 --out run.csv");
  expect(read("run.csv")).toMatch(/^t,x,y,z\n0.5,.*\n1.5707963267948966,.*\n$/);
  expect(stdout).toMatch(/first sample +last sample/);
  expect(stdout + precess("inspect lorenz").stdout).not.toMatch(/energy/i);
});
