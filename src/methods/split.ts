import { InputError } from "../errors.js";
import type { MethodOptions } from "./options.js";
import type { System } from "../system.js";
import { type Alternation, compositions, general, nystrom } from "./coefficients.js";
import { fused } from "./fused.js";
import { type Method, orderAmong } from "./method.js";
import { refuseForces } from "./parts.js";

/** The table of the step program: drift, kick, drift, …, drift. A set that starts with a kick gets empty drifts at its ends. */
function alternate({ drift, kick }: Alternation): number[] {
  const drifts = drift.length > kick.length ? drift : [0, ...drift, 0];
  return [drifts[0], ...kick.flatMap((fraction, i) => [fraction, drifts[i + 1]])];
}

/** Strang steps of these sizes, with the half drifts of neighbours joined. */
function compose(weights: readonly number[]): Alternation {
  return { drift: [...weights, 0].map((weight, i) => (weight + (weights[i - 1] ?? 0)) / 2), kick: weights };
}

function timesOf({ equations }: System, { order }: MethodOptions): number[] {
  const { flows, nystrom: isNystrom } = equations.splitting!;
  const alternation = flows === 2 ? (isNystrom ? nystrom : general)[order!] : undefined;
  return flows === 1 ? [1] : alternate(alternation ?? compose(compositions[order!]));
}

export const split: Method = {
  about: "a composition of the exact flows of the parts of H",
  options: ["step", "order"],
  complete(options, system) {
    const order = orderAmong([2, 4, 6, 8], options);
    if (system.equations.splitting) return { ...options, order };
    refuseForces(options, system);
    throw new InputError(
      `split cannot integrate ${system.name}: its H does not split into parts with exact flows. Use gauss or taylor.`,
    );
  },
  facts: ({ order }) => ({ order: order!, symplectic: true, symmetric: true }),
  ...fused((system, options) => [system.equations.splitting!.step, timesOf(system, options)]),
};
