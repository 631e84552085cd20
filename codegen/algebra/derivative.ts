// The chain rule, joining the derivatives of single operations.
import { type Call, type Expr, type Graph, isCall, type Name } from "./graph.js";
import { append } from "./lists.js";
import { partial, selectDerivative } from "./partial.js";
import { collect } from "./polynomial.js";
import { walk } from "./walk.js";

/** The derivatives of an expression that are not structurally zero. */
export type Gradient = ReadonlyMap<Name, Expr>;

/** Up to this many variables, differentiating from the leaves up gives the tidiest expressions. */
const NARROW = 16;

function total(graph: Graph, terms: Map<Name, Expr[]>, add: (terms: Expr[]) => Expr): Gradient {
  const sums = [...terms].map(([name, list]) => [name, add(list)] as const);
  return new Map(sums.filter(([, sum]) => sum !== graph.zero));
}

/** The gradient of one operation from those of its operands; undefined if it would not be narrow. */
function forward(graph: Graph, expr: Expr, known: ReadonlyMap<Expr, Gradient | undefined>): Gradient | undefined {
  const names = new Set<Name>();
  for (const arg of expr.args) {
    const inner = known.get(arg);
    for (const name of inner?.keys() ?? []) names.add(name);
    if (!inner || names.size > NARROW) return undefined;
  }
  const terms = new Map<Name, Expr[]>();
  expr.args.forEach((arg, i) => {
    const inner = known.get(arg)!;
    if (inner.size === 0) return;
    const outer = partial(graph, expr, i);
    for (const [name, derivative] of inner) append(terms, name, graph.multiply(outer, derivative));
  });
  return total(graph, terms, (list) => (expr.kind === "product" ? collect(graph, list) : graph.add(list)));
}

/** Sweeps from the root down to the narrow operations, so that the work is linear in the graph (reverse mode). */
function backward(graph: Graph, root: Expr, known: ReadonlyMap<Expr, Gradient | undefined>): Gradient {
  const adjoints = new Map<Expr, Expr[]>([[root, [graph.one]]]);
  for (const expr of walk([root], (node) => known.get(node) !== undefined).reverse()) {
    const adjoint = graph.add(adjoints.get(expr)!);
    expr.args.forEach((arg, i) => {
      if (known.get(arg)?.size !== 0) append(adjoints, arg, graph.multiply(adjoint, partial(graph, expr, i)));
    });
  }
  const terms = new Map<Name, Expr[]>();
  for (const [expr, parts] of adjoints) {
    const adjoint = graph.add(parts);
    for (const [name, derivative] of known.get(expr) ?? []) append(terms, name, graph.multiply(adjoint, derivative));
  }
  return total(graph, terms, (list) => graph.add(list));
}

/** Each branch is differentiated by itself, however wide it is, so that nothing from the other is multiplied into it. */
function branchwise(graph: Graph, select: Call, known: ReadonlyMap<Expr, Gradient | undefined>): Gradient {
  const [above, below] = select.args.slice(1).map((branch) => known.get(branch) ?? backward(graph, branch, known));
  const names = new Set([...above.keys(), ...below.keys()]);
  return new Map(
    [...names].map((name) => [
      name,
      selectDerivative(graph, select, above.get(name) ?? graph.zero, below.get(name) ?? graph.zero),
    ]),
  );
}

/** The gradient of each root by the given names. */
export function gradients(graph: Graph, roots: readonly Expr[], by: readonly Name[]): Gradient[] {
  const known = new Map<Expr, Gradient | undefined>(by.map((name) => [name, new Map([[name, graph.one]])]));
  for (const expr of walk(roots)) {
    if (known.has(expr)) continue;
    known.set(expr, isCall(expr, "select") ? branchwise(graph, expr, known) : forward(graph, expr, known));
  }
  return roots.map((root) => known.get(root) ?? backward(graph, root, known));
}

export function differentiate(graph: Graph, expr: Expr, by: Name): Expr {
  return gradients(graph, [expr], [by])[0].get(by) ?? graph.zero;
}
