import type { Integrator } from "../run/integrator.js";
import { reportOf } from "../run/report.js";
import type { Run } from "../run/result.js";

/** How a run ended. It depends on the run's own start alone, bit for bit, and is what `simulate` gives. */
export interface Outcome {
  readonly status: Run["status"];
  /** The event that stopped the run, or "". */
  readonly event: string;
  readonly t: number;
  readonly energyDrift: number;
  /** The variables that users see. */
  readonly state: Float64Array;
  /** Whether `simulate` would warn of the method, a singularity, a stop condition or the drift. */
  readonly warned: boolean;
}

/** Of a run that has ended, or whose start lies outside the model's domain and so has not begun. */
export function outcomeOf(integrator: Integrator): Outcome {
  const { status, cause, t, begun } = integrator.log;
  const state = integrator.shown(integrator.present).slice(0, integrator.path.time);
  if (!begun) return { status: "failed", event: "", t, energyDrift: NaN, state, warned: false };
  const { energyDrift, warnings } = reportOf(integrator);
  const event = status === "stopped" ? cause : "";
  return {
    status: status === "running" ? "completed" : status,
    event,
    t,
    energyDrift,
    state,
    warned: warnings.length > 0,
  };
}
