// precess
export { InputError, RunError } from "./errors.js";
export { integrator, type Integrator, restore } from "./run/frames.js";
export type { Options } from "./run/options.js";
export type { Run } from "./run/result.js";
export { simulate } from "./run/simulate.js";
export type { System } from "./system.js";
