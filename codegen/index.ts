// precess/codegen
import type { ParametersOf, VariablesOf } from "../src/arrays/names.js";
import type { Model } from "../src/model.js";
import type { System } from "../src/system.js";
import { systemInMemory } from "./emit/memory.js";
import { readModel } from "./language/read.js";

export { spinningTop } from "./top.js";
export type { Model };

/** Gives a model its type, so that an editor can complete and check its keys. */
export function defineModel<const M extends Model>(model: M & Record<Exclude<keyof M, keyof Model>, never>): M {
  return model;
}

/** A model that declares arrays in so many words gets their types. */
type SystemOf<M extends Model> = [Extract<VariablesOf<M> | ParametersOf<M>, `${string}[]`>] extends [never]
  ? System
  : System<VariablesOf<M>, ParametersOf<M>, keyof M["observables"] & string>;

/** Compiles a model in memory, to the same system that `precess codegen` writes to files. */
export function compile<const M extends Model>(model: M): SystemOf<M> {
  return systemInMemory(readModel(model)) as SystemOf<M>;
}
