// A step function switches the other factors of its product off, even where they are undefined or overflow:
// heaviside(x)·x^1.5 and heaviside(t − 10)·exp(−100·(t − 10)) are 0 there, and not 0·NaN.
import { type Expr, type Factor, factorsOf, type Graph, isCall } from "../graph.js";
import { rewriter } from "../indexed.js";

/** The same product, but 0 where this factor is, if that is so on one side of a test. */
function switchedBy(graph: Graph, [base, exponent]: Factor, product: Expr): Expr {
  if (exponent < 0) return product;
  if (isCall(base, "select") && base.args.includes(graph.zero) && base.smoothness <= 1) {
    const [test, ...branches] = base.args;
    return graph.rebuild(base, [test, ...branches.map((branch) => (branch === graph.zero ? branch : product))]);
  }
  // heaviside(u) is (1 + sign(u))/2.
  const step = base.kind === "sum" && base.args.length === 1 && graph.flatSum([[1, base]]);
  if (!step || step.kind !== "sum" || step.args.length !== 1 || !isCall(step.args[0], "sign")) return product;
  const side = -step.weights[0] / step.constant;
  return Math.abs(side) === 1 ? graph.select(graph.scale(side, step.args[0].args[0]), graph.zero, product) : product;
}

const ALWAYS_FINITE = ["sin", "cos", "sign", "abs", "tanh"];
/** A deeper look rarely settles the matter. */
const DEEPEST = 6;

function isFinite(expr: Expr, depth = DEEPEST): boolean {
  if (!expr.varies || isCall(expr, "entry")) return true;
  if (expr.kind === "call" && expr.callee !== "select" && !ALWAYS_FINITE.includes(expr.callee)) return false;
  if (expr.kind === "product" && factorsOf(expr).some(([base, n]) => base.varies && (n < 0 || n % 1 !== 0)))
    return false;
  return depth > 0 && expr.args.every((arg) => isFinite(arg, depth - 1));
}

export function withSwitches(graph: Graph): (root: Expr) => Expr {
  return rewriter(graph, (part) => {
    const factors = part.kind === "product" && part.varies ? factorsOf(part) : [];
    return factors.reduce((result, factor, i) => {
      const switched = switchedBy(graph, factor, result);
      return switched === result || isFinite(graph.product(factors.toSpliced(i, 1))) ? result : switched;
    }, part);
  });
}
