// Formulas whose value is modest although an exponential or a high power in them leaves the range of a double:
// logistics, log(1 + exp(u)), log(cosh(u)), 1/(1 + x^200). Far out, a form takes over in which each sum is divided by
// its largest term, as in log-sum-exp.
import { extreme } from "../extreme.js";
import { primitives } from "../functions.js";
import { type Call, type Expr, factorsOf, type Graph, isCall, numberIn, SEAM } from "../graph.js";
import { remember } from "../lists.js";
import { keepsSign } from "../signs.js";
import { walk } from "../walk.js";

/** The written form serves up to this exponent, at which its tenth power and its derivatives are still in range. */
const LARGEST_EXPONENT = 40;
/** Beyond e to this, a function that saturates has reached its limit to all digits, and its derivatives are nil. */
const SATURATED = 100;
/** Up to this power, the second derivative of a quotient stays in range for a base of up to a million. */
export const HIGH_POWER = 16;

/** The ways in which a part may leave the range. */
interface Range {
  readonly overflows: boolean;
  readonly underflows: boolean;
}

/** exp(exponent)·rest, with a modest rest. */
interface Scaled {
  readonly exponent: Expr;
  readonly rest: Expr;
}

type Power = readonly [base: Expr, exponent: Expr];

const SAFE: Range = { overflows: false, underflows: false };
const isSeam = (expr: Expr): boolean => expr.kind === "call" && expr.smoothness === SEAM;
const leaves = (range: Range): boolean => range.overflows || range.underflows;

/** Ranges and scaled forms are those of the parts as they were written. */
export class Rescale {
  private readonly results = new Map<Expr, Expr>();
  private readonly ranges = new Map<Expr, Range>();
  private readonly forms = new Map<Expr, Scaled>();

  constructor(private readonly graph: Graph) {}

  rewrite(root: Expr): Expr {
    for (const expr of walk([root], (node) => this.results.has(node))) {
      const args = expr.args.map((arg) => this.results.get(arg)!);
      const plain = args.every((arg, i) => arg === expr.args[i]) ? expr : this.graph.rebuild(expr, args);
      this.results.set(expr, plain);
      if (expr.kind === "product" || isCall(expr, "pow")) this.results.set(expr, this.product(expr) ?? plain);
      else if (expr.kind === "call") this.results.set(expr, this.call(expr, plain) ?? plain);
      // Operands first, so that no recursion goes deep.
      this.rangeOf(expr);
    }
    return this.results.get(root)!;
  }

  private call(call: Call, written: Expr): Expr | undefined {
    const { graph } = this;
    const { elementary, saturates, logarithmic } = primitives[call.callee];
    const [u] = call.args;
    if ((saturates || logarithmic) && this.rangeOf(u).overflows) {
      const { exponent, rest } = this.scaled(u);
      const inRange = graph.subtract(graph.number(SATURATED), exponent);
      const huge = graph.scale(Math.exp(SATURATED), rest);
      const limited = graph.call(call.callee, graph.select(inRange, this.rewrite(u), huge, SEAM));
      if (saturates) return limited;
      const excess = graph.multiply(graph.call("sign", rest), graph.scale(-1, inRange));
      return graph.add([limited, graph.select(inRange, graph.zero, excess, SEAM)]);
    }
    const logarithm = call.callee === "log1p" ? elementary!(graph, u) : call;
    if (!isCall(logarithm, "log") || !leaves(this.rangeOf(logarithm.args[0]))) return undefined;
    const { exponent, rest } = this.scaled(logarithm.args[0]);
    // Where the exponential is tiny, log(1 + exp(u)) would be all rounding.
    const isSoftplus = written.args[0].kind === "sum" && written.args[0].constant === 1 && call.callee === "log";
    const tail = (): Expr => graph.call("log1p", graph.sum(graph.termsOf(written.args[0]).slice(0, -1)));
    return this.seam([exponent], isSoftplus ? tail() : written, graph.add([exponent, graph.call("log", rest)]));
  }

  private product(product: Expr): Expr | undefined {
    const { graph } = this;
    const powers = this.powersOf(product);
    const far = powers.filter((power) => leaves(this.rangeOfPower(power)));
    const ranges = far.map((power) => this.rangeOfPower(power));
    // The derivative of 1/(1 + exp(u)) is Infinity·0 where the value is just 0.
    const divides = far.some(
      ([base, exponent]) => !(numberIn(exponent)! >= 1) && !isCall(base, "exp") && this.rangeOf(base).overflows,
    );
    const opposed = ranges.some((a, i) => a.overflows && ranges.some((b, j) => b.underflows && i !== j));
    if (!divides && (!opposed || this.isSeparable(far))) return undefined;
    const written = (some: readonly Power[]): Expr =>
      graph.multiply(...some.map(([base, exponent]) => graph.power(this.rewrite(base), this.rewrite(exponent))));
    const { exponent, rest } = this.scaledProduct(far);
    const safe = graph.multiply(graph.call("exp", exponent), rest);
    const exponents = far.map(
      (power) => (leaves(this.rangeOf(power[0])) ? this.scaled(power[0]) : this.scaledProduct([power])).exponent,
    );
    const others = written(powers.filter((power) => !far.includes(power)));
    return graph.multiply(others, rest === graph.one ? safe : this.seam(exponents, written(far), safe));
  }

  /** As in exp(−a·x²)·exp(−b·y²): plain exponentials, with one sign, of different variables. Nothing makes them cancel. */
  private isSeparable(powers: readonly Power[]): boolean {
    if (!powers.every(([base]) => isCall(base, "exp"))) return false;
    const signs = powers.map(([base, power]) => Math.sign(numberIn(power)! * this.graph.splitScale(base.args[0])[0]));
    const names = powers.flatMap(([base]) =>
      walk([base], (part) => !part.varies).filter(({ kind }) => kind === "name"),
    );
    return new Set(signs).size === 1 && new Set(names).size === names.length;
  }

  private seam(exponents: readonly Expr[], written: Expr, safe: Expr): Expr {
    const { graph } = this;
    const size = graph.add([...new Set(exponents.map((exponent) => graph.power(exponent, 2)))]);
    return graph.select(graph.subtract(graph.number(LARGEST_EXPONENT ** 2), size), written, safe, SEAM);
  }

  private powersOf(expr: Expr): Power[] {
    if (isCall(expr, "pow")) return [[expr.args[0], expr.args[1]]];
    return factorsOf(expr).map(([base, exponent]) => [base, this.graph.number(exponent)]);
  }

  private rangeOf(expr: Expr): Range {
    if (expr.args.length === 0) return SAFE;
    return remember(this.ranges, expr, () => {
      const { graph } = this;
      const [u] = expr.args;
      if (isCall(expr, "exp")) return { overflows: !keepsSign(u, -1), underflows: !keepsSign(u, 1) };
      if (isSeam(expr)) return this.rangeOf(expr.args[1]);
      if (expr.kind === "call" && expr.callee !== "pow") {
        const { elementary } = primitives[expr.callee];
        const range = elementary ? this.rangeOf(elementary(graph, u)) : SAFE;
        // In cosh and sinh, one term grows as the other shrinks.
        return { ...range, [expr.callee === "sech" || expr.callee === "erfc" ? "overflows" : "underflows"]: false };
      }
      const ranges =
        expr.kind === "sum"
          ? graph.termsOf(expr).map(([, term]) => this.rangeOf(term))
          : this.powersOf(expr).map((power) => this.rangeOfPower(power));
      const underflows = ranges[expr.kind === "sum" ? "every" : "some"]((range) => range.underflows);
      return { overflows: ranges.some((range) => range.overflows), underflows };
    });
  }

  private rangeOfPower([base, exponent]: Power): Range {
    const [range, value] = [this.rangeOf(base), numberIn(exponent)];
    if (!leaves(range)) {
      // A seam under a high power is the argument of a Taylor polynomial.
      const isBounded = isSeam(base) || isCall(base, "sin") || isCall(base, "cos") || isCall(base, "tanh");
      return { ...SAFE, overflows: base.varies && !isBounded && !(value! <= HIGH_POWER) };
    }
    if (value === undefined) return { overflows: true, underflows: true };
    return value > 0 ? range : { overflows: range.underflows, underflows: range.overflows };
  }

  private scaled(expr: Expr): Scaled {
    const { graph } = this;
    if (!leaves(this.rangeOf(expr))) return { exponent: graph.zero, rest: this.rewrite(expr) };
    return remember(this.forms, expr, () => {
      if (isCall(expr, "exp")) return { exponent: this.rewrite(expr).args[0], rest: graph.one };
      if (isSeam(expr)) {
        const [test, written, near] = expr.args;
        return this.either(this.rewrite(test), this.scaled(written), {
          exponent: graph.zero,
          rest: this.rewrite(near),
        });
      }
      if (expr.kind === "call" && expr.callee !== "pow")
        return this.scaled(primitives[expr.callee].elementary!(graph, ...expr.args));
      if (expr.kind !== "sum") return this.scaledProduct(this.powersOf(expr));
      const terms = graph.termsOf(expr).map(([weight, term]) => ({ weight, ...this.scaled(term) }));
      const exponents = terms.map(({ exponent }) => exponent);
      const largest = extreme(graph, 1, exponents);
      const share = (exponent: Expr): Expr => graph.call("exp", graph.subtract(exponent, largest));
      return {
        exponent: largest,
        rest: graph.sum(terms.map(({ weight, exponent, rest }) => [weight, graph.multiply(share(exponent), rest)])),
      };
    });
  }

  private scaledProduct(powers: readonly Power[]): Scaled {
    const { graph } = this;
    const parts = powers.map(([base, power]) => {
      const isHigh = !leaves(this.rangeOf(base)) && leaves(this.rangeOfPower([base, power]));
      const { exponent, rest } = isHigh ? this.aboveOne(this.rewrite(base)) : this.scaled(base);
      return { exponent: graph.multiply(power, exponent), rest: graph.power(rest, power) };
    });
    return {
      exponent: graph.add(parts.map(({ exponent }) => exponent)),
      rest: graph.multiply(...parts.map(({ rest }) => rest)),
    };
  }

  /** The base of a high power, as ±exp(log|u|) where it exceeds 1. */
  private aboveOne(u: Expr): Scaled {
    const { graph } = this;
    const size = graph.call("abs", u);
    const large = { exponent: graph.call("log", size), rest: graph.call("sign", u) };
    return this.either(graph.subtract(graph.power(u, 2), graph.one), large, { exponent: graph.zero, rest: u });
  }

  private either(test: Expr, above: Scaled, below: Scaled): Scaled {
    const [exponent, rest] = (["exponent", "rest"] as const).map((key) =>
      this.graph.select(test, above[key], below[key], SEAM),
    );
    return { exponent, rest };
  }
}
