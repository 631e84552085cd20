import type { methods } from "./table.js";

export const choices = {
  form: ["velocity", "position", "appendix"],
  kernel: ["verlet", "iterative-verlet", "lie-verlet", "midpoint"],
  solver: ["fixed-point", "newton"],
  predictor: ["none", "euler", "rk4"],
} as const;

type Choice<Name extends keyof typeof choices> = (typeof choices)[Name][number];
export type MethodName = keyof typeof methods;

/** How to integrate. An option that the method does not use is an error. */
export interface MethodOptions {
  /** By default `taylor`, or `dop853` for a large model; with a step, `split`, or `gauss` where H does not split. */
  readonly method?: MethodName;
  /** Always positive. A span that it does not divide ends with one short step. */
  readonly step?: number;
  /** For `taylor` and `dop853`: each variable's error per step, relative to its own scale. */
  readonly tolerance?: number;
  readonly order?: number;
  readonly form?: Choice<"form">;
  readonly terms?: number;
  readonly kernel?: Choice<"kernel">;
  readonly sequence?: readonly number[];
  readonly solver?: Choice<"solver">;
  readonly predictor?: Choice<"predictor">;
  readonly iterations?: number;
  readonly solverTolerance?: number;
}
