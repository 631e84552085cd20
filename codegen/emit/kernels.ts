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

/** How to derive each of the equations. Refuses brackets that define no Hamiltonian system. */
export function equationsOf(problem: Problem): Record<string, () => unknown> {
  const looped = hasLoops(problem);
  checkJacobi(looped ? siteProblem(problem) : problem);
  return looped ? loopedDerivations(problem, stateOf(problem)) : derivations(problem);
}

export function codeOf(problem: Problem, program: Program | LoopProgram): Code {
  return program instanceof LoopProgram ? lowerLoops(problem, program) : lower(problem.graph, program);
}
