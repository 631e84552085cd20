// Judges whether an error of the energy's account shows that a run is inaccurate.
import { type Account, type Balance, energyAt } from "./energy.js";
import { brief } from "./result.js";

/** An error beyond this share of the size of H's terms earns a warning. */
const SHARE_OF_TERMS = 1e-4;
/** So does one beyond this share of the energy that the motion moves between them, which no rest value of H can hide. */
const SHARE_OF_EXCHANGE = 2e-3;
/** Below this share of the size of its terms, an error may be the rounding of H itself. */
const ROUNDING = 64 * Number.EPSILON;
/** Where every term of H is about 0, as on a ray of light, an error is harmless if so small a change of the state explains it. */
const NUDGE = 1e-10;
/** Of a larger model, about so many variables stand for all. */
const MOST_SAMPLED = 64;

/** How much H changes as each variable alone goes over its range, added up. The sum ends once it reaches `enough`. */
function exchanged(balance: Balance, probe: Float64Array, enough: number): number {
  const { lowest, highest, path } = balance;
  const stride = Math.ceil(path.time / MOST_SAMPLED);
  const here = energyAt(balance, probe);
  let sum = 0;
  for (let i = 0; i < path.time && sum < enough; i += stride) {
    const value = probe[i];
    const changeAt = (end: number): number => ((probe[i] = end), Math.abs(energyAt(balance, probe) - here));
    sum += stride * Math.max(changeAt(lowest[i]), changeAt(highest[i]));
    probe[i] = value;
  }
  return sum;
}

function isExplainedByNudge(balance: Balance, state: Float64Array, probe: Float64Array, error: number): boolean {
  const here = energyAt(balance, state);
  return [1, 2, 3].some((round) => {
    for (let i = 0; i < balance.path.time; i++) probe[i] = state[i] * (1 + NUDGE * Math.sin(round * (i + 1)));
    return Math.abs(energyAt(balance, probe) - here) >= error;
  });
}

/** What is wrong with the account at a state, if anything. `probe` is scratch of the same engine. */
export function driftOf(
  balance: Balance,
  { error, size }: Account,
  state: Float64Array,
  probe: Float64Array,
): string | undefined {
  if (error <= ROUNDING * size) return undefined;
  probe.set(state);
  const exchange = error > SHARE_OF_TERMS * size ? undefined : exchanged(balance, probe, error / SHARE_OF_EXCHANGE);
  if (exchange !== undefined && !(error > SHARE_OF_EXCHANGE * exchange)) return undefined;
  if (isExplainedByNudge(balance, state, probe, error)) return undefined;
  const what = balance.work > 0 ? "missed the work done by" : "drifted by";
  const scale = exchange === undefined ? `terms of size ${brief(size, 2)}` : `${brief(exchange, 2)} in the motion`;
  return `The energy ${what} ${brief(error, 2)}, against ${scale}, so the trajectory is not accurate.`;
}
