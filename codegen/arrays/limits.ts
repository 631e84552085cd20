// What an adaptive step watches, in a model with sums. A guard inside a loop is added up over it, since a sum has the
// poles and the pulses of all its terms. A break inside a loop has no column of its own: a guard shortens the steps near
// it, and the control of the error then finds it.
import { type Expr, type Graph, isCall, type Name } from "../algebra/graph.js";
import { changesIn, isTotal, masked, open } from "../algebra/indexed.js";
import { walk } from "../algebra/walk.js";
import { limitsOf } from "../derive/limits.js";
import type { Summand } from "./motion.js";

export interface LoopedLimits {
  /** The breaks, then the guards. */
  readonly columns: readonly Summand[];
  readonly breaks: number;
  readonly guards: number;
  readonly degree: Expr;
}

/** A break such as d − r, where two bodies touch, is watched on this share of the scale d. */
const CONTACT_WIDTH = 0.1;

/** Has poles beside the break's zeros. A break with no constant term gives no scale for that. */
function guardNear(graph: Graph, indicator: Expr): Expr[] {
  const constants = graph.termsOf(graph.flatSum([[1, indicator]])).filter(([, term]) => !term.varies);
  const width = graph.scale(CONTACT_WIDTH, graph.call("abs", graph.sum(constants)));
  const bell = graph.power(graph.add([graph.power(graph.divide(indicator, width), 2), graph.one]), -1);
  return width === graph.zero ? [] : [graph.select(width, bell, graph.zero)];
}

/** Without its break to stop at, no step would be short enough for a guard that jumps. */
function isContinuous(guard: Expr): boolean {
  const jumps = (part: Expr): boolean =>
    isCall(part, "select")
      ? part.smoothness === 0 && part.args[0].varies
      : isCall(part, "floor") || isCall(part, "sign");
  return !walk([guard], (part) => !part.varies).some(jumps);
}

export function loopedLimitsOf(graph: Graph, summands: readonly Summand[]): LoopedLimits {
  const [breaks, guards] = [new Map<Expr, Summand>(), new Map<Expr, Summand>()];
  const degrees = new Set<Expr>();
  const visit = ({ ranges, value }: Summand): void => {
    const [plain, meanings] = masked(graph, value);
    const found = limitsOf(graph, [plain]);
    const note = (mask: Expr, columns: typeof guards): void => {
      const limit = graph.substitute(mask, meanings);
      if (!changesIn(limit, ranges)) columns.set(limit, { ranges: [], value: limit });
      else {
        const watched = columns === breaks ? guardNear(graph, limit) : [limit];
        for (const guard of watched.filter(isContinuous)) guards.set(guard, { ranges, value: guard });
      }
    };
    for (const indicator of found.breaks) note(indicator, breaks);
    for (const guard of found.guards) note(guard, guards);
    const isScalar = (part: Expr): boolean => part.kind !== "name" || (part as Name).family === "parameter";
    if (walk([found.degree]).every(isScalar)) degrees.add(found.degree);
    for (const sum of meanings.values()) {
      if (!isTotal(sum) || !sum.varies) continue;
      const outer = changesIn(sum, ranges) ? ranges : [];
      const [range, summand] = open(graph, sum, outer.length);
      visit({ ranges: [...outer, range], value: summand });
    }
  };
  summands.forEach(visit);
  return {
    columns: [...breaks.values(), ...guards.values()],
    breaks: breaks.size,
    guards: guards.size,
    degree: [...degrees].reduce((a, b) => graph.select(graph.subtract(a, b), a, b), graph.one),
  };
}
