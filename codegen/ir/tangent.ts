// Forward-mode differentiation of a program: beside each assignment stands that of its tangent. So a step's tangent is
// the exact derivative of that step, whatever its loops and branches.
import { forwardMode } from "../algebra/forward.js";
import type { Graph, Name } from "../algebra/graph.js";
import { type Assignment, assignmentsIn, isCell, Program, rewrite } from "./program.js";

/**
 * `seeds` has the tangent of each cell and parameter that has one. A value may read its own target only as a term of a
 * sum, since its tangent would otherwise read that too.
 */
export function withTangents(graph: Graph, program: Program, seeds: ReadonlyMap<Name, Name>): Program {
  const tangents = new Map(seeds);
  const differentiator = (): ReturnType<typeof forwardMode> =>
    forwardMode(graph, (name) => tangents.get(name) ?? graph.zero);
  // A register needs a tangent once any of its values has one, and in a loop that may show only in a later round.
  for (let known = 0; known < tangents.size;) {
    known = tangents.size;
    const tangentOf = differentiator();
    for (const [target, value] of assignmentsIn(program.body)) {
      if (isCell(program.signature, target) || tangents.has(target) || tangentOf(value) === graph.zero) continue;
      tangents.set(target, graph.name(`tangent of ${target.family}`, target.index, `d_${target.label}`));
    }
  }
  const tangentOf = differentiator();
  const body = rewrite(program.body, (assignments) => [
    ...assignments,
    ...assignments.flatMap(([target, value]): Assignment[] =>
      tangents.has(target) ? [[tangents.get(target)!, tangentOf(value)]] : [],
    ),
  ]);
  return new Program(program.about, program.signature, body);
}
