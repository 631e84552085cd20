// The commonest functions as programs, so that WebAssembly can compute them on vectors, with the bits of TypeScript.
// The splits of π/2 and ln 2 (Cody and Waite 1980) and the minimax coefficients are those of fdlibm (Sun Microsystems
// 1993). Polynomials are in Estrin's order, whose chain of dependent operations is short.
import { exponentOf, larger, smaller, twoTo } from "../primitives.js";

/** Up to this angle, the multiples of the leading parts of π/2 are exact. */
const WIDEST_ANGLE = 1e6;
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
/** Beyond this, exp has overflowed or underflowed. */
const WIDEST_EXPONENT = 750;

/** The sine of x plus some quarter turns. Where sin and cos of one angle are needed, the engine shares their work. */
function turnedSine(x: number, quarters: number): number {
  const count = Math.floor(x * (2 / Math.PI) + 0.5);
  const r = x - count * 1.5707963267341256 - count * 6.077100506303966e-11 - count * 2.0222662487959506e-21;
  const r2 = r * r;
  const r4 = r2 * r2;
  const oddLow = 0.00833333333332249 * r2 - 0.16666666666666632;
  const oddMiddle = 2.7557313707070068e-6 * r2 - 0.0001984126982985795;
  const oddHigh = 1.58969099521155e-10 * r2 - 2.5050760253406863e-8;
  const sine = r + r * r2 * (oddLow + r4 * oddMiddle + r4 * r4 * oddHigh);
  const evenLow = 0.0416666666666666 * r2 - 0.5;
  const evenMiddle = 2.480158728947673e-5 * r2 - 0.001388888888887411;
  const evenHigh = 2.087572321298175e-9 * r2 - 2.7557314351390663e-7 - 1.1359647557788195e-11 * r4;
  const cosine = 1 + r2 * (evenLow + r4 * evenMiddle + r4 * r4 * evenHigh);
  const quadrant = count + quarters - 4 * Math.floor((count + quarters) * 0.25);
  const value = quadrant === 0 || quadrant === 2 ? sine : cosine;
  return quadrant < 2 ? value : -value;
}

/** @program */
export function sin(x: number): number {
  let value = turnedSine(x, 0);
  // The series would lose the sign of a zero.
  value = x === 0 ? x : value;
  if (Math.abs(x) > WIDEST_ANGLE) value = Math.sin(x);
  return value;
}

/** @program */
export function cos(x: number): number {
  let value = turnedSine(x, 1);
  if (Math.abs(x) > WIDEST_ANGLE) value = Math.cos(x);
  return value;
}

/** @program */
export function exp(x: number): number {
  const clamped = larger(smaller(x, WIDEST_EXPONENT), -WIDEST_EXPONENT);
  const count = Math.floor(clamped * Math.LOG2E + 0.5);
  const r = clamped - count * LN2_HIGH - count * LN2_LOW;
  const r2 = r * r;
  const r4 = r2 * r2;
  // (eʳ − 1 − r)/r², by its Taylor series.
  const low = 1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120));
  const middle = 1 / 720 + r * (1 / 5040) + r2 * (1 / 40320 + r * (1 / 362880));
  const high = 1 / 3628800 + r * (1 / 39916800) + r2 * (1 / 479001600 + r * (1 / 6227020800));
  // In two factors, each of which is a normal number even where the result overflows or is subnormal.
  const half = Math.floor(count * 0.5);
  return (1 + (r + r2 * (low + r4 * middle + r4 * r4 * high))) * twoTo(half) * twoTo(count - half);
}

/**
 * x = 2ᵏ·(1 + f) with 1 + f between √½ and √2, and log(1 + f) = 2·atanh s with s = f/(2 + f).
 * @program
 */
export function log(x: number): number {
  const k = exponentOf(x * Math.SQRT2);
  const f = x * twoTo(-k) - 1;
  const s = f / (2 + f);
  const s2 = s * s;
  const s4 = s2 * s2;
  const low = 0.6666666666666735 + s2 * 0.3999999999940942 + s4 * (0.2857142874366239 + s2 * 0.22222198432149784);
  const high = 0.1818357216161805 + s2 * 0.15313837699209373 + s4 * 0.14798198605116586;
  // 2s = f − s·f, so the rounding of s touches only a small correction to f.
  let value = k * LN2_HIGH + (f - (s * (f - s2 * (low + s4 * s4 * high)) - k * LN2_LOW));
  if (!(x > 1e-300 && x < 1e300)) value = Math.log(x);
  return value;
}

/** @program */
export function sign(x: number): number {
  return x > 0 ? 1 : x < 0 ? -1 : x;
}
