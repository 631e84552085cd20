// The column `lyapunov`: each start is run once more with a tangent, so the other columns keep their bits. One tangent
// needs no orthogonalising. Two events keep its length within the range of a double, and are rare enough for the lanes.
import { siteOf, sumOverSites } from "../../codegen/algebra/indexed.js";
import { tangentProblem } from "../../codegen/derive/tangent.js";
import type { Problem } from "../../codegen/language/problem.js";
import { firstFrame, lengthOf, metricAt } from "../analysis/lyapunov/frame.js";
import { apart, derivedSystem, joined } from "../analysis/tangent.js";
import type { Run } from "../run/result.js";
import type { System } from "../system.js";
import { type Runner, runnerOf } from "./runner.js";

/** A tangent is scaled back once it has grown or shrunk by this. A power of two leaves its digits as they are. */
const RANGE = 2 ** 200;
/** The events, by names that no model can write, and the power of RANGE that each takes out. */
const RESCALINGS: Readonly<Record<string, number>> = { "d() is long": 1, "d() is short": -1 };

function withRescaling(problem: Problem): Problem {
  const { graph, shapes, events, variation } = problem;
  const tangents = [...variation!.seeds.values()];
  const entries = tangents.map((tangent) => siteOf(graph, shapes, tangent));
  const square = graph.add(tangents.map((name, i) => sumOverSites(graph, shapes, name, graph.power(entries[i], 2))));
  const rescalings = Object.entries(RESCALINGS).map(([name, sign]) => ({
    name,
    indicator: graph.scale(sign, graph.subtract(square, graph.number(RANGE ** (2 * sign)))),
    bothWays: false,
    stop: false,
    isCoarse: true,
    set: new Map(tangents.map((name, i) => [name, graph.scale(RANGE ** -sign, entries[i])])),
  }));
  return { ...problem, observables: [], events: [...events, ...rescalings] };
}

/** Gives each run's largest exponent as `lyapunov` does, or NaN if it fails. */
export function createExponents(system: System, options: Run["options"]): Runner<number> {
  let metrics: number[][] = [];
  const tangents = derivedSystem(system, "rescaled tangent", (primal) => withRescaling(tangentProblem(primal)));
  const run = runnerOf(tangents, options, ({ log, present }, index) => {
    if (!log.begun || log.status === "failed") return NaN;
    const { tangent } = apart(tangents, present);
    const powers = log.events.reduce(
      (sum, { name }) => sum + (Object.hasOwn(RESCALINGS, name) ? RESCALINGS[name] : 0),
      0,
    );
    return (Math.log(lengthOf(tangent, metrics[index])) + powers * Math.log(RANGE)) / Math.abs(log.t - options.from);
  });
  return (starts) => {
    metrics = starts.map((start) => metricAt(system, start));
    const vectors = metrics.map((metric) => firstFrame(1, metric)[0]);
    return run(
      starts.map((start, k) => ({ ...start, state: joined(tangents, start.state, vectors[k], options.from) })),
    );
  };
}
