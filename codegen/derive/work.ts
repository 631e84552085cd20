// The work done in a splitting step of a driven model. Each part G of H does ∂G/∂t along its own flow, as on the momentum
// of time in the extended phase space, so the work has the order of the step.
import { along } from "../algebra/along.js";
import { differentiate } from "../algebra/derivative.js";
import type { Expr, Graph, Name } from "../algebra/graph.js";
import { assign, type Assignment, type Block } from "../ir/program.js";
import type { Problem } from "../language/problem.js";
import { flowsOf, termsOf, variablesIn } from "./field.js";
import type { Flow } from "./flows.js";
import { mayJump } from "./jumps.js";

/** Brings the variables that some expressions read up to date with the step's changes so far. */
export function currentValues(graph: Graph, roots: readonly Expr[], change: readonly Name[]): Assignment[] {
  return variablesIn(roots)
    .filter(({ family }) => family === "variable")
    .sort((a, b) => a.index - b.index)
    .map((variable) => [variable, graph.add([graph.name("state", variable.index), change[variable.index]])]);
}

/** Hermite's rule of order 6: the weights of an integrand and of its two derivatives at the start of an interval. */
const HERMITE = [1 / 2, 1 / 10, 1 / 120];
/** Gauss's rule of the same order: nodes and weights. */
const GAUSS = [-1, 0, 1].map((side) => [(1 + side * Math.sqrt(3 / 5)) / 2, side === 0 ? 4 / 9 : 5 / 18]);

export interface Work {
  /** What is added on each side of a flow that runs for some time. */
  readonly before: (flow: Flow, time: Name) => Block[];
  readonly after: (flow: Flow, time: Name) => Block[];
  readonly atEnd: Block[];
}

/** The last of the changes is the work. */
export function workOf(problem: Problem, change: readonly Name[]): Work {
  const { graph, time: clock } = problem;
  const work = change.at(-1)!;
  const add = (amount: Expr): Block[] =>
    amount === graph.zero
      ? []
      : [assign(currentValues(graph, [amount], change)), assign([[work, graph.add([work, amount])]])];

  /** A shift leaves the power as it is. Along a rotation it changes, slowly and smoothly. */
  const share = (flow: Flow, time: Name, side: number): Expr => {
    const generator = graph.add(flow.terms);
    const powers = [differentiate(graph, generator, clock)];
    if (flow.rotations.length === 0) return side > 0 ? graph.multiply(time, powers[0]) : graph.zero;
    const [rates] = flowsOf(problem, [generator]);
    while (powers.length < HERMITE.length) powers.push(...along(graph, powers.slice(-1), rates));
    return graph.sum(
      powers.map((power, k) => [HERMITE[k] * side ** k, graph.multiply(graph.power(time, k + 1), power)]),
    );
  };

  // What moves nothing, such as a function of t alone, has no flow, and changes by just its difference over the step.
  const driven = termsOf(problem).filter((term) => variablesIn([term]).includes(clock));
  const idle = flowsOf(problem, driven).flatMap((rates, i) => (rates.size === 0 ? driven[i] : []));
  const continuous = graph.add(idle.filter((term) => !mayJump(graph, term)));
  const at = (expr: Expr, share: number): Expr => {
    const time = graph.add([graph.name("state", clock.index), graph.scale(share, change[clock.index])]);
    return graph.substitute(expr, new Map([[clock, time]]));
  };
  // The run counts jumps itself, so a term that has them does only the work of its power.
  const power = differentiate(graph, graph.add(idle.filter((term) => mayJump(graph, term))), clock);
  const mean = graph.sum(GAUSS.map(([node, weight]) => [weight, at(power, node)]));
  return {
    before: (flow, time) => add(share(flow, time, 1)),
    after: (flow, time) => add(share(flow, time, -1)),
    atEnd: add(graph.add([graph.subtract(continuous, at(continuous, 0)), graph.multiply(change[clock.index], mean)])),
  };
}
