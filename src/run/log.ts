import type { RunEvent } from "./result.js";

/** What has happened in a run, beside the numbers in its engine. */
export interface Log {
  /** The present time, and whether the run has a direction yet. */
  t: number;
  begun: boolean;
  status: "running" | "stopped" | "failed";
  /** The event that stopped the run, or why it failed. */
  cause: string;
  events: RunEvent[];
  /** How often each event has fired. */
  counts: number[];
  /** What an event or a singularity has to say, by the index of its indicator, and other warnings by their cause. */
  warnings: Record<number | string, string>;
  /** The steps in a row that were at the resolution of time, up to the step of this number. */
  creeping: number;
  creptTo: number;
  /** The elapsed time at the latest review of the run's progress. */
  reviewed: number;
}

export function newLog(t: number, events: number): Log {
  const counts = Array<number>(events).fill(0);
  return {
    t,
    begun: false,
    status: "running",
    cause: "",
    events: [],
    counts,
    warnings: {},
    creeping: 0,
    creptTo: 0,
    reviewed: 0,
  };
}
