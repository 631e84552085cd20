// Formulas whose value is modest although an exponential in them leaves the range of a double: logistics,
// log(1 + exp(u)), log(cosh(u)), ratios of exponentials. Far out, a form takes over in which each sum is divided by its
// largest term, as in log-sum-exp.
import { extreme } from "../extreme.js";
import { primitives } from "../functions.js";
import { type Call, type Expr, type Factor, factorsOf, type Graph, isCall, type Product, SEAM } from "../graph.js";
import { remember } from "../lists.js";
import { keepsSign } from "../signs.js";
import { walk } from "../walk.js";

/** The written form serves up to this exponent, at which its tenth power and its derivatives are still in range. */
const LARGEST_EXPONENT = 40;
/** Beyond e to this, a function that saturates has reached its limit to all digits, and its derivatives are nil. */
const SATURATED = 100;

/** The ways in which an exponential may take a part out of range. */
interface Range {
  readonly overflows: boolean;
  readonly underflows: boolean;
}

/** exp(exponent)·rest, with a modest rest. */
interface Scaled {
  readonly exponent: Expr;
  readonly rest: Expr;
}

const SAFE: Range = { overflows: false, underflows: false };
const isSeam = (expr: Expr): boolean => expr.kind === "call" && expr.smoothness === SEAM;
const leaves = (range: Range): boolean => range.overflows || range.underflows;

export class Rescale {
  private readonly results = new Map<Expr, Expr>();
  private readonly ranges = new Map<Expr, Range>();
  private readonly forms = new Map<Expr, Scaled>();

  constructor(private readonly graph: Graph) {}

  rewrite(root: Expr): Expr {
    for (const expr of walk([root], (node) => !node.varies || this.results.has(node))) {
      const args = expr.args.map((arg) => this.results.get(arg) ?? arg);
      const plain = args.every((arg, i) => arg === expr.args[i]) ? expr : this.graph.rebuild(expr, args);
      const result = plain.kind === "call" ? this.call(plain) : plain.kind === "product" ? this.product(plain) : plain;
      this.results.set(expr, result);
      // Operands first, so that no recursion goes deep.
      this.rangeOf(result);
    }
    return this.results.get(root) ?? root;
  }

  private call(call: Call): Expr {
    const { graph } = this;
    const { elementary, saturates } = primitives[call.callee];
    const [u] = call.args;
    if (!leaves(this.rangeOf(u))) return call;
    if (saturates && this.rangeOf(u).overflows) {
      const { exponent, rest } = this.scaled(u);
      const inRange = graph.subtract(graph.number(SATURATED), exponent);
      return graph.rebuild(call, [this.withinRange(inRange, u, graph.scale(Math.exp(SATURATED), rest))]);
    }
    const logarithm = elementary?.(graph, u) ?? call;
    if (!isCall(logarithm, "log") || !leaves(this.rangeOf(logarithm.args[0]))) return call;
    const { exponent, rest } = this.scaled(logarithm.args[0]);
    return this.seam([exponent], call, graph.add([exponent, graph.call("log", rest)]));
  }

  private product(product: Product): Expr {
    const { graph } = this;
    const factors = factorsOf(product).filter(([base]) => leaves(this.rangeOf(base)));
    const ranges = factors.map((factor) => this.rangeOfPower(factor));
    // The derivative of 1/(1 + exp(u)) is Infinity·0 where the value is just 0.
    const divides = factors.some(([base, exponent]) => exponent < 0 && (base.kind === "sum" || isCall(base, "expm1")));
    const opposed = ranges.some((a, i) => a.overflows && ranges.some((b, j) => b.underflows && i !== j));
    if (!divides && (!opposed || this.isSeparable(factors))) return product;
    const written = graph.product(factors);
    const { exponent, rest } = this.scaled(written);
    const safe = graph.multiply(graph.call("exp", exponent), rest);
    const exponents = factors.map(([base]) => this.scaled(base).exponent);
    const others = graph.product(factorsOf(product).filter(([base]) => !leaves(this.rangeOf(base))));
    return graph.multiply(others, rest === graph.one ? safe : this.seam(exponents, written, safe));
  }

  /** As in exp(−a·x²)·exp(−b·y²): plain exponentials, with one sign, of different variables. Nothing makes them cancel. */
  private isSeparable(factors: readonly Factor[]): boolean {
    if (!factors.every(([base]) => isCall(base, "exp"))) return false;
    const signs = factors.map(([base, power]) => Math.sign(power * this.graph.splitScale(base.args[0])[0]));
    const names = factors.flatMap(([base]) =>
      walk([base], (part) => !part.varies).filter(({ kind }) => kind === "name"),
    );
    return new Set(signs).size === 1 && new Set(names).size === names.length;
  }

  private seam(exponents: readonly Expr[], written: Expr, safe: Expr): Expr {
    const { graph } = this;
    const size = graph.add([...new Set(exponents.map((exponent) => graph.power(exponent, 2)))]);
    return this.withinRange(graph.subtract(graph.number(LARGEST_EXPONENT ** 2), size), written, safe);
  }

  private withinRange(test: Expr, written: Expr, safe: Expr): Expr {
    const joined = this.graph.select(test, written, safe, SEAM);
    this.ranges.set(joined, SAFE);
    return joined;
  }

  private rangeOf(expr: Expr): Range {
    if (!expr.varies || expr.kind === "name") return SAFE;
    return remember(this.ranges, expr, () => {
      if (isCall(expr, "exp"))
        return { overflows: !keepsSign(expr.args[0], -1), underflows: !keepsSign(expr.args[0], 1) };
      if (isSeam(expr)) return this.rangeOf(expr.args[1]);
      if (expr.kind === "call") {
        const { elementary } = primitives[expr.callee];
        const range = elementary && !isCall(expr, "log1p") ? this.rangeOf(elementary(this.graph, ...expr.args)) : SAFE;
        // In cosh and sinh, one term grows as the other shrinks.
        return isCall(expr, "sech") ? { ...range, overflows: false } : { ...range, underflows: false };
      }
      const ranges =
        expr.kind === "sum"
          ? this.graph.termsOf(expr).map(([, term]) => this.rangeOf(term))
          : factorsOf(expr).map((factor) => this.rangeOfPower(factor));
      const underflows = ranges[expr.kind === "sum" ? "every" : "some"]((range) => range.underflows);
      return { overflows: ranges.some((range) => range.overflows), underflows };
    });
  }

  private rangeOfPower([base, exponent]: Factor): Range {
    const range = this.rangeOf(base);
    return exponent > 0 ? range : { overflows: range.underflows, underflows: range.overflows };
  }

  private scaled(expr: Expr): Scaled {
    const { graph } = this;
    if (!leaves(this.rangeOf(expr))) return { exponent: graph.zero, rest: expr };
    return remember(this.forms, expr, () => {
      if (isCall(expr, "exp")) return { exponent: expr.args[0], rest: graph.one };
      if (isSeam(expr)) {
        const [test, written, near] = expr.args;
        const { exponent, rest } = this.scaled(written);
        return { exponent: graph.select(test, exponent, graph.zero, SEAM), rest: graph.select(test, rest, near, SEAM) };
      }
      if (expr.kind === "call") return this.scaled(primitives[expr.callee].elementary!(graph, ...expr.args));
      if (expr.kind === "sum") {
        const terms = graph.termsOf(expr).map(([weight, term]) => ({ weight, ...this.scaled(term) }));
        const largest = extreme(
          graph,
          1,
          terms.map(({ exponent }) => exponent),
        );
        const share = (exponent: Expr): Expr => graph.call("exp", graph.subtract(exponent, largest));
        return {
          exponent: largest,
          rest: graph.sum(terms.map(({ weight, exponent, rest }) => [weight, graph.multiply(share(exponent), rest)])),
        };
      }
      const factors = factorsOf(expr).map(([base, power]) => ({ power, ...this.scaled(base) }));
      return {
        exponent: graph.sum(factors.map(({ power, exponent }) => [power, exponent])),
        rest: graph.product(factors.map(({ power, rest }) => [rest, power])),
      };
    });
  }
}
