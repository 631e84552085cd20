// Formulas in forms that keep their digits, and the places where they lose them all the same.
import { partsInUse } from "../branches.js";
import { primitives } from "../functions.js";
import type { Expr, Graph } from "../graph.js";
import { describe } from "../notation.js";
import { LOST, Removable } from "./removable.js";
import { Rescale } from "./rescale.js";

/** As a model's own singularities are: `gap` is positive where `when` holds. */
interface Singularity {
  readonly when: string;
  readonly advice: string;
  readonly gap: Expr;
}

const AT_BRANCH_POINT =
  "its derivative loses its digits there to rounding. Write an angle with atan2, from its sine and its cosine.";
const AT_ZERO_OVER_ZERO =
  "its digits cancel there. Write it in a form without the 0/0, such as sin(u)/u with u the distance from that place.";

export class Regular {
  private readonly removable: Removable;
  private readonly rescale: Rescale;

  constructor(private readonly graph: Graph) {
    this.removable = new Removable(graph);
    this.rescale = new Rescale(graph);
  }

  /** The same function, with no 0/0 that could be removed and no needless overflow. */
  formOf(expr: Expr): Expr {
    return this.rescale.rewrite(this.removable.rewrite(expr));
  }

  /** Where these results of `formOf`, or their derivatives, lose their digits. */
  lossesIn(roots: readonly Expr[]): Singularity[] {
    const { graph } = this;
    const quotients = new Map([...this.removable.losses].map(([key, losses]) => [this.rescale.rewrite(key), losses]));
    const found = new Map<string, Singularity>();
    for (const [part, inUse] of partsInUse(graph, roots)) {
      const note = (when: string, advice: string, test: Expr): void => {
        // A plain yes or no, since a step that only passes nearby loses nothing.
        const otherwise = found.get(when)?.gap ?? graph.number(-1);
        found.set(when, {
          when,
          advice,
          gap: graph.select(inUse, graph.select(test, graph.one, otherwise), otherwise),
        });
      };
      const clearance = part.kind === "call" && primitives[part.callee].clearance?.(graph, ...part.args);
      if (clearance) {
        const test = graph.subtract(graph.number(Number.EPSILON / LOST), clearance);
        note(`${describe(graph, part)} is at the end of its domain`, AT_BRANCH_POINT, test);
      }
      for (const loss of quotients.get(part) ?? [])
        note(`${describe(graph, loss.part)} is 0/0`, AT_ZERO_OVER_ZERO, loss.test);
    }
    return [...found.values()];
  }
}
