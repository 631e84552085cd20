import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import vector from "../../../generated/levitron-vector/index.js";
import levitron from "../../../generated/levitron/index.js";
import { InputError, simulate } from "../../../src/index.js";
import { methods } from "../../../src/methods/table.js";
import { resolveOptions } from "../../../src/run/simulation.js";
import { general, label, oneDegree } from "./helpers.js";

const defaults = Object.entries(methods).map(([method, { options }]) =>
  options.includes("step") ? { method, step: 0.01 } : { method },
);
const variants = [
  ...defaults,
  ...[
    { method: "verlet", solver: "newton", solverTolerance: 1e-9 },
    { method: "picard", solverTolerance: 1e-9 },
    { method: "lie-verlet", iterations: 2 },
    { method: "mpe", sequence: [1, 3] },
    { method: "mpe", sequence: [1, 3], order: 4 },
    ...["iterative-verlet", "lie-verlet", "midpoint"].map((kernel) => ({ method: "mpe", kernel })),
  ].map((how) => ({ ...how, step: 0.01 })),
];

test.each(variants.map((how) => [label(how), how]))(
  "%s is repeated by its options, and sampling changes no bit",
  (_, how) => {
    const run = simulate(levitron, { ...how, until: 1 });
    const again = simulate(levitron, { ...JSON.parse(JSON.stringify(run.options)), every: 0.0137 });
    expect(again.state).toEqual(run.state);
    expect(again.options).toEqual({ ...run.options, every: 0.0137 });
  },
);

test.each([
  [{ method: "verlet", order: 4 }, /verlet does not use order/],
  [{ method: "verlet", form: "appendix" }, /verlet has no form "appendix".*velocity, position/],
  [{ method: "iterative-verlet", form: "position" }, /no form "position".*velocity, appendix/],
  [{ method: "iterative-verlet", solver: "newton" }, /does not use solver.*verlet, midpoint, gauss/],
  [{ method: "picard", solver: "newton" }, /picard does not use solver/],
  [{ method: "lie-verlet", predictor: "euler" }, /predictor unless it iterates/],
  [{ method: "gauss", order: 5 }, /gauss has no order 5.*2, 4, 6, 8/],
  [{ method: "mpe", order: 7 }, /mpe has no order 7.*4, 6, 8, 10/],
  [{ method: "mpe", order: 6, sequence: [1, 2] }, /\[1, 2\] gives mpe order 4, but order is 6/],
  [{ method: "mpe", sequence: [2, 2] }, /different whole numbers/],
  [{ method: "mpe", terms: 3 }, /kernel verlet of mpe does not use terms.*lie-verlet/],
  [{ method: "mpe", kernel: "midpoint", form: "position" }, /kernel midpoint of mpe does not use form/],
  [{ method: "mpe", kernel: "lie-verlet", solver: "newton" }, /does not use solver.*verlet, midpoint/],
])("%j is refused", (how, message) => {
  const run = () => simulate(levitron, { ...how, step: 0.1, until: 1 });
  expect(run).toThrow(InputError);
  expect(run).toThrow(message);
});

test.each(["verlet", "iterative-verlet", "lie-verlet", "mpe"])(
  "%s needs canonical variables, and says what works",
  (method) => {
    expect(() => simulate(vector, { method, step: 0.1, until: 1 })).toThrow(
      /needs canonical.*split, gauss.*kernel midpoint/,
    );
  },
);

test.each([{ method: "gauss" }, { method: "picard", iterations: 8 }, { method: "mpe", kernel: "midpoint" }])(
  "%j integrates a Poisson system",
  (how) => {
    // From order-16 extrapolation in quadruple precision.
    expect(simulate(vector, { ...how, step: 0.01, until: 1 }).state.x).toBeCloseTo(-0.004270684673539978, 12);
  },
);

test("a step alone selects gauss where H does not split", () => {
  expect(simulate(general, { step: 0.1, until: 1 }).options.method).toBe("gauss");
});

test.each(["gauss", "mpe", "picard", "split"])(
  "%s follows a driven particle from any time, forwards and backwards",
  (method) => {
    const driven = oneDegree("p^2/2 - q*cos(t)", { q: -Math.cos(3), p: Math.sin(3) });
    for (const until of [5, -1]) {
      expect(simulate(driven, { method, step: 0.03, from: 3, until }).state.q).toBeCloseTo(-Math.cos(until), 11);
    }
  },
);

test("the manual's table of methods is this one", () => {
  const page = readFileSync(new URL("../../../docs/methods.md", import.meta.url), "utf8");
  const section = page.split("## The methods")[1].split("\n## ")[0];
  const cells = (line) =>
    line
      .replaceAll("`", "")
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim());
  const rows = section
    .split("\n")
    .filter((line) => line.startsWith("| `"))
    .map(cells);
  const expected = defaults.map((how) => {
    const { options, facts } = methods[how.method];
    const { order, symplectic, symmetric } = facts(resolveOptions(levitron, { ...how, until: 1 }));
    return [
      how.method,
      `${order ?? "chosen"}`,
      symplectic ? "yes" : "no",
      symmetric ? "yes" : "no",
      options.join(", "),
    ];
  });
  expect(rows).toEqual(expected);
});
