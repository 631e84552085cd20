// Exact flows over arrays. If a part of H reads only variables whose brackets with each other vanish, its flow leaves
// those unchanged, and so its gradient too. Each site then moves as under a linear Hamiltonian, which shifts or turns it.
import { degree } from "../algebra/degree.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { arrayOf, isEntry, rewriter, total, unwrapped } from "../algebra/indexed.js";
import { variablesIn } from "../derive/field.js";
import { type Flow, splitIntoFlows } from "../derive/flows.js";
import type { Problem } from "../language/problem.js";
import { type Summand, summandsOf } from "./motion.js";

export interface LoopedFlow {
  readonly summands: readonly Summand[];
  /** Each variable that the summands read, and the name that `site` has for the derivative by it. */
  readonly slopes: ReadonlyMap<Name, Name>;
  /** The motion of one site, where the name of an array stands for its entry. */
  readonly site: Pick<Flow, "shifts" | "rotations">;
  /** Whether the time advances with this flow. */
  readonly timed: boolean;
}

/** The expression with the name of its array in place of each entry. */
function withinSite({ graph }: Problem, expr: Expr): Expr {
  return rewriter(graph, (part) => (isEntry(part) ? arrayOf(part) : part))(unwrapped(graph, expr));
}

/** Each summand as the sum that it stands for. */
export function withinSums(graph: Graph, summands: readonly Summand[]): Expr[] {
  return summands.map(({ ranges, value }) => total(graph, value, ranges));
}

/** One site by itself: a model of scalars that has the same brackets. */
export function siteProblem(problem: Problem): Problem {
  const { graph, brackets, initial } = problem;
  return {
    ...problem,
    shapes: new Map(),
    brackets: brackets.map(([i, j, value]) => [i, j, withinSite(problem, value)]),
    initial: initial.map(() => graph.zero),
  };
}

/** The flows in the order in which a step should nest them, or undefined if the motion does not split. */
export function loopedFlowsOf(problem: Problem): { flows: LoopedFlow[]; nystrom: boolean } | undefined {
  const { graph, time, brackets, variables } = problem;
  if (problem.rates.size > 0 || variablesIn(brackets.map(([, , value]) => value)).includes(time)) return undefined;
  const commute = (names: readonly Name[]): boolean =>
    !brackets.some(([i, j]) => names.includes(variables[i]) && names.includes(variables[j]));
  const readsOf = (summands: readonly Summand[]): Name[] => variablesIn(summands.map(({ value }) => value));

  const groups: Summand[][] = [];
  for (const summand of summandsOf(graph, problem.hamiltonian).filter(({ value }) => value.varies)) {
    if (!commute(readsOf([summand]))) return undefined;
    // Canonical terms go with their like, so that T and V stay the two flows.
    const sides = (group: Summand[]): Set<boolean> =>
      new Set(readsOf(group).map((name) => name !== time && name.index >= variables.length / 2));
    const fitting = groups.filter((group) => commute(readsOf([...group, summand])));
    const group = fitting.find((other) => !problem.canonical || sides([...other, summand]).size === sides(other).size);
    if (group) group.push(summand);
    else groups.push([summand]);
  }
  let clock = groups.find((group) => !readsOf(group).includes(time));
  if (!clock) groups.push((clock = []));

  const flows: LoopedFlow[] = [];
  for (const summands of groups) {
    const reads = readsOf(summands).filter((name) => name !== time);
    const slopes = new Map(reads.map((name) => [name, graph.name("constantSlope", name.index)]));
    const linear = [...slopes].map(([name, slope]) => graph.multiply(slope, name));
    const [site, other] = splitIntoFlows(siteProblem(problem), linear)?.flows ?? [];
    if (!site || other) return undefined;
    const shifts = new Map([...site.shifts].filter(([name]) => name !== time));
    flows.push({ summands, slopes, site: { shifts, rotations: site.rotations }, timed: summands === clock });
  }
  if (flows.length !== 2) return { flows, nystrom: false };
  // See `isNystrom` in derive/flows.ts.
  const pair = [flows, flows.toReversed()].find(([drift, { site, timed }]) => {
    const terms = drift.summands.map(({ value }) => withinSite(problem, value));
    const driven = timed && readsOf(drift.summands).includes(time);
    return site.rotations.length === 0 && !driven && degree(terms, new Set(site.shifts.keys())) <= 2;
  });
  return { flows: pair ?? flows, nystrom: pair !== undefined };
}
