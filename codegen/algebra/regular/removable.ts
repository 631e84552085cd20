// Removable singularities: quotients and differences of poles that are finite at a point, as sin(x)/x and
// coth(x) − 1/x are, and functions of r = √(x² + y²) that are smooth at r = 0. Near the point, a form without the
// singularity takes over, so that the value and every derivative keep their digits.
import { type Expr, type Graph, isCall, SEAM } from "../graph.js";
import { isIndexed } from "../indexed.js";
import { append, remember } from "../lists.js";
import { avoidsZero, keepsSign } from "../signs.js";
import { walk } from "../walk.js";
import { Expansion, NoExpansion, type Point } from "./expansion.js";
import { isUnknown, partsOf, recurringIn, solve, suspectsOf, zeroOf, zerosOf } from "./points.js";

/** Written out, a larger formula is not searched. That keeps the work in step with the size of a model. */
const LARGEST = 1000;
/** One name hardly makes a formula in more names than this vanish, and trying each costs the square of their number. */
const MOST_UNKNOWNS = 12;
/** The relative error of a force from which on a run warns that digits are lost. */
export const LOST = 1e-8;

/** A place where a 0/0 could not be removed. */
export interface Loss {
  /** As it was written. */
  readonly part: Expr;
  /** Positive where the digits are lost. */
  readonly test: Expr;
}

/** The points at which a part is singular: it has a pole there, or else depends on a square root that vanishes. */
type Singularities = Map<Expansion, "pole" | "root">;

function attempt<T>(find: () => T, failed?: (reason: NoExpansion) => void): T | undefined {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof NoExpansion)) throw error;
    failed?.(error);
    return undefined;
  }
}

const vanishes = (near: Expansion, expr: Expr): boolean => attempt(() => near.factor(expr).order)! > 0;

/** Some operands of one operation, and what takes their place. */
interface Group {
  readonly members: readonly number[];
  /** In one form for all points. */
  readonly plain: Expr;
  readonly value: Expr;
  /** It is regular wherever one of these vanishes. */
  readonly regularAt?: readonly Expr[];
}

export class Removable {
  /** By the rewritten operation in which they occur. */
  readonly losses = new Map<Expr, Loss[]>();
  private readonly results = new Map<Expr, Expr>();
  private readonly singularities = new Map<Expr, Singularities>();
  private readonly sizes = new Map<Expr, number>();
  private readonly expansions = new Map<Expr, Expansion>();
  private readonly zeros = new Map<Expr, Expansion[]>();
  /** The zero of √x or |x| by x, once that has been met. A division by x has a pole there too. */
  private readonly roots = new Map<Expr, Expansion>();

  constructor(private readonly graph: Graph) {}

  rewrite(root: Expr): Expr {
    for (const expr of walk([root], (node) => this.results.has(node))) {
      this.sizes.set(
        expr,
        expr.args.reduce((size, arg) => size + (this.sizes.get(arg) ?? 1), 1),
      );
      this.results.set(expr, this.operation(expr));
    }
    return this.results.get(root) ?? root;
  }

  private operation(expr: Expr): Expr {
    const { graph } = this;
    const args = expr.args.map((arg) => this.results.get(arg) ?? arg);
    const plain = args.every((arg, i) => arg === expr.args[i]) ? expr : graph.rebuild(expr, args);
    const singular: Singularities = new Map();
    const operandsAt = new Map<Expansion, number[]>();
    expr.args.forEach((_, i) => {
      for (const [near, kind] of this.singularitiesOf(expr, i)) {
        append(operandsAt, near, i);
        if (singular.get(near) !== "pole") singular.set(near, kind);
      }
    });
    if (singular.size === 0 || (expr.kind !== "sum" && this.sizes.get(expr)! > LARGEST)) return plain;
    this.singularities.set(expr, singular);

    // Operands that take no part in a 0/0 stay outside its new form, so that H still splits as it did.
    const combine = (values: readonly Expr[]): Expr =>
      expr.kind === "sum" ? graph.add(values) : graph.multiply(...values);
    const operand = (values: readonly Expr[], i: number): Expr => {
      if (expr.kind === "sum") return graph.scale(expr.weights[i], values[i]);
      return expr.kind === "product"
        ? graph.product([[values[i], expr.exponents[i]]])
        : graph.rebuild(expr, [...values]);
    };
    const groups = new Map<number, Group>();
    const groupsOf = (members: readonly number[]): Group[] => [
      ...new Set(
        members.map((i) => groups.get(i) ?? { members: [i], plain: operand(expr.args, i), value: operand(args, i) }),
      ),
    ];
    const original = (members: readonly number[]): Expr => combine(groupsOf(members).map(({ plain }) => plain));
    const all = expr.kind === "call" ? [0] : expr.args.map((_, i) => i);
    const losses: Loss[] = [];

    for (const [near, reached] of operandsAt) {
      const pole = singular.get(near) === "pole";
      const candidates =
        expr.kind === "sum" ? reached : all.filter((i) => near.moves(expr.args[i]) || expr.kind === "call");
      if (candidates.length < (pole || expr.kind === "sum" ? 2 : 1)) continue;
      const note = ({ change }: NoExpansion): void => {
        if (pole && change)
          losses.push({ part: original(candidates), test: this.within(graph.call("abs", change), 1) });
      };
      const orders = new Map(
        candidates.map((i) => [i, attempt(() => near.factor(operand(expr.args, i)).order, note) ?? 0]),
      );
      const involved = candidates.filter(
        (i) => orders.get(i) !== 0 || (!pole && (expr.kind === "call" || reached.includes(i))),
      );
      const touched = groupsOf(involved);
      const members = touched.flatMap((group) => group.members);
      // A form in u = sin(x) has served for x = 0 and x = π.
      const { regularAt = [] } = touched.length === 1 ? touched[0] : {};
      if (regularAt.some((distance) => vanishes(near, distance))) {
        singular.delete(near);
        continue;
      }
      const lowest = Math.min(...orders.values());
      const factored = members.length > 0 ? attempt(() => near.factor(original(members)), note) : undefined;
      if (!factored) continue;
      const cancels = expr.kind === "sum" ? factored.order > lowest : [...orders.values()].some((order) => order > 0);
      if (pole && !(lowest < 0 && cancels)) continue;
      if (near.point.recurrence) {
        losses.push({ part: original(members), test: this.within(near.point.recurrence, -lowest) });
        continue;
      }

      const written = combine(touched.map(({ value }) => value));
      const form = near.join(factored);
      const even = near.isEven(form) || !near.point.radicand;
      let value = pole || (even && near.moves(factored.rest)) ? near.splice(original(members), written, form) : written;
      const curved = near.moves(factored.rest) || (factored.order > 2 && near.point.degree === 2);
      const patched = even || factored.order < 0 ? undefined : attempt(() => this.patch(near, value, form));
      if (patched && curved) value = patched;
      if (value === written) continue;
      const group = {
        members,
        plain: isCall(value, "select") ? original(members) : value,
        value,
        regularAt: factored.order >= 0 && even ? [...regularAt, near.point.distance] : regularAt,
      };
      for (const i of members) groups.set(i, group);
      if (factored.order < 0) continue;
      const rootsLeft =
        near.point.radicand &&
        ((!even && !patched) || reached.some((i) => expr.kind !== "call" && !members.includes(i)));
      if (rootsLeft) singular.set(near, "root");
      else singular.delete(near);
    }

    const constant = expr.kind === "sum" ? [graph.number(expr.constant)] : [];
    const result = groups.size === 0 ? plain : combine([...groupsOf(all).map(({ value }) => value), ...constant]);
    for (const loss of losses) append(this.losses, result, loss);
    return result;
  }

  /**
   * A function of r with no term in r¹, such as (1 + r)·exp(−r), has two derivatives at r = 0, but the chain rule gives
   * 0/0 there. So at that one point, its terms up to r² take its place.
   */
  private patch(near: Expansion, written: Expr, form: Expr): Expr | undefined {
    const { graph } = this;
    const radicand = graph.power(near.point.distance, 2);
    if (!keepsSign(radicand, 1)) return undefined;
    const slope = near.quotient(form);
    if (near.at(slope) !== graph.zero) return undefined;
    const parabola = graph.add([near.at(form), graph.multiply(near.at(near.quotient(slope)), radicand)]);
    return graph.select(radicand, written, parabola, SEAM);
  }

  /** Positive at those distances from a 0/0 of that order at which its derivative, with an error of ε/dⁿ⁺¹, is lost. */
  private within(distance: Expr, order: number): Expr {
    return this.graph.subtract(this.graph.number((Number.EPSILON / LOST) ** (1 / (order + 1))), distance);
  }

  /** Where operand i of an operation is singular, with its exponent. */
  private singularitiesOf(expr: Expr, i: number): Singularities {
    const base = expr.args[i];
    if (this.sizes.get(base)! > LARGEST || isIndexed(expr)) return new Map();
    const { graph } = this;
    const inherited = base.varies ? [...(this.singularities.get(base) ?? [])] : [];
    const passes = ([{ point }, kind]: (typeof inherited)[number]): boolean =>
      point.unknown.varies && (kind === "root" || expr.kind !== "call");
    const found = new Map(inherited.filter(passes));
    const exponent = expr.kind === "product" ? expr.exponents[i] : 1;
    const isRoot = exponent % 1 !== 0 && !avoidsZero(base);
    const [root] = isCall(base, "abs") ? zerosOf(graph, base) : isRoot ? [zeroOf(graph, base, 2)] : [];
    if (root) this.roots.set(root.radicand!, this.about(root));
    if (root) found.set(this.about(root), "root");
    if (exponent < 0) {
      const zeros = base.varies ? this.zerosOf(base) : this.parameterZerosOf(expr, base);
      for (const near of [...zeros, this.roots.get(base)]) if (near) found.set(near, "pole");
    }
    return found;
  }

  /**
   * Nearly every model divides by parameters, so few such quotients are searched: those of a constant function,
   * as in tanh(k·h)/k, and those of a sum of functions, as in (1 − exp(−g·t))/g.
   */
  private parameterZerosOf(quotient: Expr, denominator: Expr): Expansion[] {
    const calls = quotient.args
      .filter((factor) => factor !== denominator && (factor.kind === "sum" || !factor.varies))
      .flatMap((factor) => (factor.kind === "sum" ? factor.args : factor))
      .flatMap((term) => (term.kind === "product" ? term.args : term))
      .filter((part) => part.kind === "call");
    if (calls.length === 0) return [];
    const zeros = solve(this.graph, denominator).map((point) => this.about(point));
    return zeros.filter((near) => calls.some((call) => near.moves(call)));
  }

  private zerosOf(denominator: Expr): Expansion[] {
    const { graph } = this;
    return remember(this.zeros, denominator, () => {
      if (avoidsZero(denominator)) return [];
      const sure = zerosOf(graph, denominator).map((point) => this.about(point));
      const parts = partsOf(denominator);
      // A polynomial in several names, such as the square of a distance, is not worth a search.
      const isPolynomial = !parts.some((part) => part.kind === "call" && !isUnknown(part));
      if (parts.filter(isUnknown).length > (isPolynomial ? 1 : MOST_UNKNOWNS)) return sure;
      const suspects = [...suspectsOf(graph, denominator), ...recurringIn(graph, denominator)].map((point) =>
        this.about(point),
      );
      return [...new Set([...sure, ...suspects.filter((near) => vanishes(near, denominator))])];
    });
  }

  private about(point: Point): Expansion {
    return remember(this.expansions, point.recurrence ?? point.distance, () => new Expansion(this.graph, point));
  }
}
