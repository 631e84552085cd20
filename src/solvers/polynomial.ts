// A polynomial is its coefficients, the constant first.
import { findRoot } from "./root.js";

function valueAt(polynomial: readonly number[], x: number): number {
  let sum = 0;
  for (let k = polynomial.length - 1; k >= 0; k--) sum = sum * x + polynomial[k];
  return sum;
}

/** The zeros of the derivative in (0, end]. Between them the polynomial is monotonic. */
export function turningPoints(polynomial: readonly number[], end: number): number[] {
  const derivative: number[] = [];
  for (let k = 1; k < polynomial.length; k++) derivative.push(k * polynomial[k]);
  return signChanges(derivative, end);
}

/** Every point in (0, end] where the polynomial changes sign, in order. */
export function signChanges(polynomial: readonly number[], end: number): number[] {
  let reach = 0;
  for (let k = polynomial.length - 1; k >= 1; k--) reach = (reach + Math.abs(polynomial[k])) * end;
  if (!(reach > 0 && reach >= Math.abs(polynomial[0]))) return [];
  const f = (x: number): number => valueAt(polynomial, x);
  const changes: number[] = [];
  let from = 0;
  for (const to of [...turningPoints(polynomial, end), end]) {
    const before = Math.sign(f(from));
    if (before !== 0 && Math.sign(f(to)) !== before) changes.push(findRoot(f, from, to));
    from = to;
  }
  return changes;
}
