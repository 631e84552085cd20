// The functions that kernels call, where Math has none or WebAssembly could not match its bits.
export { cos, exp, log, sign, sin } from "./elementary.js";

export const sech = (u: number): number => 1 / Math.cosh(u);
