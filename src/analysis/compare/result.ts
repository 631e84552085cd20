import type { MethodOptions, Options } from "../../run/options.js";
import type { Run } from "../../run/result.js";

export interface CompareOptions<V extends string = string, P extends string = string> extends Pick<
  Options<V, P>,
  "from" | "until" | "every" | "parameters" | "initial"
> {
  /** By default, one method of each kind, at a step that suits the motion. */
  readonly runs?: readonly MethodOptions[];
}

/** The error at one time is the largest distance of any variable from the reference, in the model's units. */
export interface ComparisonRow {
  /** They repeat the run. */
  readonly options: Run["options"];
  /** Unless it is "completed", the errors and the order are null and a warning says why. */
  readonly status: Run["status"];
  readonly meanError: number | null;
  readonly maxError: number | null;
  /** Measured against a run at half or twice the step. Null without a step, and where the error is round-off. */
  readonly order: number | null;
  readonly energyDrift: number;
  readonly energyError: number;
  readonly seconds: number;
  readonly warnings: string[];
}

export interface Comparison {
  /** The largest difference between two independent runs of the reference. */
  readonly referenceError: number;
  readonly rows: ComparisonRow[];
  readonly warnings: string[];
}

/** A row with what the command line and the pictures show besides. */
export interface Trial extends ComparisonRow {
  /** The method, and those of its options that were asked for. */
  readonly asked: MethodOptions;
  /** The error at each sample time that the run reached. */
  readonly errors: Float64Array;
  readonly steps: number;
  /** Where the run ended. */
  readonly t: number;
}

/** A comparison with the error over time. */
export interface DetailedComparison extends Comparison {
  readonly times: Float64Array;
  /** The reference's own error along `times`. */
  readonly referenceErrors: Float64Array;
  readonly rows: Trial[];
  /** Of work against precision: the rows, or curves through them. */
  readonly points: Trial[];
}
