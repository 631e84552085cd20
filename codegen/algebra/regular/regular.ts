// Formulas in forms that keep their digits, and the places where they lose them all the same.
import { type Place, placesIn } from "../branches.js";
import { primitives } from "../functions.js";
import { type Expr, type Factor, factorsOf, type Graph } from "../graph.js";
import { describe } from "../notation.js";
import { walk } from "../walk.js";
import { LOST, Removable } from "./removable.js";
import { HIGH_POWER, Rescale } from "./rescale.js";
import { withSwitches } from "./switches.js";

const AT_BRANCH_POINT =
  "its derivative loses its digits there to rounding. Write an angle with atan2, from its sine and its cosine.";
const AT_ZERO_OVER_ZERO =
  "its digits cancel there. Write it in a form without the 0/0, such as sin(u)/u with u the distance from that place.";

const isLowPower = ([base, exponent]: Factor): boolean =>
  !base.varies || (Number.isInteger(exponent) && exponent > 0 && exponent <= HIGH_POWER);

export class Regular {
  private readonly polynomials = new Map<Expr, boolean>();
  private readonly removable: Removable;
  private readonly rescale: Rescale;
  private readonly switches: (expr: Expr) => Expr;

  constructor(private readonly graph: Graph) {
    this.removable = new Removable(graph);
    this.rescale = new Rescale(graph);
    this.switches = withSwitches(graph);
  }

  /** The same function, with no 0/0 that could be removed and no needless overflow. */
  formOf(expr: Expr): Expr {
    return this.isPolynomial(expr) ? expr : this.inRange(this.removable.rewrite(expr));
  }

  /** Where these results of `formOf`, or their derivatives, lose their digits. */
  lossesIn(roots: readonly Expr[]): Place[] {
    const { graph } = this;
    const quotients = new Map([...this.removable.losses].map(([key, losses]) => [this.inRange(key), losses]));
    // A plain yes or no, since a step that only passes nearby loses nothing.
    const place = (when: string, advice: string, test: Expr): Place => ({
      when,
      advice,
      indicator: graph.select(test, graph.one, graph.number(-1)),
    });
    const places = placesIn(graph, roots, (part) => {
      const clearance = part.kind === "call" && part.varies && primitives[part.callee].clearance?.(graph, ...part.args);
      if (clearance) {
        const test = graph.subtract(graph.number(Number.EPSILON / LOST), clearance);
        return [place(`${describe(graph, part)} is at the end of its domain`, AT_BRANCH_POINT, test)];
      }
      const losses = quotients.get(part) ?? [];
      return losses.map((loss) => place(`${describe(graph, loss.part)} is 0/0`, AT_ZERO_OVER_ZERO, loss.test));
    });
    const merged = new Map<string, Place>();
    for (const { when, advice, indicator } of places) {
      const other = merged.get(when)?.indicator;
      merged.set(when, { when, advice, indicator: other ? graph.select(indicator, graph.one, other) : indicator });
    }
    return [...merged.values()];
  }

  /** Large models are often polynomials, which need no search. */
  private isPolynomial(root: Expr): boolean {
    const { polynomials } = this;
    for (const part of walk([root], (expr) => polynomials.has(expr))) {
      const isPlain = part.kind === "product" ? factorsOf(part).every(isLowPower) : part.kind !== "call";
      polynomials.set(part, isPlain && part.args.every((arg) => polynomials.get(arg)));
    }
    return polynomials.get(root)!;
  }

  private inRange(expr: Expr): Expr {
    return this.switches(this.rescale.rewrite(expr));
  }
}
