import type { Start } from "../../run/start.js";
import type { System } from "../../system.js";

/** The variables as users see them: a Lagrangian model's state holds momenta in place of its velocities. */
export function shownState({ variables, equations }: System, { parameters, state }: Start): number[] {
  const shown = state.slice();
  equations.legendre?.toVelocities(parameters)(state, shown);
  return [...shown.subarray(0, variables.length)];
}
