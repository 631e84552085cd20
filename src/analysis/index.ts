// precess/analysis
export { compare } from "./compare.js";
export type { CompareOptions, Comparison } from "./compare/result.js";
export { type Lyapunov, lyapunov, type LyapunovOptions } from "./lyapunov.js";
export { type Orbit, orbit, type OrbitOptions } from "./orbit.js";
export { type Sensitivity, sensitivity, type SensitivityOptions } from "./sensitivity.js";
export { type Stability, stability, type StabilityOptions } from "./stability.js";
