// The eigenvalues of the motion linearised on the leaf. Casimirs add none there, but each symmetry adds zeros. What
// rounding errors can move by as much as its value counts as zero.
import { product } from "../linear/matrices.js";
import type { Complex } from "../linear/spectrum.js";
import { type Eigenvalue, eigenvaluesOf, spread, withUncertainties } from "../linear/uncertain.js";
import { hiddenShifts, isStationary, type Search } from "./newton.js";
import type { ReducedField } from "./reduced.js";
import type { Modes } from "./result.js";

/** The relative errors of the matrix. Those of the state and of the parameters are these multiples of it. */
const NOISE = 16 * Number.EPSILON;
const MULTIPLE = { state: 4, parameters: 1 / 4 };
/** A shift below this share of the variables leaves the modes as they are. */
const HARMLESS = 1e-12;
/** Only the weakest few modes can be so flat that the equilibrium is not pinned down. */
const MOST_SHIFTS = 4;
/** The multiples of a hidden shift that are tried, since the field is not linear where it is flat. */
const SHIFT_FACTORS = Array.from({ length: 32 }, (_, k) => 2 ** (4 - k));

/** Empty where the field is not smooth. */
function eigenvaluesAt(field: ReducedField, state: Float64Array, error?: () => number): Complex[] {
  const here = field.expand(state);
  if (!here) return [];
  const { jacobian, tangent, scales } = here;
  // Nothing depends on a coordinate without a scale, so its eigenvalue is zero.
  const scaled = product(jacobian, tangent).map((row, i) =>
    row.map((x, j) => (scales[i] > 0 ? (x * scales[j]) / scales[i] : 0)),
  );
  return eigenvaluesOf(scaled, error);
}

/** States on either side that pass for the equilibrium just as well. In a well like x⁴, they lie far from it. */
function equallyGood(field: ReducedField, { state, sizes }: Search): Float64Array[] {
  const shifts = hiddenShifts(field.expand(state)!)
    .map((shift) => shift.map((x, i) => Math.sign(x) * Math.min(Math.abs(x), sizes[i])))
    .filter((shift) => shift.some((x, i) => Math.abs(x) > HARMLESS * sizes[i]))
    .slice(-MOST_SHIFTS);
  const slide = (from: Float64Array, shift: number[], sign: number): Float64Array =>
    SHIFT_FACTORS.map((factor) => from.map((x, i) => x + sign * factor * (shift[i] ?? 0))).find((point) =>
      isStationary(field.expand(point), sizes),
    ) ?? from;
  return shifts.length === 0 ? [] : [1, -1].map((sign) => shifts.reduce((at, shift) => slide(at, shift, sign), state));
}

/** Sorts rates λ, of modes that go as exp(λt), into their kinds. Those of a Hamiltonian come in `mirrored` pairs. */
export function classify(rates: readonly Eigenvalue[], mirrored: boolean): Modes {
  const [frequencies, growthRates, decayRates]: number[][] = [[], [], []];
  let [zeros, neutralModes] = [0, 0];
  for (const { value, uncertainty } of rates) {
    const [real, imaginary] = value;
    const isImage = ({ value: [x, y] }: Eigenvalue): boolean => Math.hypot(x + real, y - imaginary) < Math.abs(real);
    const isOffAxis = Math.abs(real) > uncertainty && (!mirrored || rates.some(isImage));
    const isReal = Math.abs(imaginary) <= uncertainty;
    if (!isReal && imaginary < 0) continue;
    if (isOffAxis && real > 0) growthRates.push(real);
    else if (!isReal) frequencies.push(imaginary);
    if (isOffAxis && real < 0 && !mirrored) decayRates.push(-real);
    if (!isOffAxis && isReal) zeros++;
    if (!isOffAxis && !isReal && !mirrored) neutralModes++;
  }
  for (const list of [frequencies, growthRates, decayRates]) list.sort((a, b) => a - b);
  return { frequencies, growthRates, decayRates, zeroModes: mirrored ? Math.ceil(zeros / 2) : zeros, neutralModes };
}

export function modesAt(field: ReducedField, equilibrium: Search, isHamiltonian: boolean): Modes {
  const { state, sizes } = equilibrium;
  const rates = withUncertainties((error) => {
    const parameters = field.parameters.map((x) => x + MULTIPLE.parameters * x * error());
    const near = state.map((x, i) => x + MULTIPLE.state * sizes[i] * error());
    return eigenvaluesAt(field.with(parameters), near, error);
  }, NOISE);
  const rivals = equallyGood(field, equilibrium).map((point) => eigenvaluesAt(field, point));
  const isNoise = ({ value }: Eigenvalue): boolean =>
    rivals.some((rival) => spread(value, rival) > Math.hypot(...value));
  return classify(
    rates.map((rate) => (isNoise(rate) ? { ...rate, value: [0, 0] } : rate)),
    isHamiltonian,
  );
}
