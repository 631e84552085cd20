// Where to look for equilibria that Newton's method has missed. Every rate vanishes at an equilibrium, so along a line
// that passes near one, some rate changes its sign or dips. Two equilibria about to merge in a fold show as a dip.
import type { Expansion, ReducedField } from "./reduced.js";

/** Each lead costs a search, so only those nearest the start are followed. */
const MOST_LEADS = 3;
/** A rate within this many of its rounding errors of zero has no sign. */
const NOISE = 16 * Number.EPSILON;

const listOf = (length: number, entry: (i: number) => number): number[] => Array.from({ length }, (_, i) => entry(i));

/** Shares of the way to an equilibrium, from its mirror image on. They crowd towards it, down to √ε, to see a twin. */
const BEFORE = [...listOf(64, (i) => i / 32 - 1), ...listOf(22, (i) => 1 - 2 ** -(i + 6))];
/** Shares of the start to add to it, so that it is multiplied by 2⁻²⁰ to 2²⁰ in steps of 9 %. */
const RAY = listOf(321, (i) => 2 ** (i / 8 - 20) - 1);

/** The shifts of the coordinates, among the given shares of `way`, beside which a rate changes its sign or dips. */
function leads(
  field: ReducedField,
  { state, coordinates }: Expansion,
  way: Float64Array,
  shares: number[],
): number[][] {
  if (way.every((x) => x === 0)) return [];
  const point = state.slice();
  const rates = shares.map((share) => {
    for (let i = 0; i < point.length; i++) point[i] = state[i] + share * way[i];
    const [values, roundoff] = [field.evaluate("field", point), field.evaluate("roundoff", point)];
    return coordinates.map((i) => (Math.abs(values[i]) <= NOISE * roundoff[i] ? 0 : values[i]));
  });
  const isLead = (share: number, k: number): boolean => {
    const [inner, outer] = share < 0 ? [rates[k + 1], rates[k - 1]] : [rates[k - 1], rates[k + 1]];
    if (!inner || !outer) return false;
    return rates[k].some((rate, i) => {
      const dips = Math.abs(rate) < (1 - NOISE) * Math.min(Math.abs(inner[i]), Math.abs(outer[i]));
      return dips || Math.sign(rate) * Math.sign(outer[i]) < 0;
    });
  };
  const nearest = shares.filter(isLead).sort((a, b) => Math.abs(a) - Math.abs(b));
  return nearest.slice(0, MOST_LEADS).map((share) => coordinates.map((i) => share * way[i]));
}

/** Leads on the line through the start and an equilibrium, no further from the start than that is. */
export function shiftsBefore(field: ReducedField, start: Expansion, equilibrium: Float64Array): number[][] {
  const way = equilibrium.map((x, i) => x - start.state[i]);
  return leads(field, start, way, BEFORE);
}

/** Leads on the ray from the origin through the start. */
export function shiftsAlongRay(field: ReducedField, start: Expansion): number[][] {
  return leads(
    field,
    start,
    start.state.map((x, i) => (i < start.tangent.length ? x : 0)),
    RAY,
  );
}
