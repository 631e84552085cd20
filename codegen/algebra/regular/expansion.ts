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
  type Name,
  numberIn,
  SEAM,
  type Term,
} from "../graph.js";
import { remember } from "../lists.js";
import { cancels } from "../polynomial.js";
import { type Polynomial, seriesAbout, truncate } from "./taylor.js";

/** A place where a denominator or a root vanishes. */
export interface Point {
  /** u, in the model's names. */
  readonly distance: Expr;
  /** The part that is solved for, which equals `value + weight·u^degree`. Everything else is taken as independent of u. */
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
  /** If a sum vanishes but cannot be divided: the relative change, from the point, of the argument that is in the way. */
  constructor(readonly change?: Expr) {}
}

/** No formula in use cancels to a higher order. */
const HIGHEST_ORDER = 12;
/** Terms that cancel to this share of their size differ only by the rounding of their coefficients. */
const ROUNDING = 2 ** -46;
/** A higher power is expanded as a function is, and not multiplied out. */
const HIGHEST_POWER = 8;

const polynomials = new WeakMap<Expr, Map<number, Polynomial | undefined>>();

export class Expansion {
  readonly u: Name;
  /** A name for the square of each polynomial's argument, which keeps the graph from spreading its high powers. */
  private readonly squares = new Map<Expr, { square: Expr; radius: number }>();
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
    return { order, rest: this.graph.multiply(...parts.map(({ rest }) => rest)) };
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
        // A piecewise function may be 0 all round the point, and then nothing cancels.
        if (primitives[expr.callee].piecewise) throw new NoExpansion();
        throw this.obstacle(expr.args.find((arg) => this.moves(arg))!);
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

  /** `near`, an expression in u, put back in the model's names and joined to the written form where it stops holding. */
  splice(written: Expr, near: Expr): Expr {
    const { graph } = this;
    const used = [...this.squares].filter(([name]) => this.mentions(near, name));
    const plain = this.meanings();
    if (used.length === 0) return graph.substitute(near, plain);
    const far = graph.sum([
      [-1, graph.one],
      ...used.map(([name, { radius }]): Term => [radius ** -2, plain.get(name)!]),
    ]);
    const small = new Map<Expr, Expr>([[this.u, this.point.distance]]);
    for (const [name, { square }] of used) {
      small.set(name, graph.select(far, graph.zero, graph.substitute(square, small), SEAM));
    }
    return graph.select(far, written, graph.substitute(near, small), SEAM);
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
    if (!expr.varies) return false;
    const { unknown, radicand } = this.point;
    if (expr === unknown || (expr.kind === "name" && expr.family === "expansion")) return true;
    const isRoot = (arg: Expr, i: number): boolean =>
      arg === radicand && expr.kind === "product" && expr.exponents[i] % 2 === 0;
    return remember(this.moving, expr, () => expr.args.some((arg, i) => isRoot(arg, i) || this.moves(arg)));
  }

  /** What u and the names of the squares stand for. */
  private meanings(): Map<Expr, Expr> {
    const plain = new Map<Expr, Expr>([[this.u, this.point.distance]]);
    for (const [name, { square }] of this.squares) plain.set(name, this.graph.substitute(square, plain));
    return plain;
  }

  private mentions(expr: Expr, name: Expr, seen = new Set<Expr>()): boolean {
    if (expr === name) return true;
    if (!this.moves(expr) || seen.has(expr)) return false;
    seen.add(expr);
    const square = this.squares.get(expr)?.square;
    return (square ? [square] : expr.args).some((arg) => this.mentions(arg, name, seen));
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
    const algebraic = Number.isInteger(2 * exponent) && Math.abs(exponent) <= HIGHEST_POWER;
    const expanded = !algebraic && this.moves(rest) && this.expand((z) => graph.power(z, exponent), rest);
    return { order: order * exponent, rest: expanded || graph.power(rest, exponent) };
  }

  private call(call: Call): Factored {
    const { graph } = this;
    const parts = call.args.map((arg) => this.factor(arg));
    if (parts.some(({ order }) => order < 0)) throw new NoExpansion();
    const args = parts.map((part) => this.join(part));
    const unknowns = args.flatMap((arg, i) => (numberIn(arg) === undefined ? [i] : []));
    const [index] = unknowns;
    if (unknowns.length === 1 && call.callee !== "select") {
      const frobenius = parts[index].order > 0 && primitives[call.callee].frobenius?.(numberIn(args[0])!);
      if (frobenius && frobenius.exponent > 0 && !Number.isInteger(frobenius.exponent)) {
        const { order, rest } = this.power([call.args[index], frobenius.exponent]);
        return { order, rest: graph.multiply(rest, this.polynomial(truncate(frobenius.coefficient)!, args[index])) };
      }
      const expanded = this.expand((z) => graph.rebuild(call, args.with(index, z)), args[index]);
      if (expanded) return this.reduce(0, expanded);
    }
    const rest = graph.rebuild(call, args);
    if (!Number.isFinite(numberIn(this.at(rest)) ?? 0)) throw new NoExpansion();
    return this.reduce(0, rest);
  }

  /** The Taylor polynomial of f at an argument in u, if that starts from a plain number at which f is analytic. */
  private expand(f: (z: Expr) => Expr, argument: Expr): Expr | undefined {
    const { graph, u } = this;
    const start = numberIn(this.at(argument));
    if (start === undefined) return undefined;
    const known = remember(polynomials, f(u), () => new Map());
    if (!known.has(start)) known.set(start, truncate(seriesAbout(graph, f(u), u, start)));
    const polynomial = known.get(start);
    if (!polynomial) return undefined;
    const change = start === 0 ? argument : this.join(this.reduce(1, this.quotient(argument)));
    return this.polynomial(polynomial, change);
  }

  private polynomial({ coefficients, radius }: Polynomial, w: Expr): Expr {
    const { graph, squares } = this;
    const square = graph.power(w, 2);
    const [name, known] = [...squares].find(([, other]) => other.square === square) ?? [
      graph.name("expansion", squares.size + 1),
    ];
    squares.set(name, { square, radius: Math.min(radius, known?.radius ?? radius) });
    const [even, odd] = [0, 1].map((parity) =>
      graph.sum(coefficients.flatMap((c, k): Term[] => (k % 2 === parity ? [[c, graph.power(name, k >> 1)]] : []))),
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
    if (!Number.isInteger(2 * exponent) || exponent > HIGHEST_ORDER * HIGHEST_POWER) throw this.obstacle(base);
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

  private obstacle(argument: Expr): NoExpansion {
    const { graph } = this;
    const start = this.at(argument);
    if (start === graph.zero) return new NoExpansion();
    const plain = this.meanings();
    return new NoExpansion(graph.substitute(graph.subtract(graph.divide(argument, start), graph.one), plain));
  }
}
