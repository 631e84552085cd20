// The complete elliptic integrals of the parameter m = k², by the arithmetic-geometric mean (DLMF 19.8.5 and 19.8.6).

/** Once the two means agree to half the digits, the next round gives them all. */
const HALF_THE_DIGITS = 2 ** -27;

/** K(m) − weight·(K(m) − E(m)), for m below 1. */
function byMeans(m: number, weight: number): number {
  let [a, b, sum] = [1, Math.sqrt(1 - m), m / 2];
  for (let power = 1, c = Infinity; Math.abs(c) > HALF_THE_DIGITS * a; power *= 2) {
    const mean = (a + b) / 2;
    c = (a - b) / 2;
    b = Math.sqrt(a * b);
    a = mean;
    sum += power * c * c;
  }
  return (Math.PI / (2 * a)) * (1 - weight * sum);
}

export function ellipk(m: number): number {
  return m === 1 ? Infinity : byMeans(m, 0);
}

export function ellipe(m: number): number {
  return m === 1 ? 1 : byMeans(m, 1);
}
