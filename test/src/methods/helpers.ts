import fc from "fast-check";
import { compile } from "../../../codegen/index.js";
import { simulate } from "../../../src/index.js";
import { methods } from "../../../src/methods/table.js";
import { resolveOptions } from "../../../src/run/simulation.js";

export const oneDegree = (hamiltonian, initial = { q: 1 }) =>
  compile({ coordinates: ["q"], momenta: ["p"], hamiltonian, initial });

/** Neither separable nor autonomous, with no symmetry that could lend a method an order. */
export const general = oneDegree("(1 + q^2)*(1 + p^2)/2 + sin(q*p + t)/3 + q*cos(2*t)", { q: 0.3, p: 0.7 });

export const factsOf = (system, how) =>
  methods[how.method].facts(resolveOptions(system, { step: 1, ...how, until: 1 }));

export const label = (how) =>
  Object.entries(how)
    .map(([name, value]) => (name === "method" ? value : `${name}=${value}`))
    .join(" ");

export const distance = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

/** Where a run takes a state, both as arrays. */
export function flow(system, options, state) {
  const initial = state && Object.fromEntries(system.variables.map((name, i) => [name, state[i]]));
  return Object.values(simulate(system, { initial, ...options }).state);
}

/** Row j holds the derivatives of f by xⱼ, from central differences of order 4. */
export function differences(f, x, delta = 1e-4) {
  return x.map((_, j) => {
    const [a, b, c, d] = [-2, -1, 1, 2].map((k) => f(x.with(j, x[j] + k * delta)));
    return a.map((_, i) => (a[i] - 8 * b[i] + 8 * c[i] - d[i]) / (12 * delta));
  });
}

/** The order between the two smallest step counts whose errors stand clear of round-off, by the largest error on the way. */
export function measuredOrder(system, how, until, floor = 2e-13) {
  const sampled = (options) => {
    const { series } = simulate(system, { ...options, until, every: until / 4 });
    return system.variables.flatMap((name) => [...series[name]]);
  };
  const truth = sampled({ tolerance: 1e-18 });
  const errors = [];
  for (const count of [4, 8, 12, 16, 24, 32, 48, 64, 128, 256, 1024, 4096]) {
    const error = distance(sampled({ ...how, step: until / count }), truth);
    if (error < floor) break;
    errors.push([count, error]);
  }
  const [[few, coarse], [many, fine]] = errors.slice(-2);
  return Math.log(coarse / fine) / Math.log(many / few);
}

const between = (least, most) => fc.integer({ min: 100 * least, max: 100 * most }).map((n) => n / 100);
const wave = (names) =>
  fc
    .tuple(between(0.1, 0.3), between(-3, 3), ...names.map(() => between(0.3, 1)))
    .map(
      ([size, phase, ...rates]) =>
        `${size}*sin(${phase} + ${names.map((name, i) => `${rates[i]}*${name}`).join(" + ")})`,
    );

/** Two oscillators of different frequencies, with a random wave over each of the given sets of names. */
function oscillators(...waves) {
  return fc
    .tuple(fc.tuple(...waves.map(wave)), fc.array(between(0.4, 1), { minLength: 4, maxLength: 4 }))
    .map(([terms, [x, y, u, v]]) => ({
      coordinates: ["x", "y"],
      momenta: ["u", "v"],
      hamiltonian: ["(u^2 + v^2 + x^2 + 3*y^2)/2", ...terms].join(" + "),
      initial: { x, y, u, v },
    }));
}

export const randomModels = {
  separable: oscillators(["x", "y"], ["x"], ["u", "v"]),
  "not separable": oscillators(["x", "y", "u", "v"], ["x", "u"], ["y", "u"]),
  driven: oscillators(["x", "v", "t"], ["y", "t"], ["u", "t"]),
  "driven, not separable": oscillators(["x", "y", "u", "v", "t"], ["x", "u", "t"], ["y", "t"]),
};
