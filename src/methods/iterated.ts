// What the iterated methods share: their options, their first guess, and what a fixed count of iterations costs.
import { InputError } from "../errors.js";
import type { MethodOptions } from "./options.js";
import type { System } from "../system.js";
import { euler } from "./euler.js";
import type { Step } from "./method.js";
import { rk4 } from "./rk4.js";

export const iterationOptions = ["predictor", "iterations", "solverTolerance"] as const;

/** Newton's matrix is dense, so its cost grows as the cube of this. */
const MOST_NEWTON_UNKNOWNS = 1000;

/** The defaults of a method that solves for so many unknowns at once. */
export function withSolver(options: MethodOptions, system: System, unknowns: number): MethodOptions {
  const { solver = "fixed-point", predictor = "none" } = options;
  if (solver === "newton" && unknowns > MOST_NEWTON_UNKNOWNS) {
    throw new InputError(
      `${system.name} is too large for solver newton, whose dense matrix takes ${MOST_NEWTON_UNKNOWNS} unknowns: this needs ${unknowns}. Use solver fixed-point.`,
    );
  }
  return { ...options, solver, predictor };
}

/** The defaults of the paper's iterations, which stop after four. */
export function withFourIterations(options: MethodOptions): MethodOptions {
  return { ...options, predictor: options.predictor ?? "none", ...(toRoundoff(options) && { iterations: 4 }) };
}

export function toRoundoff({ iterations, solverTolerance }: MethodOptions): boolean {
  return iterations === undefined && solverTolerance === undefined;
}

/**
 * The order that a fixed count of iterations leaves intact. A substitution multiplies the error by h, and Newton's
 * method squares it too. A predictor gives a head start, up to the order to which the unknowns follow the true path.
 */
export function iteratedOrder({ solver, predictor = "none", iterations }: MethodOptions, mostHeadStart = 4): number {
  if (iterations === undefined) return Infinity;
  const headStart = Math.min({ none: 0, euler: 1, rk4: 4 }[predictor], mostHeadStart);
  return solver === "newton" ? (headStart + 2) * 2 ** iterations - 2 : headStart + iterations;
}

export function predictorOf(system: System, parameters: Float64Array, { predictor }: MethodOptions): Step | undefined {
  if (predictor === undefined || predictor === "none") return undefined;
  return { euler, rk4 }[predictor].step!(system, parameters, {});
}

export function remedyFor({ solver, solverTolerance }: MethodOptions): string {
  const remedies = [
    "a smaller step",
    solver === "fixed-point" && "solver newton",
    solverTolerance !== undefined && "a larger solverTolerance",
  ];
  return `Use ${remedies.filter(Boolean).join(", or ")}.`;
}
