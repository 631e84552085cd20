import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import { checkDerivatives } from "../../../codegen/derive/check.js";
import { readModel } from "../../../codegen/language/read.js";
import { simulate } from "../../../src/index.js";
import reference from "../../data/functions.json";
import { derivativesAt } from "../../systems.js";

const modelOf = (hamiltonian, rest = {}) => ({
  coordinates: ["x", "y"],
  momenta: ["px", "py"],
  parameters: { k: 2.5, a: 0.7 },
  definitions: { r: "sqrt(x^2 + y^2)" },
  hamiltonian,
  ...rest,
});

/** The size below which the error of a derivative is judged as absolute. An odd derivative must vanish with x. */
const floors = {
  special: () => 1e-300,
  removable: (order, x) => 0.01 * (order === 1 ? Math.min(1, Math.abs(x) + 1e-15) : 1),
  overflow: () => 0.01,
};

describe.each(Object.keys(floors))("%s", (kind) => {
  test.each(Object.entries(reference[kind]))("%s and its derivatives agree with mpmath", (formula, rows) => {
    const system = compile(modelOf(formula));
    for (const [x, ...expected] of rows) {
      const { energy, field, jacobian } = derivativesAt(system, { initial: { x, y: 0.75 * x } });
      [energy, -field[2], -jacobian[2][0]].forEach((value, order) => {
        const scale = Math.abs(expected[order]) + floors[kind](order, x);
        expect(Math.abs(value - expected[order]) / scale, `derivative ${order} at ${x}`).toBeLessThan(3e-13);
      });
    }
    checkDerivatives(readModel(modelOf(formula, { initial: { x: 0.4, y: 0.3 } })));
  });
});

describe.each(["taylor", "dop853"])("%s", (method) => {
  const paths = ["special", "removable", "overflow"].flatMap((kind) =>
    Object.entries(reference[kind]).map(([formula, rows]) => {
      const sorted = rows.filter(([x]) => Math.abs(x) < 1000).sort(([a], [b]) => a - b);
      return [formula, sorted[0], sorted.at(-1)];
    }),
  );

  // At unit speed along x, the momentum loses what the function gains.
  test.each(paths)("integrates the slope of %s across all its points", (formula, [from, first], [to, last, slope]) => {
    const along = formula.replace(/\br\b/g, "sqrt(x^2 + (0.75*x)^2)");
    const run = simulate(compile(modelOf(`px + ${along}`)), { method, initial: { x: from }, until: to - from });
    const scale = 1 + Math.abs(first) + Math.abs(last);
    // The path ends a rounding error off its mark, which shows beside a pole.
    const gain = last + slope * (run.state.x - to) - first;
    expect(Math.abs(run.state.px + gain) / scale).toBeLessThan(1e-10);
  });
});
