// What a run has to say of itself at its present time.
import type { Method } from "../methods/method.js";
import { methods } from "../methods/table.js";
import type { System } from "../system.js";
import { driftOf } from "./drift.js";
import { accountAt } from "./energy.js";
import type { Integrator } from "./integrator.js";
import { brief, type Run } from "./result.js";
import type { How } from "./stepping.js";

export interface Report extends Pick<Run, "energyDrift" | "energyError" | "warnings"> {
  /** When and why the run failed, if it did. */
  readonly failure?: string;
}

/** From this tolerance down, rounding is the larger error. */
const TIGHTEST = 1e-15;

/** How a run with these options could be more accurate. */
export function remedyFor({ step, order, tolerance }: How): string {
  if (step) return `Use a smaller step, ${order === undefined ? "" : "a higher order, "}or no step.`;
  if (tolerance! > TIGHTEST) return "Use a smaller tolerance.";
  return "A smaller tolerance will not help: look for a formula that loses digits, or a close pass by a singularity.";
}

/** Whether the energy should stay as it is: nothing drives the system, and no force or event does work. */
export function isConservative({ autonomous, equations }: System): boolean {
  return autonomous && !equations.forced && !equations.conditions.events.some(({ set }) => set);
}

/** `seen` is an error of the energy that is known from elsewhere. */
export function reportOf({ system, how, log, present, probe, stepping, workInStep }: Integrator, seen = 0): Report {
  const { hasEnergy, conditions } = system.equations;
  const { balance } = stepping.loop;
  const account = accountAt(balance, present, present === stepping.path.state ? 0 : workInStep);
  // Generated code 1 keeps no account of work.
  const balanced = hasEnergy && (system.autonomous || balance.work > 0);
  const drift = balanced
    ? driftOf(balance, { ...account, error: Math.max(account.error, seen) }, present, probe)
    : undefined;
  const advice = (): string[] =>
    conditions.singularities
      .filter(({ varies }) => varies)
      .map(({ when, advice }) => `If it came near where ${when}: ${advice}`);
  const method: Method = methods[how.method];
  return {
    energyDrift: hasEnergy ? account.drift : NaN,
    energyError: balanced ? account.error : NaN,
    warnings: [
      ...(method.warnings?.(how, system) ?? []),
      ...Object.values(log.warnings),
      ...(drift ? [[drift, remedyFor(how), ...advice()].join(" ")] : []),
    ],
    ...(log.status === "failed" && {
      failure: [`${system.name} failed at t = ${brief(log.t)}: ${log.cause}`, ...advice()].join(" "),
    }),
  };
}
