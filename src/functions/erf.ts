/** Below this, erf is the smaller of the two functions, and is summed directly. */
const MEDIAN = 0.5;

/** Maclaurin's series (DLMF 7.6.1). */
function smallErf(x: number): number {
  let tail = 0;
  for (let k = 13; k > 0; k--) tail = ((-x * x) / k) * (1 / (2 * k + 1) + tail);
  return (2 / Math.sqrt(Math.PI)) * (x + x * tail);
}

/** The trapezoidal rule with this spacing errs by exp(−π²/h²), which is below round-off. */
const SPACING = 0.5;
const WEIGHTS = Array.from({ length: 14 }, (_, k) => Math.exp(-((k * SPACING) ** 2)));
/** From here on, erfc underflows. */
const VANISHED = 28;

/** exp(sign·x²). The square of the head is exact, so the exponential does not magnify a rounding error. */
function gaussian(sign: number, x: number): number {
  const head = Math.fround(x);
  return Math.exp(sign * head * head) * Math.exp(sign * (x - head) * (x + head));
}

/** The trapezoidal rule on the integral of DLMF 7.7.1, which is exp(x²)·erfc(x) but for its poles at ±ix. */
function trapezoidal(x: number): number {
  let sum = 0;
  for (let k = WEIGHTS.length - 1; k > 0; k--) sum += WEIGHTS[k] / ((k * SPACING) ** 2 / x + x);
  return (SPACING / Math.PI) * (1 / x + 2 * sum);
}

/** Further out, the poles add less than round-off. */
const POLES_MATTER = Math.PI / SPACING;

function largeErfc(x: number): number {
  if (x > VANISHED) return 0;
  return gaussian(-1, x) * trapezoidal(x) - (x < POLES_MATTER ? 2 / Math.expm1((2 * Math.PI * x) / SPACING) : 0);
}

export function erf(x: number): number {
  return Math.abs(x) < MEDIAN ? smallErf(x) : Math.sign(x) * (1 - largeErfc(Math.abs(x)));
}

export function erfc(x: number): number {
  if (Math.abs(x) < MEDIAN) return 1 - smallErf(x);
  return x > 0 ? largeErfc(x) : 2 - largeErfc(-x);
}

export function erfcx(x: number): number {
  return x < POLES_MATTER ? gaussian(1, x) * erfc(x) : trapezoidal(x);
}
