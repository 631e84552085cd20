import type { ByName, Given, Named } from "../../arrays/names.js";

export interface StabilityOptions<V extends string = string, P extends string = string> {
  readonly parameters?: Given<P>;
  readonly initial?: Given<V>;
  /** The period of the drive, which a model with `t` needs. */
  readonly period?: number;
  /** One parameter or starting value, and the range in which to look for stable windows. */
  readonly vary?: Readonly<Partial<Record<Named<P | V>, readonly [from: number, to: number]>>>;
}

/** "undecided" on a kink, or if nothing grows but some mode cannot be judged. "none" if nothing was found. */
export type Verdict = "stable" | "unstable" | "undecided" | "none";

/** How small motions behave. The lists ascend and have no zero modes. A mode that spirals counts once in a list. */
export interface Rates {
  /** The angular frequencies of the modes that oscillate and do not grow. */
  readonly frequencies: number[];
  /** The rate of each mode that grows. */
  readonly growthRates: number[];
  /** The rate of each mode that decays through friction or rates. */
  readonly decayRates: number[];
}

export interface Modes extends Rates {
  /** The modes that have no restoring force. */
  readonly zeroModes: number;
  /** The modes that neither grow nor decay to first order, although no conservation law holds them. */
  readonly neutralModes: number;
}

/** What is found at one set of values. */
export interface Finding<V extends string = string> extends Rates {
  /** The equilibrium nearest the start that has the start's Casimirs, or null if none was found. With a drive, it
   * may be the state at t = 0 of a motion that repeats with it. */
  readonly equilibrium: ByName<V> | null;
  /** There is an equilibrium, and no small motion about it grows exponentially. The verdict may be "undecided". */
  readonly stable: boolean;
  readonly verdict: Verdict;
}

export interface Stability<V extends string = string> extends Finding<V> {
  /** The stable intervals of what `vary` names, ascending. Empty without `vary`. */
  readonly windows: [from: number, to: number][];
  readonly warnings: string[];
}

/** The analysis at one value of what is varied. */
export interface ScanSample extends Finding {
  readonly value: number;
  /** Half the frequency of the drive, if there is one. A mode that reaches it is in parametric resonance. */
  readonly resonance?: number;
  readonly zeroModes: number;
  /** The equilibrium lies on a kink or a wall, so the modes hold on one side at most. */
  readonly isKinked?: boolean;
}

export interface Scan {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  /** Ascending, and crowded near the edges. */
  readonly samples: readonly ScanSample[];
}

/** The public result, and what the command and the pages show beside it. */
export interface StabilityAnalysis {
  readonly result: Stability;
  /** Degrees of freedom that have no restoring force, about which a linear analysis says nothing. */
  readonly zeroModes: number;
  /** Null without `vary`. */
  readonly scan: Scan | null;
}
