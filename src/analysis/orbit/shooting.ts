// Closes an orbit by multiple shooting: it is cut into pieces, none of which amplifies an error much, and each must end
// where the next begins. Families, symmetries and the free phase make those equations singular. Levenberg and
// Marquardt's step, damped by the square of the residual, still converges quadratically, and to a solution near the
// guess (Yamashita and Fukushima 2001). So no integral or phase condition need be known.
import { SingularValueDecomposition } from "ml-matrix";
import { longest, product, type Rows, times, transposed, zeros } from "../linear/matrices.js";
import { attempt, type Derivative, type Flow } from "./flow.js";
import { distance, inScales, rangesOf, scalesOf } from "./scales.js";

/** Samples along an orbit, from which the variables' ranges are taken. */
const SAMPLES = 64;
/** A piece should amplify by no more than this, as long as the equations stay within so many. */
const AMPLIFICATION = 4;
const MOST_EQUATIONS = 200;
const MOST_ITERATIONS = 60;
/** The multiple of the squared residual that damps a step: at first, its factor of change, and its range. */
const DAMPING = { first: 1e-2, factor: 10, least: 1e-6, most: 1e6 };
/** Singular values below this share of the largest are rounding errors. */
const SINGULAR = 1e-12;
/** In the variables' scales: a residual that cannot be bettered, and one that counts as closed. */
const EXACT = 1e-14;
export const CLOSED = 1e-9;
/** The period stays within this factor of the guess, so it cannot collapse to zero. */
const PERIOD_FACTOR = 4;
/** A path that has shrunk to this share of the variables' scales is a point. */
const POINT = 1e-6;
/** A guess is on an orbit already if it returns to its start within this share of the guessed period. */
const RETURN_WINDOW = 0.3;
/** Newton's steps towards the time of that return. */
const RETURN_STEPS = 24;
/** The monodromy is taken at another point of the orbit if the motion is this many times slower there. */
const CALMER = 10;

export interface Guess {
  readonly state: readonly number[];
  readonly period: number;
  /** The drive fixes the period. */
  readonly isDriven: boolean;
  /** The indices of the variables that keep their starts. */
  readonly held: readonly number[];
}

/** The start of each piece. They take equal times. */
interface Nodes {
  readonly starts: Rows;
  readonly period: number;
}

export interface Closure {
  readonly state: readonly number[];
  readonly period: number;
  /** The derivative of the state after a period by the start, with each variable in its scale. */
  readonly monodromy: Rows;
  /** How far it moves the direction of the motion itself, which it should keep. A sample of its error. */
  readonly defect?: number;
  /** The largest gap between pieces, in the scales. */
  readonly gap: number;
  /** The range of each variable along the orbit, or more if that is lost in rounding. */
  readonly scales: readonly number[];
  /** States all along it. */
  readonly path: Rows;
  /** The path has shrunk to an equilibrium. The scales are then those of the guess. */
  readonly isPoint: boolean;
}

function eachPiece<T>(
  { starts, period }: Nodes,
  task: (start: readonly number[], from: number, until: number) => T,
): T[] {
  return starts.map((start, k) => task(start, (period * k) / starts.length, (period * (k + 1)) / starts.length));
}

/** The gaps between the pieces and their derivatives by the logarithm of the period, one piece after another. */
function gapsOf(flow: Flow, nodes: Nodes, scales: readonly number[]): { gaps: number[]; byPeriod: number[] } {
  const { starts, period } = nodes;
  const ends = eachPiece(nodes, (...piece) => flow.end(...piece));
  return {
    gaps: ends.flatMap((end, k) => end.map((x, i) => (x - starts[(k + 1) % starts.length][i]) / scales[i])),
    // The period changes only if the time does not act.
    byPeriod: ends.flatMap((end) => flow.ratesAt(end, 0).map((rate, i) => (rate * period) / starts.length / scales[i])),
  };
}

/** Gives the damped step for any damping: the scaled change of each start in turn, then that of log(period). */
function stepsAt(
  flow: Flow,
  nodes: Nodes,
  { isDriven, held }: Guess,
  scales: readonly number[],
): (damping: number) => number[] {
  const { gaps, byPeriod } = gapsOf(flow, nodes, scales);
  const size = scales.length;
  const rows = eachPiece(nodes, (...piece) => inScales(flow.derivative(...piece).matrix, scales)).flatMap((matrix, k) =>
    matrix.map((own, i) => {
      const row = zeros(gaps.length).toSpliced(k * size, size, ...own);
      row[((k + 1) * size + i) % gaps.length] -= 1;
      for (const j of held) row[j] = 0;
      return [...row, isDriven ? 0 : byPeriod[k * size + i]];
    }),
  );
  const svd = new SingularValueDecomposition([...rows, zeros(gaps.length + 1)]);
  const [values, right] = [svd.diagonal, svd.rightSingularVectors.to2DArray()];
  const parts = times(transposed(svd.leftSingularVectors.to2DArray()), [...gaps, 0]);
  return (damping) => {
    const along = values.map((value, m) =>
      value > SINGULAR * values[0] ? (-value * parts[m]) / (value ** 2 + damping) : 0,
    );
    return times(right, along).map((x, j) => (held.includes(j) || (isDriven && j === gaps.length) ? 0 : x));
  };
}

function refine(flow: Flow, nodes: Nodes, guess: Guess, scales: readonly number[]): Nodes {
  const residualOf = (nodes: Nodes): number => {
    const isInRange = Math.abs(Math.log(nodes.period / guess.period)) < Math.log(PERIOD_FACTOR);
    return (isInRange ? attempt(() => Math.hypot(...gapsOf(flow, nodes, scales).gaps)) : undefined) ?? Infinity;
  };
  let residual = residualOf(nodes);
  for (let iteration = 0, damping = DAMPING.first; iteration < MOST_ITERATIONS && residual > EXACT; iteration++) {
    const [stepFor, before] = [attempt(() => stepsAt(flow, nodes, guess, scales)), residual];
    for (; stepFor && residual === before && damping <= DAMPING.most; damping *= DAMPING.factor) {
      const step = stepFor(damping * Math.min(1, residual) ** 2);
      const starts = nodes.starts.map((start, k) => start.map((x, i) => x + scales[i] * step[k * scales.length + i]));
      const next = { starts, period: nodes.period * Math.exp(step.at(-1)!) };
      const found = residualOf(next);
      if (found < residual) [nodes, residual] = [next, found];
      else if (residual < CLOSED) break;
    }
    if (residual === before || (residual < CLOSED && residual > before / 2)) break;
    damping = Math.max(DAMPING.least, damping / DAMPING.factor ** 2);
  }
  return nodes;
}

/** The time at which the guess comes back to its start, if it does. In a family, that is the orbit which is meant. */
function returnTime(flow: Flow, { state, period }: Guess, scales: readonly number[]): number | undefined {
  const spacing = ((1 + RETURN_WINDOW) * period) / SAMPLES;
  const distances = flow
    .arc(state, 0, SAMPLES * spacing, SAMPLES)
    .map((point, k) => (k * spacing < (1 - RETURN_WINDOW) * period ? Infinity : distance(point, state, scales)));
  let time = spacing * distances.indexOf(Math.min(...distances));
  for (let step = 0; step < RETURN_STEPS && Math.abs(time / period - 1) < 2 * RETURN_WINDOW; step++) {
    const { gaps, byPeriod } = gapsOf(flow, { starts: [state], period: time }, scales);
    const [overshoot, speed] = times([gaps, byPeriod], byPeriod);
    time *= 1 - overshoot / speed;
    if (longest(gaps) < CLOSED) return time || undefined;
    if (Math.abs(overshoot / speed) < EXACT) break;
  }
}

/** The states of the guess at even times. From both ends, half of them are reached backwards, and stray far less. */
function pathOf(flow: Flow, { state, period }: Guess, intervals: number, fromBothEnds: boolean): Rows {
  const ahead = fromBothEnds ? Math.ceil(intervals / 2) : intervals;
  const leg = (count: number, direction: number): Rows =>
    count === 0 ? [] : flow.arc(state, 0, (direction * period * count) / intervals, count).slice(1, count + 1);
  return [state, ...leg(ahead, 1), ...leg(Math.max(0, intervals - ahead - 1), -1).toReversed()].slice(0, intervals);
}

function shootFrom(flow: Flow, guess: Guess, pieces: number, fromBothEnds: boolean): Closure {
  const first = { starts: pathOf(flow, guess, pieces, fromBothEnds), period: guess.period };
  const derivativesOf = (nodes: Nodes): Derivative[] => eachPiece(nodes, (...piece) => flow.derivative(...piece));
  const guessed = scalesOf(pathOf(flow, guess, SAMPLES, fromBothEnds), derivativesOf(first));
  const closing = guess.isDriven ? undefined : attempt(() => returnTime(flow, guess, guessed));
  const found = closing ? { starts: [guess.state], period: closing } : refine(flow, first, guess, guessed);
  // What symmetry makes 0 comes out as a rounding error.
  const state = found.starts[0].map((x, i) => (x !== guess.state[i] && Math.abs(x) < EXACT * guessed[i] ? 0 : x));
  const nodes = { ...found, starts: found.starts.with(0, state) };

  const derivatives = derivativesOf(nodes);
  const path = eachPiece(nodes, (...piece) => flow.arc(...piece, SAMPLES)).flat();
  const own = scalesOf(path, derivatives);
  const isPoint = rangesOf(path).every((range, i) => range < POINT * Math.max(own[i], guessed[i]));
  // A variable that has shrunk to its rounding errors, as z on an orbit in a plane, has no scale of its own.
  const scales = own.map((scale, i) => (isPoint || scale < POINT * guessed[i] ? guessed[i] : scale));
  const monodromy = derivatives
    .map(({ matrix }) => inScales(matrix, scales))
    .reduce((whole, next) => product(next, whole));
  const along = flow.ratesAt(state, 0).map((rate, i) => rate / scales[i]);
  const moved = times(monodromy, along).map((x, i) => x - along[i]);
  return {
    state,
    period: nodes.period,
    monodromy,
    defect: guess.isDriven ? 0 : longest(moved) / longest(along),
    gap: longest(gapsOf(flow, nodes, scales).gaps),
    scales,
    path,
    isPoint,
  };
}

/** The nearest to a closed orbit that can be found. Throws Interrupted if the guess does not last a period. */
export function shoot(flow: Flow, guess: Guess): Closure {
  const half = flow.derivative(guess.state, 0, guess.period / 2);
  const scales = scalesOf(flow.arc(guess.state, 0, guess.period / 2, SAMPLES), [half]);
  const growth = (2 * Math.log(longest(inScales(half.matrix, scales).flat()))) / Math.log(AMPLIFICATION);
  // A cut that lies at an impact would move from one side of it to the other.
  const mostPieces = flow.hasImpacts ? 1 : Math.floor(MOST_EQUATIONS / scales.length);
  const pieces = Math.max(1, Math.min(mostPieces, Math.ceil(growth)));
  // With friction a run backwards strays further, or blows up.
  const found = pieces > 2 ? attempt(() => shootFrom(flow, guess, pieces, true)) : undefined;
  return found && found.gap <= CLOSED && !found.isPoint ? found : shootFrom(flow, guess, pieces, false);
}

/**
 * The same orbit of an autonomous model from its slowest point. The multipliers are the same everywhere, but at a close
 * encounter the monodromy is huge, and the last digit of the period moves them.
 */
export function fromCalmest(flow: Flow, closure: Closure): Closure {
  const { path, period, scales } = closure;
  const speeds = path.map((state) => longest(flow.ratesAt(state, 0).map((rate, i) => rate / scales[i])));
  const least = speeds.reduce((a, b) => Math.min(a, b));
  if (speeds[0] < CALMER * least) return closure;
  const calm = attempt(() => shoot(flow, { state: path[speeds.indexOf(least)], period, isDriven: false, held: [] }));
  return calm && calm.gap <= CLOSED && !calm.isPoint ? calm : closure;
}
