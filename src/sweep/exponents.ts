// The column `lyapunov`: each start is run once more with a tangent, so the other columns keep their bits. One tangent
// needs no orthogonalising. Two events keep its length within the range of a double, and are rare enough for the lanes.
import { tangentProblem } from "../../codegen/derive/tangent.js";
import { systemInMemory } from "../../codegen/emit/memory.js";
import type { Problem } from "../../codegen/language/problem.js";
import { readModel } from "../../codegen/language/read.js";
import { firstFrame, lengthOf, metricAt } from "../analysis/lyapunov/frame.js";
import { placesOf, tangentStart } from "../analysis/tangent.js";
import type { Run } from "../run/result.js";
import type { System } from "../system.js";
import { type Runner, runnerOf } from "./runner.js";

/** A tangent is scaled back once it has grown or shrunk by this. A power of two leaves its digits as they are. */
const RANGE = 2 ** 200;
/** The events, by names that no model can write, and the power of RANGE that each takes out. */
const RESCALINGS: Readonly<Record<string, number>> = { "d() is long": 1, "d() is short": -1 };

function withRescaling(problem: Problem): Problem {
  const { graph, events, variation } = problem;
  const tangents = [...variation!.seeds.values()];
  const square = graph.add(tangents.map((tangent) => graph.power(tangent, 2)));
  const rescalings = Object.entries(RESCALINGS).map(([name, sign]) => ({
    name,
    gap: graph.scale(sign, graph.subtract(square, graph.number(RANGE ** (2 * sign)))),
    bothWays: false,
    stop: false,
    set: new Map(tangents.map((tangent) => [tangent, graph.scale(RANGE ** -sign, tangent)])),
  }));
  return { ...problem, observables: [], events: [...events, ...rescalings] };
}

/** Gives each run's largest exponent as `lyapunov` does, or NaN if it fails. */
export function createExponents(system: System, options: Run["options"]): Runner<number> {
  const place = placesOf(system);
  let metrics: number[][] = [];
  const tangents = systemInMemory(withRescaling(tangentProblem(readModel(system.model))));
  const run = runnerOf(tangents, options, ({ log, present }, index) => {
    if (!log.begun || log.status === "failed") return NaN;
    const tangent = system.variables.map((_, i) => present[place(i, true)]);
    const powers = log.events.reduce(
      (sum, { name }) => sum + (Object.hasOwn(RESCALINGS, name) ? RESCALINGS[name] : 0),
      0,
    );
    return (Math.log(lengthOf(tangent, metrics[index])) + powers * Math.log(RANGE)) / Math.abs(log.t - options.from);
  });
  return (starts) => {
    metrics = starts.map((start) => metricAt(system, start));
    return run(starts.map((start, k) => tangentStart(system, start, firstFrame(1, metrics[k])[0])));
  };
}
