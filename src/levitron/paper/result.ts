import type { Run } from "../../run/result.js";

/** One experiment: a table, perhaps with something to draw. */
export interface Experiment {
  /** Its CSV files begin with this. */
  readonly name: string;
  readonly title: string;
  readonly columns: readonly string[];
  /** Null where there is no value. */
  readonly rows: readonly (readonly (string | number | null)[])[];
  /** What the paper says, and how to read the table. */
  readonly notes: readonly string[];
  /** The error of the centre of mass over time. A run that ended early has fewer errors than there are times. */
  readonly curves?: {
    readonly times: Float64Array;
    readonly lines: readonly { readonly label: string; readonly errors: Float64Array }[];
  };
  /** A flight of `levitron`, whose centre of mass is q1, q2, q3. */
  readonly flight?: Pick<Run, "times" | "series">;
}

export interface Paper {
  /** Whether the step counts are the paper's. */
  readonly full: boolean;
  readonly notes: readonly string[];
  readonly experiments: readonly Experiment[];
}
