// The functions that kernels call, where Math has none or WebAssembly could not match its bits.
export { cos, exp, log, sign, sin } from "./elementary.js";

export const sech = (u: number): number => 1 / Math.cosh(u);
// The built-in functions that `Math` lacks. Kernels call them by these names, so they stay as long as generated code does.
export { besselj } from "./bessel.js";
export { ellipe, ellipk } from "./elliptic.js";
export { erf, erfc, erfcx } from "./erf.js";
export { gammap, logGamma } from "./gamma.js";
export { mod } from "./mod.js";
export { knotGap, spline } from "./spline.js";
