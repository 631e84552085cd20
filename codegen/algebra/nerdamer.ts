// The nerdamer boundary. It sees one operation at a time, over placeholders: given a user's names it would take `e` and
// `i` for its own, and given decimals it would round them to fractions.
import calculus from "./calculus.cjs";
import type { FunctionName } from "./functions.js";
import type { Expr, Graph } from "./graph.js";

interface Tree {
  readonly type: "OPERATOR" | "FUNCTION" | "VARIABLE_OR_LITERAL";
  readonly value: string;
  readonly left?: Tree;
  readonly right?: Tree;
}

interface Calculus {
  diff(formula: string, by: string): object;
  tree(formula: string): Tree;
}

const derivatives = new Map<string, Tree>();

/** nerdamer's derivative of `formula` by the placeholder `by`, with expressions in place of the placeholders. */
export function applyRule(
  graph: Graph,
  formula: string,
  by: string,
  placeholders: Readonly<Record<string, Expr>>,
): Expr {
  const key = `${by}: ${formula}`;
  if (!derivatives.has(key)) {
    const nerdamer = calculus() as Calculus;
    derivatives.set(key, nerdamer.tree(nerdamer.diff(formula, by).toString()));
  }

  const operate = (operator: string, left: Tree | undefined, right: Expr): Expr => {
    if (operator === "^" && left?.value === "e") return graph.call("exp", right);
    const first = left ? read(left) : graph.zero;
    if (operator === "+") return graph.add([first, right]);
    if (operator === "-") return graph.subtract(first, right);
    if (operator === "*") return graph.multiply(first, right);
    return operator === "/" ? graph.divide(first, right) : graph.power(first, right);
  };
  const read = ({ type, value, left, right }: Tree): Expr => {
    if (type === "VARIABLE_OR_LITERAL") return placeholders[value] ?? graph.number(Number(value));
    // The lone operand of a sign hangs on the left.
    if (type === "OPERATOR") return right ? operate(value, left, read(right)) : operate(value, undefined, read(left!));
    if (value === "sqrt") return graph.power(read(right!), 1 / 2);
    if (value === "sec") return graph.power(graph.call("cos", read(right!)), -1);
    return graph.call(value as FunctionName, read(right!));
  };
  return read(derivatives.get(key)!);
}
