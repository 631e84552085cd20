// Expressions near a point, as uⁿ times what does not vanish there, with u the distance from the point. Each function
// becomes its Taylor polynomial, and a sum that vanishes is divided by u exactly, with the rules for divided differences
// (Kahan and Fateman, "Symbolic computation of divided differences", 1999). Coefficients may hold any other names.
import { primitives } from "../functions.js";
import {
  type Call,
  type Expr,
  type Factor,
  factorsOf,
  type Graph,
  isCall,
  type Name,
  numberIn,
  SEAM,
  type Term,
} from "../graph.js";
import { isIndexed, isWrap } from "../indexed.js";
import { remember } from "../lists.js";
import { cancels } from "../polynomial.js";
import { squareRoot } from "../signs.js";
import { walk } from "../walk.js";
import { convergence, type Polynomial, seriesAbout, truncate } from "./taylor.js";

/** A place where a denominator or a root vanishes. */
export interface Point {
  /** u, in the model's names. */
  readonly distance: Expr;
  /**
   * The part that is solved for, which equals `value + weight·u^degree`. Everything else is taken as independent of u.
   */
  readonly unknown: Expr;
  readonly value: Expr;
  readonly weight: Expr;
  /** If u cannot be negative: u^degree is this, as for r and x² + y², or is its absolute value. */
  readonly radicand?: Expr;
  readonly degree: 1 | 2;
  /** If this point stands for a periodic row of them: about the distance to the nearest, other than that at 0. */
  readonly recurrence?: Expr;
}

/** u^order·rest, where the rest is finite and not 0 at the point. */
export interface Factored {
  readonly order: number;
  readonly rest: Expr;
}

/** Thrown where an expression has no such form, or none that can be found. */
export class NoExpansion {
  /** If a sum vanishes but cannot be divided: the distance from the point, as a share of the scale that matters. */
  constructor(readonly change?: Expr) {}
}

/** No formula in use cancels to a higher order. */
const HIGHEST_ORDER = 12;
/** Terms that cancel to this share of their size differ only by the rounding of their coefficients. */
const ROUNDING = 2 ** -46;
/** A higher power is expanded as a function is, and not multiplied out. */
const HIGHEST_POWER = 8;

/** A polynomial has at most this radius, which keeps the terms of an entire function from cancelling each other. */
const WIDEST = 1;
/** A parameter is seldom near the point, and then the form near it must cost little: a small radius needs few terms. */
const WIDEST_FOR_PARAMETER = 2 ** -7;

const polynomials = new WeakMap<Expr, Map<string, Polynomial | undefined>>();

/** The square of an argument, and the polynomials that are taken at it. */
interface Square {
  readonly square: Expr;
  readonly polynomials: Set<Polynomial>;
}

export class Expansion {
  readonly u: Name;
  /** A name for the square of each polynomial's argument, which keeps the graph from spreading its high powers. */
  private readonly squares = new Map<Expr, Square>();
  private readonly names = new Map<Expr, Name>();
  /** For some parts of the model, a value that must be positive for their forms to hold. */
  private readonly assumptions = new Map<Expr, Expr>();
  private readonly factored = new Map<Expr, Factored>();
  private readonly values = new Map<Expr, Expr>();
  private readonly quotients = new Map<Expr, Expr>();
  private readonly moving = new Map<Expr, boolean>();

  constructor(
    private readonly graph: Graph,
    readonly point: Point,
  ) {
    this.u = graph.name("expansion", 0);
  }

  /** An expression in the model's names, as a power of u times the rest. */
  factor(expr: Expr): Factored {
    if (!this.moves(expr)) return { order: 0, rest: expr };
    return remember(this.factored, expr, () => {
      const { graph, u } = this;
      const { unknown, value, weight, radicand, degree } = this.point;
      if (expr === radicand && degree === 2) return { order: 2, rest: graph.one };
      if (expr === unknown) return this.reduce(0, graph.add([value, graph.multiply(weight, graph.power(u, degree))]));
      if (expr.kind === "sum") return this.sum(graph.termsOf(expr));
      return expr.kind === "call" ? this.call(expr) : this.product(factorsOf(expr));
    });
  }

  sum(terms: readonly Term[]): Factored {
    const parts = terms.map(([, term]) => this.factor(term));
    const lowest = Math.min(...parts.map(({ order }) => order));
    const shifted = parts.map(({ order, rest }, i): Term => [terms[i][0], this.join({ order: order - lowest, rest })]);
    return this.reduce(lowest, this.total(shifted));
  }

  product(factors: readonly Factor[]): Factored {
    const parts = factors.map((factor) => this.power(factor));
    const order = parts.reduce((total, part) => total + part.order, 0);
    // Orders such as 0.6·2 and −1.2 must cancel exactly.
    return { order: Number(order.toFixed(12)), rest: this.graph.multiply(...parts.map(({ rest }) => rest)) };
  }

  join({ order, rest }: Factored): Expr {
    return this.graph.multiply(this.graph.power(this.u, order), rest);
  }

  /** The value at the point of an expression in u. */
  at(expr: Expr): Expr {
    if (!this.moves(expr)) return expr;
    return remember(this.values, expr, () => {
      const { graph } = this;
      if (expr.kind === "name") return graph.zero;
      const args = expr.args.map((arg) => this.at(arg));
      if (expr.kind !== "sum") return graph.rebuild(expr, args);
      const value = this.total(graph.termsOf(expr).map(([weight], i) => [weight, args[i] ?? graph.one]));
      return cancels(graph, value) ? graph.zero : value;
    });
  }

  /** (expr − its value at the point)/u, for an expression in u. */
  quotient(expr: Expr): Expr {
    const { graph, u } = this;
    if (!this.moves(expr)) return graph.zero;
    return remember(this.quotients, expr, () => {
      if (expr.kind === "name") return expr === u ? graph.one : this.quotient(this.squares.get(expr)!.square);
      if (expr.kind === "sum") return this.total(expr.args.map((term, i) => [expr.weights[i], this.quotient(term)]));
      if (expr.kind === "call") {
        const index = expr.args.findIndex((arg) => this.moves(arg));
        const others = expr.args.slice(index + 1).some((arg) => this.moves(arg));
        const expanded = !others && this.expand((z) => graph.rebuild(expr, expr.args.with(index, z)), expr.args[index]);
        if (!expanded) throw this.obstacle(expr);
        return this.quotient(expanded);
      }
      const factors = factorsOf(expr);
      if (factors.some(([base, exponent]) => base === u && exponent >= 1)) return graph.divide(expr, u);
      const values = factors.map(([base, exponent]) => graph.power(this.at(base), exponent));
      const others = (i: number): Expr => graph.product(factors.toSpliced(i, 1));
      const vanishing = values.indexOf(graph.zero);
      if (vanishing >= 0) return graph.multiply(this.quotientOfPower(factors[vanishing]), others(vanishing));
      return graph.add(
        factors.map((factor, i) =>
          graph.multiply(...values.slice(0, i), this.quotientOfPower(factor), graph.product(factors.slice(i + 1))),
        ),
      );
    });
  }

  /**
   * `near`, the form in u of `original`, put back in the model's names and joined to `written` where it stops holding.
   */
  splice(original: Expr, written: Expr, near: Expr): Expr {
    const { graph } = this;
    const { unknown, distance, value } = this.point;
    const beyond = (shares: Expr[]): Expr => graph.add([...shares, graph.number(-1)]);
    const meanings = new Map<Expr, Expr>([[this.u, distance]]);
    const [shares, conditions] = [[] as Expr[], new Set<Expr>()];
    for (const [name, { square, polynomials }] of this.squaresIn(near)) {
      const radius = Math.min(...[...polynomials].map(({ radius = Infinity }) => radius));
      const weights = [graph.number(radius ** -2)];
      for (const polynomial of [...polynomials].filter(({ radius }) => !radius)) {
        const [weight, finite] = convergence(graph, polynomial);
        weights.push(weight);
        conditions.add(finite);
      }
      const share = graph.add([graph.multiply(graph.add(weights), square), this.departure(square)]);
      shares.push(graph.substitute(share, meanings));
      // Beyond its radius a polynomial is of no use, and must not overflow.
      meanings.set(name, graph.select(beyond(shares.slice(-1)), graph.zero, graph.substitute(square, meanings), SEAM));
    }
    for (const part of walk([original])) if (this.assumptions.has(part)) conditions.add(this.assumptions.get(part)!);
    if (!unknown.varies) {
      // Otherwise steps would end at the seam in runs that have no need of it.
      const reach = graph.scale(WIDEST_FOR_PARAMETER, graph.add([graph.one, graph.call("abs", value)]));
      conditions.add(graph.subtract(reach, graph.call("abs", distance)));
    }
    const far = [...conditions].reduce((rest, holds) => graph.select(holds, rest, graph.one, SEAM), beyond(shares));
    return graph.select(far, written, graph.substitute(near, meanings), SEAM);
  }

  /** Whether an expression in u has only even powers of it. */
  isEven(expr: Expr, seen = new Set<Expr>()): boolean {
    if (!this.moves(expr) || seen.has(expr)) return true;
    seen.add(expr);
    if (expr.kind === "name") return expr !== this.u && this.isEven(this.squares.get(expr)!.square, seen);
    const squared = (arg: Expr, i: number): boolean =>
      arg === this.u && expr.kind === "product" && expr.exponents[i] % 2 === 0;
    return expr.args.every((arg, i) => squared(arg, i) || this.isEven(arg, seen));
  }

  /** Whether an expression, in u or in the model's names, changes with u. */
  moves(expr: Expr): boolean {
    const { unknown, radicand } = this.point;
    if (!expr.varies && unknown.varies) return false;
    if (expr === unknown || (expr.kind === "name" && expr.family === "expansion")) return true;
    if (isIndexed(expr) || isWrap(expr)) return false;
    const isRoot = (arg: Expr, i: number): boolean =>
      arg === radicand && expr.kind === "product" && expr.exponents[i] % 2 === 0;
    return remember(this.moving, expr, () => expr.args.some((arg, i) => isRoot(arg, i) || this.moves(arg)));
  }

  /**
   * An argument such as u·(u − 1) is small at its other zeros too, where this point's form does not serve. So this gives
   * a value that reaches 1 where its other factors have changed by half.
   */
  private departure(square: Expr): Expr {
    const { graph, u } = this;
    const changes = factorsOf(graph.splitScale(square)[1])
      .filter(([base, exponent]) => base !== u && exponent > 0 && this.moves(base) && this.squaresIn(base).size === 0)
      .filter(([base]) => !this.at(base).varies && this.at(base) !== graph.zero)
      .map(([base]) => graph.power(graph.subtract(graph.divide(base, this.at(base)), graph.one), 2));
    return graph.scale(4, graph.add(changes));
  }

  /** The squares that an expression needs, each after those inside it. */
  private squaresIn(expr: Expr, found = new Map<Expr, Square>()): Map<Expr, Square> {
    for (const part of walk([expr], (part) => !part.varies)) {
      const entry = this.squares.get(part);
      if (entry && !found.has(part)) this.squaresIn(entry.square, found).set(part, entry);
    }
    return found;
  }

  /** A flat sum, without the terms that cancel but for the rounding of their weights. */
  private total(parts: readonly Term[]): Expr {
    const { graph } = this;
    const terms = parts.flatMap((part) => graph.termsOf(graph.flatSum([part])));
    const sizes = new Map<Expr, number>();
    for (const [weight, term] of terms) sizes.set(term, Math.max(Math.abs(weight), sizes.get(term) ?? 0));
    const merged = graph.termsOf(graph.sum(terms));
    return graph.sum(merged.filter(([weight, term]) => !(Math.abs(weight) < ROUNDING * sizes.get(term)!)));
  }

  private reduce(order: number, rest: Expr): Factored {
    for (let k = 0; k <= HIGHEST_ORDER; k++) {
      if (this.at(rest) !== this.graph.zero) return { order: order + k, rest };
      rest = this.quotient(rest);
    }
    throw new NoExpansion();
  }

  private power([base, exponent]: Factor): Factored {
    const { graph } = this;
    const { radicand, degree } = this.point;
    if (base === radicand && (degree === 2 || exponent % 2 === 0)) return { order: degree * exponent, rest: graph.one };
    const { order, rest } = this.factor(base);
    // The root of u² is not u where that is negative.
    if (order !== 0 && !radicand && !Number.isInteger(exponent) && (order * exponent) % 2 !== 0)
      throw new NoExpansion();
    if (!this.moves(rest)) return { order: order * exponent, rest: graph.power(rest, exponent) };
    // √(m² + p²) − m vanishes only if m is positive.
    const root = Number.isInteger(exponent) ? undefined : squareRoot(graph, this.at(rest));
    const isSigned = root !== undefined && numberIn(root) === undefined && !root.varies;
    if (isSigned) this.assumptions.set(base, root);
    const unit = isSigned ? root : graph.one;
    const ratio = graph.multiply(rest, graph.power(unit, -2));
    const algebraic = Number.isInteger(2 * exponent) && Math.abs(exponent) <= HIGHEST_POWER;
    const expanded = !algebraic && this.startsAtNumber(ratio) && this.expand((z) => graph.power(z, exponent), ratio);
    const power = expanded || graph.power(ratio, exponent);
    return { order: order * exponent, rest: graph.multiply(graph.power(unit, 2 * exponent), power) };
  }

  private call(call: Call): Factored {
    const { graph } = this;
    if (call.callee === "select" || call.callee === "abs") {
      const [test, above = test, below = graph.scale(-1, test)] = call.args;
      const start = this.factor(test);
      const side = start.order === 0 ? Math.sign(numberIn(this.at(start.rest)) ?? 0) : 0;
      if (side !== 0) this.assumptions.set(call, graph.scale(side, test));
      if (side !== 0) return this.factor(side > 0 ? above : below);
    }
    const parts = call.args.map((arg) => this.factor(arg));
    if (parts.some(({ order }) => order < 0)) throw new NoExpansion();
    const args = parts.map((part) => this.join(part));
    const unknowns = args.flatMap((arg, i) => (numberIn(arg) === undefined ? [i] : []));
    const [index] = unknowns;
    const rest = graph.rebuild(call, args);
    const start = numberIn(this.at(rest)) ?? NaN;
    // Its order or its parity may be in question. Otherwise it is expanded only if `quotient` needs that.
    const isNeeded = this.point.radicand !== undefined || !(Math.abs(start) > ROUNDING);
    if (isNeeded && unknowns.length === 1 && this.startsAtNumber(args[index])) {
      const frobenius = parts[index].order > 0 && primitives[call.callee].frobenius?.(numberIn(args[0])!);
      if (frobenius && frobenius.exponent > 0 && !Number.isInteger(frobenius.exponent)) {
        const { order, rest } = this.power([call.args[index], frobenius.exponent]);
        const polynomial = truncate((k) => graph.number(frobenius.coefficient(k)), WIDEST)!;
        return { order, rest: graph.multiply(rest, this.polynomial(polynomial, args[index])) };
      }
      const expanded = this.expand((z) => graph.rebuild(call, args.with(index, z)), args[index]);
      if (expanded) return this.reduce(0, expanded);
    }
    if (!Number.isFinite(numberIn(this.at(rest)) ?? 0)) throw new NoExpansion();
    return this.reduce(0, rest);
  }

  private startsAtNumber(expr: Expr): boolean {
    return numberIn(this.at(expr)) !== undefined;
  }

  /** The Taylor polynomial of f at an argument in u, if f is analytic where that starts. */
  private expand(f: (z: Expr) => Expr, argument: Expr): Expr | undefined {
    const { graph, u } = this;
    const start = this.at(argument);
    const widest = this.point.unknown.varies ? WIDEST : WIDEST_FOR_PARAMETER;
    const [known, key] = [remember(polynomials, f(u), () => new Map()), `${start.id} ${widest}`];
    if (!known.has(key)) known.set(key, truncate(seriesAbout(graph, f(u), u, start), widest));
    const polynomial = known.get(key);
    if (!polynomial) return undefined;
    const change = start === graph.zero ? argument : this.join(this.reduce(1, this.quotient(argument)));
    return this.polynomial(polynomial, change);
  }

  private polynomial(polynomial: Polynomial, w: Expr): Expr {
    const { graph, squares } = this;
    const square = graph.power(w, 2);
    const name = remember(this.names, square, () => graph.name("expansion", squares.size + 1));
    remember(squares, name, () => ({ square, polynomials: new Set() })).polynomials.add(polynomial);
    const [even, odd] = [0, 1].map((parity) =>
      graph.add(
        polynomial.coefficients.flatMap((c, k) =>
          k % 2 === parity ? graph.multiply(c, graph.power(name, k >> 1)) : [],
        ),
      ),
    );
    return graph.flatSum([
      [1, even],
      [1, graph.multiply(w, odd)],
    ]);
  }

  private quotientOfPower([base, exponent]: Factor): Expr {
    const { graph } = this;
    if (!this.moves(base)) return graph.zero;
    const start = this.at(base);
    const [now, then] = [graph.power(base, exponent), graph.power(start, exponent)];
    if (start === graph.zero) {
      if (!(exponent >= 1)) throw new NoExpansion();
      return graph.multiply(graph.power(base, exponent - 1), this.quotient(base));
    }
    if (exponent < 0) return graph.scale(-1, graph.multiply(this.quotientOfPower([base, -exponent]), now, then));
    if (!Number.isInteger(2 * exponent) || exponent > HIGHEST_ORDER * HIGHEST_POWER) {
      const expanded = this.expand((z) => graph.power(z, exponent), base);
      if (!expanded) throw new NoExpansion();
      return this.quotient(expanded);
    }
    if (!Number.isInteger(exponent))
      return graph.divide(this.quotientOfPower([base, 2 * exponent]), graph.add([now, then]));
    const terms = Array.from({ length: exponent }, (_, j) =>
      graph.product([
        [base, exponent - 1 - j],
        [start, j],
      ]),
    );
    return graph.multiply(this.quotient(base), graph.add(terms));
  }

  /**
   * A table has the scale of its intervals. Other piecewise functions may be 0 all round the point, so nothing cancels.
   */
  private obstacle(call: Call): NoExpansion {
    const { graph } = this;
    if (!isCall(call, "spline")) return new NoExpansion();
    const [key, , x] = call.args;
    const perWidth = graph.call("knotGap", key, graph.number(2), this.at(x));
    const change = graph.multiply(perWidth, this.at(this.quotient(x)), this.point.distance);
    return new NoExpansion(change === graph.zero ? undefined : change);
  }
}
