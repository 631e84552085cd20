// Where the energy may jump. A jump in time is work. A jump in a variable is an impact, of which the field shows
// nothing, and so is any jump of a momentum in Lagrange's equations.
import { primitives } from "../algebra/functions.js";
import { type Expr, factorsOf, type Graph, isCall, type Name } from "../algebra/graph.js";
import { isIndexed, isTotal, rangeOf, total, unwrapped } from "../algebra/indexed.js";
import { describe } from "../algebra/notation.js";
import { walk } from "../algebra/walk.js";
import type { Problem } from "../language/problem.js";
import { variablesIn } from "./field.js";

/** The values at whose zeros an expression goes from one infinity to the other. */
function oddPolesOf(graph: Graph, expr: Expr): Expr[] {
  return factorsOf(graph.splitScale(expr)[1]).flatMap(([base, exponent]) => {
    if (isCall(base, "tan") && exponent > 0) return [graph.call("cos", base.args[0])];
    return exponent < 0 && exponent % 2 === -1 ? [base] : [];
  });
}

/** Numbers that are constant along each branch of one operation, and change just where its value may jump. */
function branchesOf(graph: Graph, expr: Expr): Expr[] {
  const sideOf = (indicator: Expr): Expr => graph.call("sign", indicator);
  if (isCall(expr, "atan")) return oddPolesOf(graph, expr.args[0]).map(sideOf);
  if (expr.kind === "call") {
    const jump = expr.smoothness === 0 ? primitives[expr.callee].jump?.(graph, ...expr.args) : undefined;
    return jump ? [jump.branch ?? sideOf(jump.indicator)] : [];
  }
  // The graph has made x/|x| a sign, but not sin(x)/|x|.
  const varying = factorsOf(expr).filter(([base]) => base.varies);
  const divisors = varying.filter(([base, exponent]) => isCall(base, "abs") && exponent === -1 && varying.length > 1);
  return divisors.map(([base]) => sideOf(base.args[0]));
}

/** The same for the places where only its slope jumps. */
function kinksOf(graph: Graph, expr: Expr): Expr[] {
  if (expr.kind !== "call") return [];
  const isCorner = expr.callee === "select" && expr.smoothness === 1;
  const indicators = isCorner ? [expr.args[0]] : (primitives[expr.callee].kinks?.(graph, ...expr.args) ?? []);
  return indicators.map((indicator) => graph.call("sign", indicator));
}

const partsOf = (expr: Expr): Expr[] => walk([expr], (part) => !part.varies);
const namesIn = (expr: Expr): Name[] => variablesIn([expr]).filter(({ family }) => family === "variable");
const isJumping = (graph: Graph, part: Expr): boolean => branchesOf(graph, part).some((branch) => namesIn(branch)[0]);

export function mayJump(graph: Graph, expr: Expr): boolean {
  return partsOf(expr).some((part) => isJumping(graph, part));
}

/** A sum with weights that have no common measure, so that it changes whenever any of the values does. */
function checksum(graph: Graph, values: readonly Expr[]): Expr {
  return graph.sum(values.map((value, i) => [2 + Math.sin(i), value]));
}

function checksumOfBranches(graph: Graph, roots: readonly Expr[], find: (part: Expr) => Expr[]): Expr {
  const sums = new Set<Expr>();
  const parts = walk(roots, (part) => !part.varies || (isIndexed(part) && !!sums.add(part)));
  const inSums = [...sums].filter(isTotal).map((sum) => {
    const range = rangeOf(sum);
    const weight = graph.add([
      graph.number(2),
      graph.call("sin", graph.scale(Math.sqrt(sum.depth + 0.1), range.index)),
    ]);
    return total(graph, graph.multiply(weight, checksumOfBranches(graph, [sum.args[0]], find)), [range]);
  });
  return checksum(graph, [...new Set(parts.flatMap(find)), ...inSums]);
}

interface Found {
  readonly inTime: Expr;
  readonly inVariables: Expr;
  readonly momenta?: Expr;
  readonly parts: string[];
}

/** See Jumps in src/system.ts. Undefined if nothing jumps, and the energy has no kink in time. */
export function jumpsOf(problem: Problem): Found | undefined {
  const { graph, energy = graph.zero, variables, brackets, lagrangian } = problem;
  // A variable without brackets feels no force, so like the time it only drives the others.
  const forced = new Set(lagrangian ? variables : brackets.flatMap(([i, j]) => [variables[i], variables[j]]));
  const isWall = (branch: Expr): boolean => namesIn(branch).some((name) => forced.has(name));
  const isDrive = (branch: Expr): boolean => namesIn(branch).length > 0 && !isWall(branch);
  const jumping = (problem.momenta ?? []).filter((momentum) => mayJump(graph, momentum));
  const momenta = checksum(graph, jumping);
  const inMomenta = new Set(partsOf(momenta).filter((part) => isJumping(graph, part)));
  const walls = (part: Expr): Expr[] =>
    branchesOf(graph, part).filter((branch) => inMomenta.has(part) || isWall(branch));
  const drives = (part: Expr): Expr[] => [...branchesOf(graph, part), ...kinksOf(graph, part)].filter(isDrive);
  const watched = [energy, ...jumping];
  const inTime = checksumOfBranches(graph, [energy], drives);
  const inVariables = checksumOfBranches(graph, watched, walls);
  if (inTime === graph.zero && inVariables === graph.zero) return undefined;
  const parts = watched.flatMap(partsOf).filter((part) => walls(part).length > 0);
  const texts = parts.map((part) => describe(graph, unwrapped(graph, part)));
  return { inTime, inVariables, ...(jumping.length > 0 && { momenta }), parts: [...new Set(texts)] };
}
