// Bessel functions of the first kind, of any real order. All three ways reach it from the order's fractional part, by
// the recurrence J(ν − 1) + J(ν + 1) = (2ν/x)·J(ν), in whichever direction is stable.
import { gamma } from "./gamma.js";

/** From here on, Hankel's expansion reaches round-off for orders below 2. */
const FAR = 25;
/** Miller's recurrence scales its values down by this before they overflow. */
const HUGE = 2 ** 500;

/** The power series (DLMF 10.2.2), for x up to 1. */
function bySeries(order: number, x: number): number {
  const whole = Math.floor(order);
  const fraction = order - whole;
  let term = (x / 2) ** fraction / (fraction === 0 ? 1 : gamma(fraction + 1));
  if (x === 0 && order < 0) return Infinity;
  for (let k = 1; k <= whole && term !== 0; k++) term *= x / 2 / (fraction + k);
  for (let k = 0; k > whole; k--) term *= (fraction + k) / (x / 2);
  let sum = 0;
  for (let k = 1; k <= -order + 1 || sum + term !== sum; k++) {
    sum += term;
    term *= (-x * x) / (4 * k * (order + k));
    if (!Number.isFinite(sum)) break;
  }
  return sum;
}

/** Hankel's expansion (DLMF 10.17.3). The phase is kept apart from x, which may be large. */
function byExpansion(order: number, x: number): number {
  let [even, odd] = [0, 0];
  for (let k = 1, term = 1; Math.abs(term) > Number.EPSILON / 16; k += 2) {
    even += term;
    term *= (4 * order * order - (2 * k - 1) ** 2) / (8 * k * x);
    odd += term;
    term *= -(4 * order * order - (2 * k + 1) ** 2) / (8 * (k + 1) * x);
  }
  const phase = (Math.PI * (2 * order + 1)) / 4;
  const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
  return (
    Math.sqrt(2 / (Math.PI * x)) * ((even * cos + odd * sin) * Math.cos(x) + (even * sin - odd * cos) * Math.sin(x))
  );
}

/** Recurs away from the orders `from` and `from + step`, given their values, for so many steps. */
function recur(from: number, step: number, steps: number, x: number, first: number, second: number): number {
  for (let k = 1; k <= steps; k++) {
    const next = ((2 * (from + k * step)) / x) * second - first;
    first = second;
    second = next;
  }
  return first;
}

/** Miller's algorithm: down from an order at which J is negligible, scaled by Neumann's sum (DLMF 10.23.15). */
function byMiller(fraction: number, whole: number, x: number): number {
  const turn = Math.max(whole, x);
  let [above, value, wanted, sum] = [0, 1, 0, 0];
  for (let k = 2 * Math.ceil((turn + 12 + 10 * Math.cbrt(turn)) / 2); k > 0; k--) {
    if (k === whole) wanted = value;
    // By Horner's rule, the term of k = 2j gets the weight (ν + 2j)·Γ(ν + j)/(j!·Γ(ν + 1)).
    if (k % 2 === 0) sum = (fraction + k) * value + (sum * (fraction + k / 2)) / (k / 2 + 1);
    const below = ((2 * (fraction + k)) / x) * value - above;
    above = value;
    value = below;
    if (Math.abs(value) > HUGE) [above, value, wanted, sum] = [above / HUGE, value / HUGE, wanted / HUGE, sum / HUGE];
  }
  if (whole <= 0) wanted = recur(fraction + 1, -1, 1 - whole, x, above, value);
  return (wanted / (value + sum)) * (fraction === 0 ? 1 : (x / 2) ** fraction / gamma(fraction + 1));
}

/** J of that order at x. For a negative x it is real only if the order is whole. */
export function besselj(order: number, x: number): number {
  const whole = Math.floor(order);
  const fraction = order - whole;
  if (fraction === 0 && (order < 0 || x < 0)) {
    return (order % 2 !== 0 && order < 0 !== x < 0 ? -1 : 1) * besselj(Math.abs(order), Math.abs(x));
  }
  if (!(x >= 0 && x < Infinity && Number.isFinite(order))) return NaN;
  if (x <= 1) return bySeries(order, x);
  if (x < FAR || order > x) return byMiller(fraction, whole, x);
  const step = whole < 0 ? -1 : 1;
  return recur(fraction, step, Math.abs(whole), x, byExpansion(fraction, x), byExpansion(fraction + step, x));
}
