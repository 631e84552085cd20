import type { ByName } from "../arrays/names.js";
import type { System } from "../system.js";
import type { MethodName, Options } from "./options.js";

export interface RunEvent<V extends string = string> {
  readonly name: string;
  readonly t: number;
  readonly state: ByName<V>;
}

export interface Run<
  V extends string = string,
  P extends string = string,
  O extends string = string,
  E extends boolean = boolean,
> {
  /** "stopped" by an event; "failed" only on the run that a RunError carries. */
  readonly status: "completed" | "stopped" | "failed";
  readonly t: number;
  readonly state: ByName<V>;
  readonly times: Float64Array;
  /** Each variable, each observable and the energy, along `times`. */
  readonly series: ByName<V | O | (E extends true ? "energy" : never), Float64Array>;
  readonly events: RunEvent<V>[];
  /** The largest |H − H(start)|, on a schedule of steps that ignores `every`. */
  readonly energyDrift: number;
  /** The largest |H − H(start) − work done|, on which the warning rests. Like the drift, it is NaN without an energy. */
  readonly energyError: number;
  /** With `verify`, the estimated absolute error of each variable at the end. */
  readonly stateError?: ByName<V>;
  readonly steps: number;
  /** The time spent integrating. */
  readonly seconds: number;
  /** The options with every choice filled in. They repeat the run. */
  readonly options: Options<V, P> & { readonly from: number; readonly method: MethodName };
  readonly warnings: string[];
}

export function byName(names: readonly string[], values: ArrayLike<number>): Record<string, number> {
  const named: Record<string, number> = {};
  for (let i = 0; i < names.length; i++) named[names[i]] = values[i];
  return named;
}

/** The variables by name, with a list for each array. */
export function stateOf({ variables, arrays }: System, values: ArrayLike<number>): Record<string, number> {
  return arrays ? (arrays.variables.read(values) as Record<string, number>) : byName(variables, values);
}

export { brief } from "../text/numbers.js";
