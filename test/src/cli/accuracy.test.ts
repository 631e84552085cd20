// What the summary, the page and compare say of a run's accuracy.
import { expect, test } from "vitest";
import { project, spring } from "./helpers.js";

const numberAfter = (text, label) => Number(new RegExp(`^${label} +(\\S+)`, "m").exec(text)[1]);

test("a short run's summary and page have its error unasked, and its data only with --verify", () => {
  const { precess, read } = project({ "spring.json": spring });
  const line = "simulate spring.json --until 10 --method rk4 --step 0.01";
  const { stdout } = precess(`${line} --out run.html`);
  const [, end, estimate] = /^x +1 +(\S+) [^]*^error at end +x ±(\S+),/m.exec(stdout);
  expect(estimate / Math.abs(end - Math.cos(20))).toBeCloseTo(2, 0);
  expect(read("run.html")).toContain(`x ±${estimate}`);

  precess(`${line} --out run.json`);
  expect(JSON.parse(read("run.json"))).not.toHaveProperty("stateError");
  expect(JSON.parse(precess(`${line} --verify --json`).stdout).stateError.x / estimate).toBeCloseTo(1, 0);
});

test("a long run's summary says how to get its error", () => {
  const { stdout } = project({ "spring.json": spring }).precess(
    "simulate spring.json --until 3e5 --method dop853 --tolerance 1e-8",
  );
  expect(stdout).toMatch(/error at end +not estimated: give --verify/);
});

test("the summary's drift covers the range of the energy, also between the run's own looks", () => {
  // The close pass falls between two looks, and the method is reversible, so the energy is back at the next.
  const model = { ...spring, hamiltonian: "p^2/2 + exp(-x^2)", initial: { x: -39, p: 3 } };
  const { precess } = project({ "m.json": model });
  const line = "simulate m.json --until 30 --method verlet --step 0.25";
  const { stdout } = precess(line);
  const [, least, greatest] = /^energy +\S+ +\S+ +(\S+) +(\S+)$/m.exec(stdout);
  expect(JSON.parse(precess(`${line} --json`).stdout).energyDrift).toBeLessThan((greatest - least) / 10);
  expect(numberAfter(stdout, "energy drift")).toBeGreaterThan((greatest - least) / 2);
});

test("a driven model shows the error of its energy beside the drift, also in compare", () => {
  const { precess } = project({ "m.json": { ...spring, hamiltonian: "p^2/2 + k*x^2/2 - x*cos(2*t)" } });
  const { stdout, stderr } = precess("simulate m.json --until 10");
  expect(numberAfter(stdout, "energy drift")).toBeGreaterThan(1);
  expect(numberAfter(stdout, "energy error")).toBeLessThan(1e-9);
  expect(stderr).toBe("");
  expect(precess("compare m.json --until 1 --run taylor").stdout).toMatch(/energy error +time/);
});
