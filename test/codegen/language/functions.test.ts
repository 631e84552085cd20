import { expect, test } from "vitest";
import { readModel } from "../../../codegen/language/read.js";
import { printFormulas } from "../../../codegen/emit/formula.js";
import { energy, modelOf, refusal } from "./helpers.js";

// Here q = 0.3, theta = 0.8 and p = 1.1.
test.each([
  ["if(q < theta, 1, sqrt(-q))", 1],
  ["if(q > theta, log(-q), 2)", 2],
  ["if(q <= 0.3, 1, 2) + if(q < 0.3, 10, 20) + if(q ≥ 0.3, 100, 200)", 121],
  ["if(0 < q < 0.2, 1, 2) + if(0 < q <= theta < p, 10, 20)", 12],
  ["if(q > 1 or q > 0 and p > 1, 1, 2)", 1],
  ["if(q < 1 || q > 0 && p > 2, 1, 2)", 1],
  ["if((q + 1)*2 < 3, 1, 2) + if(|q| < 1, 10, 20) + ||q| - 1|", 11.7],
  ["np.where((q > 0) & (p < 1), 1, 2) + np.where((q > 1) | ((p > 1) & (q < 1)), 10, 20)", 12],
  ["np.where(np.logical_and(q > 0, p > 1), 1, 2)", 1],
  ["Piecewise((1, q < 0), (2, And(q < 1, p > 1)), (3, True))", 2],
  ["Piecewise[{{1, q < 0}, {2, q > 1}}, 7] + Piecewise[{{1, q < 0}}]", 7],
  ["If[q < 1, 3, 4] + ifelse(q > 1, 10, 20)", 23],
  ["max(q, p, theta) + np.minimum(q, p) + Max[1, 2] + Math.min(p, 1)", 4.4],
  ["np.clip(q, 0.5, 1) + clamp(p, 0.5, 1)", 1.5],
  ["sign(q - 1) + Sign[0] + sgn(p)", 0],
  ["heaviside(q - 0.3) + np.heaviside(q - 0.3, 7) + UnitStep[q - 0.3] + HeavisideTheta[-q]", 8.5],
  ["if(q>1||p>1, 1, 2) + piecewise(q < 0, 10, 20) + Piecewise((1, q < 0), (100, true))", 121],
  ["ceil(q) + Ramp[p] + Ramp[-p] + np.remainder(-q, 1)", 2.8],
  ["floor(-q) + Floor[p]", 0],
  ["mod(-q, 1) + np.mod(p, -1) + Mod[49*q/0.3, 49*q/0.3]", -0.2],
  // Abramowitz and Stegun, tables 7.1, 9.1 and 17.1.
  ["scipy.special.erf(p - 0.1) - Erfc[1]", 2 * 0.842700792949715 - 1],
  ["special.jv(0, 1) + BesselJ[0, 1] + besselj0(1) + special.j0(1)", 4 * 0.765197686557967],
  ["EllipticK[0.5] + elliptic_k(0.5) + ellipticK(0.5)", 3 * 1.854074677301372],
  ["scipy.special.gammainc(1, q)", 1 - Math.exp(-0.3)],
  ["np.sinc(q) + sympy.sinc(q) + Sinc[q]", Math.sin(0.3 * Math.PI) / (0.3 * Math.PI) + (2 * Math.sin(0.3)) / 0.3],
])("%s is %f", (formula, value) => {
  expect(energy(formula)).toBeCloseTo(value, 13);
});

test.each([
  ["sinc(q)", /ambiguous[^]*sin\(x\)\/x[^]*sin\(pi\*x\)/],
  ["sp.sinc(q)", /ambiguous/],
  ["gammainc(1, q)", /ambiguous[^]*gammap\(a, x\)/],
  ["j0(q)", /besselj/],
  ["rem(q, 2)", /mod\(a, b\)/],
  ["round(q)", /floor\(x \+ 1\/2\)/],
  ["EllipticE[q, 0.5]", /only the complete integral/],
  ["1 if q > 0 else 0", /if\(a < b, x, y\)/],
  ["if(not q > 0, 1, 2)", /turn the comparison round/],
  ["DiracDelta(t - 1)", /event with "set"/],
  ["dot(q, q)", /components[^]*sum\(x\[i\]\*y\[i\]/],
  ["bessely(0, q)", /tables/],
  ["besselj(q, 1)", /order of besselj cannot change/],
  ["gammap(t, 1)", /cannot change/],
  ["diff(besselj(m, q), m)", /no derivative by the order/],
  ["max(q)", /2 or more arguments/],
  ["if(q, 1, 2)", /comparison is needed/],
  ["if(q == 0, 1, sin(q)/q)", /equality[^]*no special case/],
  ["if(q < 1, 2)", /3 arguments/],
  ["(q > 0)*q", /if\(a < b, x, y\)/],
  ["q < 0 ? 1 : 2", /if\(a < b, x, y\)/],
  ["Piecewise((1, q < 0))", /True/],
])("%s is refused", (formula, message) => {
  expect(refusal(modelOf(formula))).toMatch(message);
});

test("a model's own names, and its comments, mean what they did before these functions existed", () => {
  const own = { parameters: { sign: -1, floor: 2 }, definitions: { "max(a, b)": "a - b", "erf(x)": "2*x" } };
  expect(energy("sign(q - 1) + floor (p + 1) + max(1, 3) + erf(q) + Math.max(1, 3)", own)).toBeCloseTo(6.5, 14);
  expect(energy("p % max speed")).toBe(1.1);
});

test.each([
  ["sin(q)/q", "sin(q)/q"],
  ["log(1 + exp(q))", "log1p(exp(q))"],
  ["max(q, 0)", "max(q, 0)"],
  ["if(q > 1, p, 2)", "if(q - 1 > 0, p, 2)"],
  ["q/abs(q)", "sign(q)"],
])("%s is printed as %s", (formula, text) => {
  const problem = readModel(modelOf(formula));
  expect(printFormulas(problem, [problem.hamiltonian])).toEqual({ formulas: [text], where: [] });
});
