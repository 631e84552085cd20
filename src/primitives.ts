// What programs may use besides arithmetic. WebAssembly has an instruction or two for each, with the same result.

/** A whole number that is the same in all lanes: a size, a place in an array, a count of rounds. */
export type Index = number;

/** The counter of a loop whose rounds are independent, so that vectors can take several at once. */
export type Parallel = number;

/** The same for a long loop that takes most of a run's time, and is worth the longer code of several vectors a round. */
export type Unrolled = number;

/** A program that is bound to its record. */
export type Action = () => void;

/** Unlike Math.max, it gives `a` if either is NaN. */
export const larger = (a: number, b: number): number => (a < b ? b : a);

/** Unlike Math.min, it gives `a` if either is NaN. */
export const smaller = (a: number, b: number): number => (b < a ? b : a);

/** Whether a condition holds in any lane. A branch on this runs in all of them. */
export const some = (holds: boolean): boolean => holds;

const bits = new DataView(new ArrayBuffer(8));

/** For a whole number from −1022 to 1023. */
export function twoTo(exponent: number): number {
  bits.setUint32(0, (exponent + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** ⌊log₂ x⌋ of a positive, normal number. */
export function exponentOf(x: number): number {
  bits.setFloat64(0, x);
  return (bits.getUint32(0) >>> 20) - 1023;
}

/** The runs that a sweep takes at once. Two vectors of them overlap their delays, and more would not fit the registers. */
export const LANES = 4;
