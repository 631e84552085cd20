// A model's kernels are straight-line code, or loops if it has arrays or sums.
import { loopedDerivations } from "../arrays/equations.js";
import { siteProblem } from "../arrays/flows.js";
import { LoopProgram } from "../arrays/loops.js";
import { lowerLoops } from "../arrays/lower.js";
import { derivations, stateOf } from "../derive/equations.js";
import { checkJacobi } from "../derive/jacobi.js";
import type { Code } from "../ir/code.js";
import { lower } from "../ir/lower.js";
import type { Program } from "../ir/program.js";
import { hasLoops } from "../language/arrays.js";
import type { Problem } from "../language/problem.js";

/** Over arrays, brackets hold within a site, so one site stands for all. */
export function checkBrackets(problem: Problem): void {
  checkJacobi(hasLoops(problem) ? siteProblem(problem) : problem);
}

/** How to derive each of the equations. Refuses brackets that define no Hamiltonian system. */
export function equationsOf(problem: Problem): Record<string, () => unknown> {
  checkBrackets(problem);
  return hasLoops(problem) ? loopedDerivations(problem, stateOf(problem)) : derivations(problem);
}

export function codeOf(problem: Problem, program: Program | LoopProgram): Code {
  return program instanceof LoopProgram ? lowerLoops(problem, program) : lower(problem.graph, program);
}
