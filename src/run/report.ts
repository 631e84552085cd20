// What a run has to say of itself at its present time.
import type { Method } from "../methods/method.js";
import { methods } from "../methods/table.js";
import { driftOf } from "./drift.js";
import { accountAt } from "./energy.js";
import type { Integrator } from "./integrator.js";
import { brief, type Run } from "./result.js";

export interface Report extends Pick<Run, "energyDrift" | "energyError" | "warnings"> {
  /** When and why the run failed, if it did. */
  readonly failure?: string;
}

export function reportOf({ system, how, log, present, probe, stepping, workInStep }: Integrator): Report {
  const { hasEnergy, conditions } = system.equations;
  const { balance } = stepping.loop;
  const account = accountAt(balance, present, present === stepping.path.state ? 0 : workInStep);
  // Generated code 1 keeps no account of work.
  const balanced = hasEnergy && (system.autonomous || balance.work > 0);
  const drift = balanced ? driftOf(balance, account, present, probe) : undefined;
  const remedy = how.step ? "Use a smaller step, a higher order, or no step." : "Use a smaller tolerance.";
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
      ...(drift ? [[drift, remedy, ...advice()].join(" ")] : []),
    ],
    ...(log.status === "failed" && {
      failure: [`${system.name} failed at t = ${brief(log.t)}: ${log.cause}`, ...advice()].join(" "),
    }),
  };
}
