// The equilibrium nearest a start. Newton's path from the start usually ends there; searches from other points of the
// leaf catch the cases in which it ends further off, or nowhere.
import type { Expansion, ReducedField } from "./reduced.js";
import { generatorOf } from "./leaf.js";
import { shiftsAlongRay, shiftsBefore } from "./lines.js";
import { longest } from "../linear/matrices.js";
import { type Bounds, newton, newtonStep, type Search } from "./newton.js";

/** A variable that moved by more than this multiple of its start may have been swept along by another. */
const SWEPT = 2;
/** A Newton step of more than this multiple of the state's size means that H is as good as flat. */
const RUNAWAY = 100;
/** Multiples of Newton's step from which to search again. From the outer slope of a well, the step points away. */
const RESTARTS = { held: [-16, -4, -1, 1], free: [-45, -32, -23, -16, -11, -8, -6, -4, -3, -2, -1, 1, 4] };
/** Two equilibria are the same in a variable whose distances from the start differ by less than this share of it. */
const SAME = 1e-7;
/** Second derivatives below this are those of a tail that has underflowed. */
const FADED = 1e-250;
/** A search that has come within this share of the `way` to a known equilibrium, or of its `size`, would end there. */
const BACK = { way: 0.1, size: 1e-9 };
/** Each round finds a nearer equilibrium than the last, and nearly always the nearest. */
const MOST_ROUNDS = 8;

const isSettled = (search: Search): boolean => search.outcome === "settled";
const multiples = (shift: number[], factors: number[]): number[][] => factors.map((f) => shift.map((x) => f * x));

/** Changes of the coordinates that may lead to a nearer equilibrium than the one found. */
function rivalShifts({ coordinates, state: start }: Expansion, found: Float64Array): number[][] {
  const way = coordinates.map((i) => found[i] - start[i]);
  // A variable that went far may have been swept along by one that had much more energy to lose.
  const shortened = coordinates.map((i, k) => (start[i] !== 0 && Math.abs(way[k] / start[i]) > SWEPT ? 0 : way[k]));
  return [way.map((x) => -x), ...(shortened.some((x, k) => x !== way[k]) ? [shortened] : [])];
}

/** Changes of the coordinates to try when Newton's path ends nowhere, as it does from the outer slope of a well. */
function wideShifts(here: Expansion, held: Bounds["held"]): number[][] {
  const [step, size] = [newtonStep(here, held), longest(here.tangent.map((_, i) => here.state[i])) || 1];
  const outwards = here.coordinates.map((i) => here.state[i]);
  const alongFlat = here.gradient.map((slope, k) =>
    here.scales[k] === 0 || Math.abs(step[k]) > RUNAWAY * size ? size * Math.sign(slope) : 0,
  );
  return [
    ...multiples(outwards, [-1, -0.5, 1]),
    ...multiples(step, held ? RESTARTS.held : RESTARTS.free),
    ...multiples(alongFlat, [-1, 1]),
  ].filter((shift) => shift.some((x) => x !== 0));
}

/** Both searches' distances from the start, in each variable in which they differ. */
function distances(rival: Search, best: Search, start: Float64Array): { near: number; far: number }[] {
  return [...start]
    .map((x, i) => ({ near: Math.abs(rival.state[i] - x), far: Math.abs(best.state[i] - x) }))
    .filter(({ near, far }, i) => Math.abs(far - near) > SAME * Math.max(best.sizes[i], rival.sizes[i]));
}

/** Nearer in every variable, which holds in any units. */
function isClearlyNearer(rival: Search, best: Search, start: Float64Array): boolean {
  const pairs = distances(rival, best, start);
  return pairs.length > 0 && pairs.every(({ near, far }) => near < far);
}

/** Nearer both in the model's units, and with each variable in units of its own two distances. */
function isNearer(rival: Search, best: Search, start: Float64Array): boolean {
  let [plain, relative] = [0, 0];
  for (const { near, far } of distances(rival, best, start)) {
    plain += far ** 2 - near ** 2;
    relative += (far ** 2 - near ** 2) / (far ** 2 + near ** 2);
  }
  return plain > 0 && relative > 0;
}

/** A jump may land where rounding hides the force: on a pole, or so far out on a tail that it underflows. */
function isSpurious({ coordinates, state, gradient, hessian }: Expansion, start: Expansion): boolean {
  const steepness = (slopes: number[]): number => longest(slopes.map((slope, k) => slope * (start.weights[k] || 0)));
  const hasFaded = (i: number, k: number): boolean =>
    state[i] !== start.state[i] && state[i] !== 0 && longest(hessian[k]) < FADED;
  return steepness(gradient) > steepness(start.gradient) || coordinates.some(hasFaded);
}

/** The nearest of the equilibria that can be found, or else the end of the search from the start. */
export function nearestEquilibrium(field: ReducedField, start: Float64Array): Search {
  const origin = { state: start, sizes: start.map(Math.abs) };
  const here = field.expand(start);
  if (!here) return { outcome: "lost", ...origin };
  const bestOf = (searches: Search[], beats = isNearer): Search =>
    searches.reduce((best, rival) => (beats(rival, best, start) ? rival : best));

  // Variables that start at 0 are often 0 by symmetry, so the others go first. Then a tilted top is set upright where
  // it is, and not carried to some place off the axis at which the field leans as it does.
  const zero = new Set([...here.tangent.keys()].filter((i) => start[i] === 0 && !field.leaf.isWholeSpace));
  const inStages = (state: Float64Array, bounds: Bounds): Search => {
    const first = newton(field, { ...origin, state }, bounds);
    return isSettled(first) && bounds.held ? newton(field, first, { barred: bounds.barred }) : first;
  };
  const isSingular = (state: Float64Array): boolean => field.isSingular(state);
  const staged = inStages(start, { held: zero, barred: isSingular });
  if (isSingular(staged.state)) return staged;
  const keepsZeros = isSettled(staged) && [...zero].every((i) => staged.state[i] === 0);
  const direct = keepsZeros || zero.size === 0 ? staged : newton(field, origin, { barred: isSingular });

  // Beyond a stop event the model has ended: a top does not float beneath the table.
  const stoppedAtStart = field.stops(start);
  const hasEnded = (state: Float64Array): boolean =>
    isSingular(state) || field.stops(state).some((stop, i) => stop && !stoppedAtStart[i]);
  const searchesFrom = (shifts: number[][], bounds: Bounds): Search[] =>
    shifts
      .map((shift) => field.leaf.travel(start, generatorOf(here, shift)))
      .flatMap((state) => (state ? [inStages(state, bounds)] : []))
      .filter((search) => isSettled(search) && !isSpurious(field.expand(search.state)!, here));

  // Newton's path may have passed an equilibrium, or set off in the wrong direction.
  const nearestUpTo = (best: Search, held: Bounds["held"]): Search => {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const next = bestOf([best, ...searchesFrom(shiftsBefore(field, here, best.state), { held, barred: hasEnded })]);
      if (next === best) break;
      best = next;
    }
    return best;
  };

  if (!isSettled(staged) && !isSettled(direct)) {
    // A stall means that the start's own equilibrium has vanished. Only one of the same symmetry may stand in for it.
    const held = direct.outcome === "stalled" && here.coordinates.some((i) => start[i] !== 0) ? zero : undefined;
    const shifts = [...wideShifts(here, held), ...shiftsAlongRay(field, here)];
    const others = searchesFrom(shifts, { held, barred: hasEnded });
    return others.length > 0 ? nearestUpTo(bestOf(others), held) : direct;
  }

  const found = bestOf([staged, direct].filter(isSettled));
  const isBack = (state: Float64Array): boolean =>
    found.state.every(
      (x, i) => x === start[i] || Math.abs(state[i] - x) <= BACK.way * Math.abs(start[i] - x) + BACK.size * Math.abs(x),
    );
  const bounds: Bounds = { held: keepsZeros ? zero : undefined, barred: (state) => hasEnded(state) || isBack(state) };
  const best = bestOf([found, ...searchesFrom(rivalShifts(here, found.state), bounds)], isClearlyNearer);
  // Most models have their own equilibrium at the origin.
  return nearestUpTo(bestOf([best, ...searchesFrom([here.coordinates.map((i) => -start[i])], bounds)]), bounds.held);
}
