// Newton's method for an equilibrium on the leaf. It is damped so that it follows the path along which the
// gradient shrinks in proportion (Deuflhard 2004), and does not leap over the equilibrium beside it to a distant one.
import { SingularValueDecomposition } from "ml-matrix";
import { type Expansion, type ReducedField, tolerances } from "./reduced.js";
import { generatorOf } from "./leaf.js";
import { longest, type Rows, times, timesInSize, zeros } from "../linear/matrices.js";

export interface Search {
  /** "settled" at a stationary point, "stalled" where the path turns back, or "lost" on a way to nowhere. */
  readonly outcome: "settled" | "stalled" | "lost";
  readonly state: Float64Array;
  /** The largest size of each variable on the way. The state is known to round-off at these sizes. */
  readonly sizes: Float64Array;
}

export interface Bounds {
  /** Variables that stay as they are, whatever the gradient along them. */
  readonly held?: ReadonlySet<number>;
  /** Where the search is given up. */
  readonly barred?: (state: Float64Array) => boolean;
}

/** Takes a gradient to the shortest scaled change of the coordinates that would cancel it. */
type Solver = (gradient: readonly number[]) => number[];

interface Move {
  readonly state: Float64Array;
  /** The share of the full step that was taken, and the change of each variable that the full step promised. */
  readonly share: number;
  readonly way: readonly number[];
}

/** The share of the first step that is tried first, and the factor by which a share grows or shrinks. */
const FIRST_SHARE = 1 / 27;
const SHARE_FACTOR = 3;
/** If even this share of a step fails, the path has turned back. */
const LEAST_SHARE = 1e-7;
/** A step passes if its correction is within a share of each coordinate's own change, or of the largest change. */
const CONTRACTION = { own: 1 / 2, largest: 1 / 5 };
/** A step gains ground if it takes at least this `share`, and the way that is left shrinks to this `ratio`. */
const GAIN = { share: 0.1, ratio: 0.9 };
/** A search that runs off to infinity takes steps that gain no ground. It ends after this many. */
const MOST_IDLE_STEPS = 60;
/** Where H is flatter than a parabola, a sound search takes some hundreds of steps. */
const MOST_STEPS = 1200;
/** At a fold the shares shrink, and the state hops to and fro across it. `count` shares below `share` are a stall. */
const CRAWL = { share: 0.02, count: 8 };
/** Singular values below this share of the largest are rounding errors. */
const FLAT = 8 * Number.EPSILON;
/** A variable below this share of its largest size in a search is what rounding has left of 0. */
const RESIDUE = 64 * Number.EPSILON;
/** A coordinate below this share of the largest, each in its own scale, is tried at 0. */
const TINY = 1e-10;
/** Singular values below this share of the largest may belong to a symmetry. */
const WEAK = 1e-3;

/** The scaled Hessian by its singular values: `toModes` takes a gradient there, and `fromModes` a scaled change back. */
function decompose(
  { coordinates, hessian, scales, weights }: Expansion,
  held?: Bounds["held"],
): { values: number[]; toModes: Rows; fromModes: Rows } {
  const free = [...scales.keys()].filter((k) => scales[k] + weights[k] > 0 && !held?.has(coordinates[k]));
  if (free.length === 0) return { values: [], toModes: [], fromModes: scales.map(() => []) };
  const svd = new SingularValueDecomposition(free.map((i) => free.map((j) => weights[i] * hessian[i][j] * scales[j])));
  const { leftSingularVectors: left, diagonal: values, rightSingularVectors: right } = svd;
  const toModes = values.map(() => zeros(scales.length));
  const fromModes = scales.map(() => zeros(values.length));
  for (const [row, k] of free.entries()) {
    for (let mode = 0; mode < values.length; mode++) {
      toModes[mode][k] = left.get(row, mode) * weights[k];
      fromModes[k][mode] = right.get(row, mode);
    }
  }
  return { values, toModes, fromModes };
}

/** For each mode that is not flat, the change of the variables that rounding errors in the field can hide. */
export function hiddenShifts(here: Expansion): number[][] {
  const { values, toModes, fromModes } = decompose(here);
  return timesInSize(toModes, here.roundoff).flatMap((noise, mode) => {
    if (values[mode] <= FLAT * values[0]) return [];
    const change = fromModes.map((row, k) => (row[mode] * here.scales[k] * noise) / values[mode]);
    return [times(here.tangent, change)];
  });
}

function solverAt(here: Expansion, held?: Bounds["held"]): Solver {
  const { values, toModes, fromModes } = decompose(here, held);
  const noise = timesInSize(toModes, here.roundoff);
  return (gradient) => {
    const steps = times(toModes, gradient).map((force, mode) => {
      const isFlat = values[mode] <= FLAT * values[0];
      // Rounding errors alone would slide the state along a family of equilibria.
      const isNoise = values[mode] < WEAK * values[0] && Math.abs(force) <= 2 * noise[mode];
      return isFlat || isNoise ? 0 : -force / values[mode];
    });
    return times(fromModes, steps);
  };
}

const above = (values: readonly number[], floors: readonly number[]): number[] =>
  values.map((x, k) => (Math.abs(x) <= floors[k] ? 0 : x));

/** The change of the coordinates that a full Newton step makes. */
export function newtonStep(here: Expansion, held?: Bounds["held"]): number[] {
  return solverAt(here, held)(above(here.gradient, here.roundoff)).map((x, k) => x * here.scales[k]);
}

/** The longest part of the Newton step over which H stays nearly quadratic, tried from `share` on. */
function dampedStep(
  field: ReducedField,
  here: Expansion,
  solve: Solver,
  floors: number[],
  share: number,
): Move | "stalled" | "lost" {
  const { leaf } = field;
  const step = solve(above(here.gradient, floors));
  const length = longest(step);
  if (!(length > 0)) return "lost";
  const change = step.map((x, k) => x * here.scales[k]);
  const [generator, gradient] = [generatorOf(here, change), generatorOf(here, here.rates)];

  const way = times(here.tangent, change);

  const attempt = (share: number): Move | undefined => {
    const state = leaf.follow(here.state, generator, share);
    if (!state) return undefined;
    const [found, unchanged] = [field.evaluate("field", state), leaf.field(state, gradient)];
    const unforeseen = here.coordinates.map((i) => found[i] - (1 - share) * unchanged[i]);
    const correction = solve(above(times(here.inverse, unforeseen), floors));
    const isSmall = (x: number, k: number): boolean =>
      Math.abs(x) <= share * Math.max(CONTRACTION.own * Math.abs(step[k]), CONTRACTION.largest * length);
    return found.every(Number.isFinite) && correction.every(isSmall) ? { state, share, way } : undefined;
  };

  let move = attempt(share);
  for (let longer = move; longer && longer.share < 1; move = longer ?? move) {
    longer = attempt(Math.min(1, SHARE_FACTOR * longer.share));
  }
  for (let shorter = share / SHARE_FACTOR; !move && shorter > LEAST_SHARE; shorter /= SHARE_FACTOR)
    move = attempt(shorter);
  return move ?? "stalled";
}

export function isStationary(at: Expansion | undefined, sizes: Float64Array, held?: Bounds["held"]): boolean {
  return !!at && above(at.gradient, tolerances(at, sizes)).every((x, k) => x === 0 || held?.has(at.coordinates[k]));
}

/** An equilibrium with 0 for the coordinates that are tiny beside the others, if that is an equilibrium too. */
export function withoutNoise(field: ReducedField, { state, sizes }: Search): Float64Array {
  const { coordinates, scales } = field.expand(state)!;
  const scaled = coordinates.map((i, k) => scales[k] && Math.abs(state[i]) / scales[k]);
  const tiny = coordinates.filter((_, k) => scaled[k] > 0 && scaled[k] < TINY * longest(scaled));
  const tidy = state.map((x, i) => (tiny.includes(i) ? 0 : x));
  return tiny.length > 0 && isStationary(field.expand(tidy), sizes) ? tidy : state;
}

/** `from` is a start, or an earlier search that this one continues. */
export function newton(field: ReducedField, from: Omit<Search, "outcome">, { held, barred }: Bounds = {}): Search {
  const sizes = from.state.map((x, i) => Math.max(Math.abs(x), from.sizes[i]));

  /** One more step, with exact zeros in place of rounding errors. */
  const polished = (here: Expansion): Float64Array => {
    if (longest(above(here.gradient, here.roundoff)) === 0) return here.state;
    const next = field.leaf.follow(here.state, generatorOf(here, newtonStep(here, held)), 1) ?? here.state;
    const tidy = next.map((x, i) => (Math.abs(x) <= RESIDUE * sizes[i] ? 0 : x));
    return isStationary(field.expand(tidy), sizes, held) ? tidy : here.state;
  };

  let last: Move = { state: from.state, share: FIRST_SHARE, way: [] };
  for (let steps = 0, idle = 0, crawls = 0; steps < MOST_STEPS && idle < MOST_IDLE_STEPS; steps++) {
    const here = barred?.(last.state) ? undefined : field.expand(last.state);
    if (!here) break;
    if (isStationary(here, sizes, held)) return { outcome: "settled", state: polished(here), sizes };
    const move = dampedStep(field, here, solverAt(here, held), tolerances(here, sizes), last.share);
    if (typeof move === "string") return { outcome: move, state: last.state, sizes };
    if (move.share < Math.min(last.share, CRAWL.share) && ++crawls > CRAWL.count)
      return { outcome: "stalled", state: move.state, sizes };
    const lengthOf = ({ way }: Move): number =>
      longest(here.coordinates.map((i, k) => here.scales[k] && way[i] / here.scales[k]));
    if (lengthOf(move) > GAIN.ratio * lengthOf(last) || move.share < GAIN.share) idle++;
    move.state.forEach((x, i) => (sizes[i] = Math.max(sizes[i], Math.abs(x))));
    last = move;
  }
  return { outcome: "lost", state: last.state, sizes };
}
