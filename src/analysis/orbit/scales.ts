// A unit for each variable along a path, so that nothing depends on the model's own units.
import { longest, type Rows, transposed } from "../linear/matrices.js";
import { balance } from "../linear/spectrum.js";
import type { Derivative } from "./flow.js";

/** A variable's scale is at least this share of what the others' sizes can move it by, which keeps it above its noise. */
const LEAST_SCALE = 1e-4;

export const rangesOf = (states: Rows): number[] =>
  transposed(states).map((values) => values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b)));

export const inScales = (matrix: Rows, scales: readonly number[]): number[][] =>
  matrix.map((row, i) => row.map((x, j) => (x * scales[j]) / scales[i]));

export const distance = (a: readonly number[], b: readonly number[], scales: readonly number[]): number =>
  longest(a.map((x, i) => (x - b[i]) / scales[i]));

/** The ranges of the variables. One that stays at 0 has the scale in which its disturbances match those of the others. */
export function scalesOf(states: Rows, derivatives: readonly Derivative[]): number[] {
  const sizes = transposed(states).map(longest);
  const envelope = sizes.map((_, i) => sizes.map((_, j) => longest(derivatives.map(({ envelope }) => envelope[i][j]))));
  const known = rangesOf(states).map((range, i) =>
    Math.max(range, LEAST_SCALE * longest(envelope[i].map((x, j) => x * sizes[j]))),
  );
  const guessed = known.map((scale) => scale || longest(known) || 1);
  const factors = balance(
    inScales(envelope, guessed),
    known.map((scale) => scale === 0),
  );
  return guessed.map((scale, i) => scale * factors[i]);
}
