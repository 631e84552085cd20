// What the experiments share: the paper's model and its measure of error.
import { type Listener, type Reference, referenceFor } from "../../analysis/compare/reference.js";
import type { Trial } from "../../analysis/compare/result.js";
import { measure } from "../../analysis/compare/trial.js";
import type { MethodOptions } from "../../run/options.js";
import type { System } from "../../system.js";
import type { Experiment } from "./result.js";

export interface Setup {
  /** `levitron`, whose first three variables are the centre of mass. */
  readonly system: System;
  /** Whether to take as many steps as the paper. */
  readonly full: boolean;
  readonly listener: Listener;
}

/** A reference whose errors are distances of the centre of mass. */
export function referenceUntil({ system, listener }: Setup, until: number): Reference {
  return referenceFor(system, { until }, listener, ([x, y, z]) => Math.hypot(x, y, z));
}

export function measureAll({ system, listener }: Setup, reference: Reference, runs: MethodOptions[]): Trial[] {
  return runs.map((run) => measure(system, reference, run, listener));
}

export function outcomeOf({ status, t }: Pick<Trial, "status" | "t">): string {
  return status === "completed" ? "aloft" : `${status === "stopped" ? "fell" : "failed"} at t = ${t.toFixed(1)}`;
}

export function curves(
  { times }: Reference,
  trials: readonly Trial[],
  labels: readonly string[],
): Experiment["curves"] {
  return { times, lines: trials.map(({ errors }, i) => ({ label: labels[i], errors })) };
}

export function aboutReference({ shared, error }: Reference): string {
  return `From t = 0 to ${shared.until}, against a reference that is good to ${error.toExponential(0)}.`;
}
