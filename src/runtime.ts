// precess/runtime: for generated code only. Users commit that code, so each version of this call works for good.
import { decode } from "./engine/slab.js";
import { type EquationsV1, upgrade } from "./formats/generated-v1.js";
import { registerTable, type Table } from "./functions/spline.js";
import type { Model } from "./model.js";
import type { Options } from "./run/options.js";
import type { Run } from "./run/result.js";
import { simulate } from "./run/simulate.js";
import type { Equations, Factory, Outline, System } from "./system.js";

export * as math from "./functions/index.js";
// With `declaration` on, tsc must be able to name the types that generated code exports.
export type { Options, Run, System };

export interface Solver<V extends string, P extends string, O extends string, E extends boolean = boolean> {
  readonly system: System<V, P, O, E>;
  /** `simulate`, bound to the system. */
  readonly solve: (options: Options<V, P>) => Run<V, P, O, E>;
}

/** `binaries` has the WebAssembly of kernels in base 64, each under the keys that lead to it, such as "splitting.step". */
export function solverV2<
  const V extends string,
  P extends string = never,
  const O extends string = never,
  E extends boolean = boolean,
>(
  outline: Outline<V, P, O>,
  equations: Equations & { readonly hasEnergy: E },
  binaries: Readonly<Record<string, string>>,
): Solver<V, P, O, E> {
  for (const [path, text] of Object.entries(binaries)) {
    const factory = path.split(".").reduce<object>((owner, key) => Reflect.get(owner, key), equations) as Factory;
    factory.binary = () => decode(text);
  }
  for (const [name, table] of Object.entries(outline.model.tables ?? {})) registerTable(name, table as Table);
  const system = { ...outline, equations } as System as System<V, P, O, E>;
  return { system, solve: (options) => simulate(system, options) };
}

/** The types are given, with [] after the name of an array for each of its indices. */
export function arraySolverV2<V extends string, P extends string, O extends string>(
  outline: Omit<Outline, "parameters"> & Pick<Model, "parameters">,
  equations: Equations,
  binaries: Readonly<Record<string, string>>,
): Solver<V, P, O> {
  return solverV2(outline as Outline, equations, binaries) as unknown as Solver<V, P, O>;
}

export function solverV1<const V extends string, P extends string = never, const O extends string = never>(
  outline: Outline<V, P, O>,
  equations: EquationsV1,
): Solver<V, P, O> {
  return solverV2(outline, upgrade(equations, outline.variables.length + 1), {});
}
