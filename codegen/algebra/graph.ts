import { watchHeap } from "./heap.js";
import {
  type Call,
  type Expr,
  type Factor,
  factorsOf,
  isCall,
  type Name,
  type Node,
  numberIn,
  type Product,
  type Sum,
  type Term,
} from "./expr.js";
import { apply, type FunctionName, primitives } from "./functions.js";
import { walk } from "./walk.js";

export * from "./expr.js";

export function inOrder(a: Expr, b: Expr): number {
  return a.depth - b.depth || a.hash - b.hash || a.id - b.id;
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

function hashOf(text: string): number {
  let hash = 1;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

/** In SI units, (σ/r)¹² is modest while σ¹² and r⁻¹² may leave the range of a double. So past these, a power stays whole. */
const HIGHEST_SPREAD = 4;
const MOST_DECADES = 60;

/**
 * Builds expressions so that equal ones are the same object. It simplifies only where every defined value is kept:
 * sqrt(x·y) stays whole, and a sum inside a sum keeps its parentheses, which may be there to avoid cancellation.
 */
export class Graph {
  private readonly nodes = new Map<string, Expr>();
  readonly zero = this.number(0);
  readonly one = this.number(1);

  get size(): number {
    return this.nodes.size;
  }

  number(value: number): Expr {
    return this.intern(`+${value}`, [], { kind: "sum", constant: value + 0, weights: [] });
  }

  /** A family that begins with "parameter", "index" or "constant" is constant in time; all others vary. */
  name(family: string, index: number, label = `${family}${index}`): Name {
    const key = `${family}[${index}]`;
    const known = this.nodes.get(key);
    if (known) return known as Name;
    watchHeap(this.size);
    const [id, hash, varies] = [this.size, (hashOf(family) >> 2) + index, !/^(parameter|index|constant)/.test(family)];
    const name: Name = { kind: "name", id, hash, depth: 0, varies, args: [], visit: 0, family, index, label };
    this.nodes.set(key, name);
    return name;
  }

  sum(terms: Iterable<Term>): Expr {
    const weights = new Map<Expr, number>();
    for (const [weight, expr] of terms) {
      const [scale, unit] = this.splitScale(expr);
      weights.set(unit, (weights.get(unit) ?? 0) + weight * scale);
    }
    const constant = weights.get(this.one) ?? 0;
    const args = [...weights.keys()].filter((unit) => unit !== this.one && weights.get(unit) !== 0).sort(inOrder);
    const kept = args.map((unit) => weights.get(unit)!);
    if (args.length === 1 && kept[0] === 1 && constant === 0) return args[0];
    return this.intern(`+${[constant, ...kept].join()}`, args, { kind: "sum", constant, weights: kept });
  }

  product(factors: Iterable<Factor>): Expr {
    const exponents = new Map<Expr, number>();
    let scale = 1;
    let reopened = false;
    const include = (base: Expr, exponent: number): void => {
      const [weight, unit] = this.splitScale(base);
      const whole = Number.isInteger(exponent);
      const inRange = Math.abs(exponent) <= 1 || Math.abs(exponent * Math.log10(Math.abs(weight))) < MOST_DECADES;
      if (unit !== base && (unit === this.one || ((whole || weight > 0) && inRange))) {
        scale = exponent === -1 ? scale / weight : scale * weight ** exponent;
        include(unit, exponent);
      } else if (base.kind === "product" && whole && (base.args.length === 1 || Math.abs(exponent) <= HIGHEST_SPREAD)) {
        base.args.forEach((inner, i) => include(inner, base.exponents[i] * exponent));
      } else if (base.kind === "product" && base.args.length === 1) {
        const even = base.exponents[0] % 2 === 0;
        include(even ? this.call("abs", base.args[0]) : base.args[0], base.exponents[0] * exponent);
      } else if (isCall(base, "abs") && exponent % 2 === 0) {
        include(base.args[0], exponent);
      } else if (base !== this.one) {
        reopened ||= exponents.has(base) && (unit !== base || base.kind === "product");
        exponents.set(base, (exponents.get(base) ?? 0) + exponent);
      }
    };
    for (const [base, exponent] of factors) include(base, exponent);
    for (const [base, exponent] of exponents) {
      if (!(isCall(base, "cosh") || isCall(base, "sinh")) || !(exponent < 0 && Number.isInteger(exponent))) continue;
      // Far out, these overflow where their reciprocals are just 0.
      exponents.delete(base);
      include(this.call("sech", base.args[0]), -exponent);
      if (base.callee === "sinh") include(this.call("tanh", base.args[0]), exponent);
    }
    // Powers that were kept whole may have met, as in √(x·y)·√(x·y).
    if (reopened) return this.scale(scale, this.product(exponents));
    const signed = this.withSign(exponents);
    if (signed) return this.scale(scale, this.product(signed));

    const args = [...exponents.keys()].filter((base) => exponents.get(base) !== 0).sort(inOrder);
    const kept = args.map((base) => exponents.get(base)!);
    if (args.length === 0 || scale === 0) return this.number(scale);
    const bare = args.length === 1 && kept[0] === 1;
    const unit = bare ? args[0] : this.intern(`*${kept.join()}`, args, { kind: "product", exponents: kept });
    return scale === 1 ? unit : this.scale(scale, unit);
  }

  call(callee: FunctionName, ...args: Expr[]): Expr {
    if (callee === "select") return this.select(args[0], args[1], args[2]);
    const values = args.map(numberIn);
    if (values.every((value) => value !== undefined)) return this.number(apply(callee, values));
    return (
      primitives[callee].simplify?.(this, ...args) ?? this.intern(callee, args, { kind: "call", callee, smoothness: 0 })
    );
  }

  /** `above` where the test is positive, and otherwise `below`. The branch that is not taken may be undefined. */
  select(test: Expr, above: Expr, below: Expr, smoothness = 0): Expr {
    const value = numberIn(test);
    if (value !== undefined || above === below) return value! > 0 ? above : below;
    // A comparison is a select of 1 and 0, and choosing by it is choosing by its own test.
    if (isCall(test, "select") && test.smoothness === 0 && test.args.some((arg) => numberIn(arg) !== undefined)) {
      const [first, second] = test.args.slice(1).map((branch) => this.select(branch, above, below, smoothness));
      return this.select(test.args[0], first, second, smoothness);
    }
    return this.intern(`select${smoothness}`, [test, above, below], { kind: "call", callee: "select", smoothness });
  }

  power(base: Expr, exponent: Expr | number): Expr {
    const value = typeof exponent === "number" ? exponent : numberIn(exponent);
    // Where max(x, 0)^1.5 is flat, the chain rule would give Infinity·0. So each branch takes the power itself.
    if (isCall(base, "select") && base.args.includes(this.zero) && !Number.isInteger(value) && !(value! < 0)) {
      return this.rebuild(base, [base.args[0], ...base.args.slice(1).map((branch) => this.power(branch, exponent))]);
    }
    if (typeof exponent === "number" || value !== undefined) return this.product([[base, value!]]);
    if (!exponent.varies) return this.call("pow", base, exponent);
    return this.call("exp", this.multiply(exponent, this.call("log", base)));
  }

  add(terms: readonly Expr[]): Expr {
    return terms.length === 1 ? terms[0] : this.sum(terms.map((term) => [1, term]));
  }

  /** Like `sum`, but it opens the parentheses of the terms, so that their own terms can cancel. */
  flatSum(terms: readonly Term[]): Expr {
    const weights = new Map<Expr, number>();
    const include = (weight: number, term: Expr): unknown => weights.set(term, (weights.get(term) ?? 0) + weight);
    for (const [weight, term] of terms) include(weight, term);
    // From the outside in, so that a sum which several others share is opened once.
    for (const inner of walk(weights.keys(), (term) => term.kind !== "sum" || term === this.one).reverse()) {
      for (const [weight, term] of this.termsOf(inner)) include(weights.get(inner)! * weight, term);
      weights.delete(inner);
    }
    return this.sum([...weights].map(([term, weight]) => [weight, term]));
  }

  subtract(a: Expr, b: Expr): Expr {
    return this.add([a, this.scale(-1, b)]);
  }

  scale(weight: number, expr: Expr): Expr {
    return weight === 1 ? expr : this.sum([[weight, expr]]);
  }

  multiply(...factors: Expr[]): Expr {
    const proper = factors.filter((factor) => factor !== this.one);
    return proper.length === 1 ? proper[0] : this.product(proper.map((factor) => [factor, 1]));
  }

  divide(a: Expr, b: Expr): Expr {
    return this.product([
      [a, 1],
      [b, -1],
    ]);
  }

  /** Separates a numeric factor: 3·x is [3, x], and 3 is [3, one]. */
  splitScale(expr: Expr): Term {
    if (expr.kind !== "sum") return [1, expr];
    if (expr.args.length === 0) return [expr.constant, this.one];
    return expr.args.length === 1 && expr.constant === 0 ? [expr.weights[0], expr.args[0]] : [1, expr];
  }

  /** The terms of a sum, its constant among them. Anything else is one term. */
  termsOf(expr: Expr): Term[] {
    if (expr.kind !== "sum") return [[1, expr]];
    const terms = expr.args.map((arg, i): Term => [expr.weights[i], arg]);
    return expr.constant === 0 ? terms : [...terms, [expr.constant, this.one]];
  }

  /** The expression with some of its parts replaced. */
  substitute(root: Expr, replacements: ReadonlyMap<Expr, Expr>): Expr {
    const results = new Map<Expr, Expr>();
    const resultOf = (expr: Expr): Expr => replacements.get(expr) ?? results.get(expr)!;
    for (const expr of walk([root], (node) => replacements.has(node))) {
      const args = expr.args.map(resultOf);
      results.set(expr, args.every((arg, i) => arg === expr.args[i]) ? expr : this.rebuild(expr, args));
    }
    return resultOf(root);
  }

  /** The same operation on other operands. */
  rebuild(expr: Expr, args: Expr[]): Expr {
    if (expr.kind === "sum") return this.sum(this.termsOf(expr).map(([weight], i) => [weight, args[i] ?? this.one]));
    if (expr.kind === "product") return this.product(args.map((base, i) => [base, expr.exponents[i]]));
    if (expr.kind === "name") return expr;
    if (expr.callee === "select") return this.select(args[0], args[1], args[2], expr.smoothness);
    return expr.callee === "pow" ? this.power(args[0], args[1]) : this.call(expr.callee, ...args);
  }

  /** The factors with u/|u| written as sign(u), which has a value at 0 and shows its jump. Undefined if there is none. */
  private withSign(exponents: ReadonlyMap<Expr, number>): Factor[] | undefined {
    for (const [base, exponent] of exponents) {
      if (!isCall(base, "abs") || Math.abs(exponent % 2) !== 1) continue;
      const [u] = base.args;
      const cancels = (form: Expr): boolean =>
        factorsOf(form).every(([inner, power]) => (exponents.get(inner) ?? 0) * power * exponent < 0);
      const form = cancels(u) ? u : [...exponents.keys()].find((other) => this.areOpposite(u, other) && cancels(other));
      if (!form) continue;
      const others = [...exponents].filter(([other]) => other !== base);
      return [...others, [form, exponent], [this.call("sign", form), 1]];
    }
    return undefined;
  }

  private areOpposite(a: Expr, b: Expr): boolean {
    return (
      a.kind === "sum" &&
      b.kind === "sum" &&
      this.flatSum([
        [1, a],
        [1, b],
      ]) === this.zero
    );
  }

  private intern(
    head: string,
    args: Expr[],
    fields: Omit<Sum, keyof Node> | Omit<Product, keyof Node> | Omit<Call, keyof Node>,
  ): Expr {
    const key = `${head}(${args.map((arg) => arg.id).join()}`;
    const known = this.nodes.get(key);
    if (known) return known;
    watchHeap(this.size);
    let [hash, depth, varies] = [hashOf(head), 0, false];
    for (const arg of args) {
      hash = mix(hash, arg.hash);
      depth = Math.max(depth, arg.depth + 1);
      varies ||= arg.varies;
    }
    const expr: Expr = Object.assign({ id: this.size, hash, depth, varies, args, visit: 0 }, fields);
    this.nodes.set(key, expr);
    return expr;
  }
}
