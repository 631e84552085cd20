import { expect, test } from "vitest";
import { checkDerivatives } from "../codegen/derive/check.js";
import { compile } from "../codegen/index.js";
import { readModel } from "../codegen/language/read.js";
import reference from "./data/functions.json";
import { derivativesAt } from "./systems.js";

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

/** Tests the formulas of one kind in data/functions.json. */
export function testAgainstMpmath(kind) {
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
}
