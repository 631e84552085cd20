// The order-8 set of `split` against the published set A19, in force evaluations. No time is measured.
import { compile } from "../codegen/index.js";
import henonHeiles from "../generated/henon-heiles/index.js";
import kepler from "../generated/kepler/index.js";
import disk from "../generated/levitron-disk/index.js";
import vector from "../generated/levitron-vector/index.js";
import pendulum from "../generated/pendulum/index.js";
import { type Options, simulate, type System } from "../src/index.js";
import { type Alternation, nystrom } from "../src/methods/coefficients.js";
import { startOf } from "../src/run/start.js";
import { table } from "../src/text/table.js";
import { chain, outerSolarSystem } from "./models.js";

/** A19 of Blanes, Casas and Escorihuela-Tomàs, Appl. Numer. Math. 182 (2022), up to its middle. */
const drifts = [
  0.0505805, 0.149999, -0.055179551077161555, 0.42375589883533793, -0.21349535358465904, -0.06807697745740326,
  0.22791705697401343, -0.2353736193810589, 0.387413869179878, -0.16754082348894667,
];
const kicks = [
  0.12947860656053672, 0.22225726009267113, -0.05775148933251472, -0.05783122621039249, 0.10308729743717536,
  -0.14081961255409076, 0.023446260349282627, 0.1348545173566841, 0.02879738210737793, 0.22896200838654018,
];
const A19: Alternation = {
  drift: [...drifts, ...drifts.toReversed()],
  kick: [...kicks, ...kicks.toReversed().slice(1)],
};

const TARGETS = [1e-6, 1e-10];
/** Each count of steps is this many times the one before. */
const REFINEMENT = 1.02;
/** An error can pass through zero by luck, so a count must be followed by this many more that also reach the target. */
const CONFIRMATIONS = 10;

type Problem = readonly [name: string, system: System, options?: Partial<Options>];

const line = (potential: string, q: number): System =>
  compile({ coordinates: ["q"], momenta: ["p"], hamiltonian: `p^2/2 + ${potential}`, initial: { q } });
const plane = (potential: string, initial: Record<string, number>): System =>
  compile({ coordinates: ["x", "y"], momenta: ["px", "py"], hamiltonian: `(px^2 + py^2)/2 + ${potential}`, initial });

const usedInChoosing = (): Problem[] => [
  ["levitron-vector", vector],
  ["henon-heiles", henonHeiles, { initial: { x: 0.1, y: 0.2, px: 0.3, py: 0.1 } }],
  ["pendulum, from 2.5 rad", pendulum, { initial: { theta: 2.5 } }],
  ["kepler, e = 0.5", kepler, { parameters: { e: 0.5 } }],
];

const heldOut = (): Problem[] => [
  ["levitron-disk", disk],
  ["quartic oscillator", line("q^4/4", 1)],
  ["Morse oscillator", line("(1 - exp(-q))^2", 1.5)],
  ["Lennard-Jones pair", line("q^-12 - 2*q^-6", 1.3)],
  ["spring pendulum", plane("y + 3*(hypot(x, y) - 1)^2/2", { x: 0.3, y: -1.5 })],
  ["Toda lattice of 3", plane("(exp(2*y + sqrt(12)*x) + exp(2*y - sqrt(12)*x) + exp(-4*y))/24", { px: 1, py: 0.5 })],
  ["FPUT chain of 8", compile(chain(8))],
  ["kepler, e = 0.1", kepler, { parameters: { e: 0.1 } }],
  ["kepler, e = 0.8", kepler, { parameters: { e: 0.8 } }],
  ["outer planets, 1e5 days", compile(outerSolarSystem), { until: 1e5 }],
];

/** The end of a run of equal steps, whose increments are added with compensation as in any run. */
function endState(system: System, options: Options, { drift, kick }: Alternation, steps: number): Float64Array {
  const { state, parameters } = startOf(system, options);
  const step = system.equations.splitting!.step(parameters);
  const fractions = [drift[0], ...kick.flatMap((fraction, i) => [fraction, drift[i + 1]])];
  const times = Float64Array.from(fractions, (fraction) => (fraction * options.until) / steps);
  const [increment, carry] = [new Float64Array(state.length), new Float64Array(state.length)];
  for (let k = 0; k < steps; k++) {
    step(state, times, increment, times.length);
    for (let i = 0; i < state.length; i++) {
      const [before, added] = [state[i], increment[i] + carry[i]];
      state[i] += added;
      carry[i] = added - (state[i] - before);
    }
  }
  return state;
}

/** The fewest force evaluations that bring every variable within the target at the end. */
function cost(system: System, options: Options, set: Alternation, exact: readonly number[], target: number): number {
  const reaching: number[] = [];
  for (let steps = 10; reaching.length <= CONFIRMATIONS; steps = Math.ceil(REFINEMENT * steps)) {
    if (steps > 1e5) return NaN;
    const state = endState(system, options, set, steps);
    if (exact.every((value, i) => Math.abs(state[i] - value) <= target)) reaching.push(steps);
    else reaching.length = 0;
  }
  return reaching[0] * set.kick.length;
}

function rowsOf(title: string, problems: readonly Problem[]): string[][] {
  const gains = TARGETS.map((): number[] => []);
  const rows = problems.map(([name, system, given]) => {
    const options = { until: 100, ...given };
    const exact = Object.values(simulate(system, { ...options, method: "taylor", tolerance: 1e-18 }).state);
    const cells = TARGETS.flatMap((target, i) => {
      const [theirs, ours] = [A19, nystrom[8]].map((set) => cost(system, options, set, exact, target));
      gains[i].push(ours / theirs);
      return [theirs.toLocaleString("en"), ours.toLocaleString("en"), (ours / theirs).toFixed(2)];
    });
    return [`  ${name}`, ...cells];
  });
  const mean = (ratios: number[]): number => ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  return [[title], ...rows, ["  geometric mean", ...gains.flatMap((ratios) => ["", "", mean(ratios).toFixed(2)])]];
}

export function run(): void {
  const header = ["", ...TARGETS.flatMap((target) => [`${target.toExponential()}: A19`, "23 stages", "ratio"])];
  const rows = [...rowsOf("Used in choosing the set", usedInChoosing()), ...rowsOf("Held out", heldOut())];
  console.log(table([header, ...rows], "lrrrrrr"));
}
