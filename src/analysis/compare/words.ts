// A comparison's numbers as the command and the page both show them.
import type { ComparisonRow } from "./result.js";

export const printSize = (value: number): string => value.toExponential(1);

/** The mean and the greatest error. One below the reference's own is only bounded, and a run that ended has none. */
export function printErrors({ status, meanError, maxError }: ComparisonRow, referenceError: number): string[] {
  return [meanError, maxError].map((error) =>
    error === null ? status : error < referenceError ? `< ${printSize(referenceError)}` : printSize(error),
  );
}
