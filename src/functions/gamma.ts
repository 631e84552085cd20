/** B₂ₖ/(2k·(2k − 1)), the coefficients of Stirling's series (DLMF 5.11.1). */
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156, -3617 / 122400];
/** From here on, those terms reach round-off. */
const LARGE = 10;

/** log Γ(a) − log(√(2π/a)·(a/e)^a), for a large a. */
function stirlingError(a: number): number {
  return STIRLING.reduceRight((sum, coefficient) => coefficient + sum / (a * a), 0) / a;
}

/** Γ(a), for a positive a. */
export function gamma(a: number): number {
  let divisor = 1;
  for (; a < LARGE; a++) divisor *= a;
  const root = a ** ((a - 1 / 2) / 2);
  return (Math.sqrt(2 * Math.PI) * root * Math.exp(-a) * root * Math.exp(stirlingError(a))) / divisor;
}

/** log Γ(a), for a positive a. */
export function logGamma(a: number): number {
  if (!(a > 0)) return NaN;
  if (a < LARGE) return Math.log(gamma(a));
  return (a - 1 / 2) * Math.log(a) - a + Math.log(2 * Math.PI) / 2 + stirlingError(a);
}

/** x^a·e^(−x)/Γ(a), with no part that overflows. */
function leadingFactor(a: number, x: number): number {
  if (a < LARGE) return (x * Math.exp(-x / a)) ** a / gamma(a);
  const excess = (x - a) / a;
  const logarithm = Math.abs(excess) < 1 / 2 ? Math.log1p(excess) : Math.log(x / a);
  return Math.sqrt(a / (2 * Math.PI)) * Math.exp(a * (logarithm - excess) - stirlingError(a));
}

/** The regularised lower incomplete gamma function P(a, x), for a > 0 and x ≥ 0. */
export function gammap(a: number, x: number): number {
  if (!(a > 0 && a < Infinity && x >= 0)) return NaN;
  if (x === Infinity) return 1;
  if (x < a + 1) {
    // DLMF 8.7.1
    let sum = 0;
    for (let k = 1, term = 1 / a; sum + term > sum; term *= x / (a + k++)) sum += term;
    return (a < LARGE ? (x ** a * Math.exp(-x)) / gamma(a) : leadingFactor(a, x)) * sum;
  }
  // Legendre's continued fraction for 1 − P (DLMF 8.9.2), from its far end. It is slowest at x = a + 1.
  let tail = 0;
  for (let k = Math.ceil(12 + 110 / x + 4 * Math.sqrt(a)); k > 0; k--)
    tail = (k * (a - k)) / (x - a + 2 * k + 1 + tail);
  return 1 - leadingFactor(a, x) / (x - a + 1 + tail);
}
