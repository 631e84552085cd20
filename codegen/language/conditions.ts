// The conditions of `if` and its kin. A condition becomes a formula that is 1 where it holds, and otherwise 0.
import { type Builtin, findBuiltin } from "./builtins.js";
import type { Cursor } from "./cursor.js";
import type { Span } from "./source.js";
import type { Tree } from "./syntax.js";
import type { Token } from "./tokens.js";

const operator = (name: string, build: Builtin["build"]): Builtin => ({ kind: "builtin", name, arity: [2, 2], build });

const above = operator(">", (graph, [a, b]) => graph.select(graph.subtract(a, b), graph.one, graph.zero));
const notAbove = operator("<=", (graph, [a, b]) => graph.select(graph.subtract(a, b), graph.zero, graph.one));
const differs = operator("!=", (graph, [a, b]) =>
  graph.select(graph.call("abs", graph.subtract(a, b)), graph.one, graph.zero),
);
const equals = operator("==", (graph, args) => graph.subtract(graph.one, differs.build(graph, args)));
const and = operator("and", (graph, [a, b]) => graph.select(a, b, graph.zero));
const or = operator("or", (graph, [a, b]) => graph.select(a, graph.one, b));

const words = new Map([
  [and, /^(&|∧|(logical_)?and)$/i],
  [or, /^(\||∨|(logical_)?or)$/i],
]);

export class Conditions {
  constructor(
    private readonly cursor: Cursor,
    private readonly sum: () => Tree,
  ) {}

  /** Comparisons such as 0 < x <= 1, joined by `and` and `or` in any of their spellings. */
  condition(): Tree {
    this.cursor.conditions++;
    const tree = this.joined(or, () => this.joined(and, () => this.simple()));
    this.cursor.conditions--;
    return tree;
  }

  /** SymPy's Piecewise((a, x < 0), (b, True)) and Mathematica's Piecewise[{{a, x < 0}}, b], after the name. */
  piecewise(name: Token): Tree {
    const cursor: Cursor = this.cursor;
    const usage = "write if(x < 0, a, b).";
    const piece = (): [value: Tree, condition?: Tree] => {
      if (!cursor.at("({")) cursor.refuse(cursor.peek(), "a pair of a value and a condition belongs here", usage);
      return cursor.enclosed(() => {
        const value = this.sum();
        if (!cursor.take(",")) cursor.refuse(cursor.peek(), "this piece has no condition", usage);
        return /^true$/i.test(cursor.peek().text) && cursor.next() ? [value] : [value, this.condition()];
      });
    };
    const wolfram = cursor.at("[");
    const pieces = cursor.enclosed((): ReturnType<typeof piece>[] => {
      if (!wolfram || !cursor.at("{")) return this.list(piece);
      const given = cursor.enclosed(() => this.list(piece));
      return [...given, [cursor.take(",") ? this.sum() : { kind: "number", value: 0, ...cursor.since(name) }]];
    });
    const last = pieces.findIndex(([, condition]) => !condition);
    if (last < 0) {
      cursor.refuse(cursor.since(name), "this has no value where no condition holds", "end it with (value, True).");
    }
    return pieces
      .slice(0, last)
      .reduceRight(
        (rest, [value, holds]) => this.call(name, findBuiltin("if")!, [holds!, value, rest]),
        pieces[last][0],
      );
  }

  private joined(join: Builtin, read: () => Tree): Tree {
    const { cursor } = this;
    let tree = read();
    while (words.get(join)!.test(cursor.peek().text)) {
      if (cursor.next().kind === "symbol" && cursor.tight) cursor.take(cursor.last.text);
      tree = this.call(tree, join, [tree, read()]);
    }
    return tree;
  }

  private simple(): Tree {
    const { cursor } = this;
    const first = cursor.peek();
    const [join] = [...words].find(([, pattern]) => first.kind !== "symbol" && pattern.test(first.text)) ?? [];
    if (join && /^[([]$/.test(cursor.peek(1).text)) {
      cursor.next();
      return cursor.enclosed(() => this.list(() => this.condition())).reduce((a, b) => this.call(first, join, [a, b]));
    }
    return cursor.at("(") && this.enclosesAll() ? cursor.enclosed(() => this.condition()) : this.comparisons();
  }

  /** Whether the parenthesis ahead holds a whole condition, as in (x < 1) & …, and not a term, as in (x + 1) < 2. */
  private enclosesAll(): boolean {
    const { cursor } = this;
    let ahead = 1;
    for (let depth = 1; depth > 0 && cursor.peek(ahead).kind !== "end"; ahead++) {
      depth += Number(cursor.peek(ahead).text === "(") - Number(cursor.peek(ahead).text === ")");
    }
    const { text } = cursor.peek(ahead);
    return /^[,)\]}]$/.test(text) || [...words.values()].some((pattern) => pattern.test(text));
  }

  private comparisons(): Tree {
    const { cursor } = this;
    const links: Tree[] = [];
    let left = this.sum();
    for (let relation = cursor.take("<>"); relation; relation = cursor.take("<>")) {
      const right = this.sum();
      const strict = cursor.written(relation) === relation.text;
      links.push(
        this.call(left, strict ? above : notAbove, strict === (relation.text === ">") ? [left, right] : [right, left]),
      );
      left = right;
    }
    // Indices are whole, so they can be equal.
    const relation = links.length === 0 && left.kind === "index" && cursor.take("=≠");
    if (relation) return this.call(left, relation.text === "=" ? equals : differs, [left, this.sum()]);
    if (cursor.at("=!≠~")) {
      const fix = "compare with < or >. A formula such as sin(x)/x needs no special case at x = 0.";
      cursor.refuse(cursor.peek(), "a condition cannot test for equality, which holds only at a point", fix);
    }
    if (links.length === 0) cursor.refuse(left, "a comparison is needed", "write if(a < b, x, y).");
    return links.reduce((a, b) => this.call(a, and, [a, b]));
  }

  private list<T>(read: () => T): T[] {
    const items = [read()];
    while (this.cursor.take(",")) items.push(read());
    return items;
  }

  private call(first: Span, callee: Builtin, args: Tree[]): Tree {
    return { kind: "call", callee, args, ...this.cursor.since(first) };
  }
}
