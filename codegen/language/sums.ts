// Builds entries and sums in the graph.
import { type Expr, type Graph, type Name, numberIn } from "../algebra/graph.js";
import * as indexed from "../algebra/indexed.js";
import { type Bounds, isEntry, isTotal, isWrap, type Total } from "../algebra/indexed.js";
import { remember } from "../algebra/lists.js";
import { walk } from "../algebra/walk.js";
import { quote, type Span } from "./source.js";
import type { Index, Tree } from "./syntax.js";

/** A short sum without arrays is written out, which lets the compiler see each term. Past either of these it is a loop. */
const MOST_WRITTEN_TERMS = 200;
const MOST_WRITTEN_PARTS = 50_000;

export class Sums {
  private readonly indices = new Map<Index, Name>();
  /** Of each array that has been mentioned. */
  private readonly shapes = new Map<Expr, { bounds: readonly Bounds[]; periodic: boolean }>();
  private writtenParts = 0;

  constructor(
    private readonly graph: Graph,
    private readonly build: (tree: Tree) => Expr,
    private readonly refuse: (span: Span, problem: string, fix: string) => never,
  ) {}

  index(index: Index): Name {
    const number = indexed.FIRST_BOUND_INDEX + this.indices.size;
    return remember(this.indices, index, () => this.graph.name("index", number, index.name));
  }

  entry({ array, indices, ends, boundary }: Tree & { kind: "entry" }): Expr {
    const bounds = ends.map(([from, to]) => ({ from: this.build(from), to: this.build(to) }));
    this.shapes.set(array, { bounds, periodic: boundary === "periodic" });
    const at = indices.map((index) => this.whole(index));
    if (boundary === undefined) return indexed.entry(this.graph, array, at);
    const beyond = boundary === "periodic" ? boundary : this.build(boundary);
    return indexed.entryWithBoundary(this.graph, array, at, bounds, beyond);
  }

  total(tree: Tree & { kind: "total" }): Expr {
    const { graph } = this;
    const [index, summand] = [this.index(tree.limits.index), this.build(tree.summand)];
    const [from, to] = (["from", "to"] as const).map((end) => {
      const given = tree.limits[end];
      return given ? this.whole(given) : this.implied(tree, index, summand)[end];
    });
    const over = (bounds: Bounds): Expr => this.writtenOut(indexed.total(graph, summand, [{ index, ...bounds }]));
    if (!tree.limits.except) return over({ from, to });
    const [before, after] = [-1, 1].map((step) => graph.add([this.whole(tree.limits.except!), graph.number(step)]));
    return graph.add([
      over({ from, to: indexed.smaller(graph, to, before) }),
      over({ from: indexed.larger(graph, from, after), to }),
    ]);
  }

  /** An index or a limit. One that depends on parameters is checked when they are known. */
  private whole(tree: Tree): Expr {
    const value = this.build(tree);
    if (value.varies) {
      this.refuse(tree, "an index cannot depend on the variables or t", "use numbers, parameters and other indices.");
    }
    if (!Number.isInteger(numberIn(value) ?? 0)) this.refuse(tree, "this is not a whole number", "use floor(…).");
    return value;
  }

  /** The range of ∑ᵢ is that of the arrays that have the index. A bond, as in qᵢ₊₁ − qᵢ, has one only on a ring. */
  private implied(span: Span, index: Name, summand: Expr): Bounds {
    const found = walk([summand])
      .filter(isEntry)
      .flatMap((entry) => {
        const { bounds, periodic } = this.shapes.get(indexed.arrayOf(entry))!;
        return indexed.indicesOf(entry).flatMap((at, i) => {
          if (!walk([at]).includes(index)) return [];
          return periodic || (isWrap(at) ? at.args[0] : at) === index ? bounds[i] : [undefined];
        });
      });
    const [first] = found;
    if (first && found.every((other) => other?.from === first.from && other.to === first.to)) return first;
    const fix = `give both ends, as in \\sum_{${index.label}=1}^{N}.`;
    return this.refuse(span, `the range of ${quote(index.label)} is ambiguous`, fix);
  }

  private writtenOut(sum: Expr): Expr {
    if (!isTotal(sum)) return sum;
    const [from, to] = sum.args.slice(2).map((end) => numberIn(end) ?? NaN);
    const [parts, terms] = [walk<Expr>([sum]), Math.max(0, to - from + 1)];
    const written = this.writtenParts + terms * parts.length;
    if (parts.some(isEntry) || !(terms <= MOST_WRITTEN_TERMS && written <= MOST_WRITTEN_PARTS)) return sum;
    this.writtenParts = written;
    const { graph } = this;
    // The limits of an inner sum may now be numbers too.
    const inner = indexed.rewriter(graph, (part) => this.writtenOut(part));
    const term = (k: number): Expr => inner(indexed.summandAt(graph, sum as Total, graph.number(from + k)));
    return graph.add(Array.from({ length: terms }, (_, k) => term(k)));
  }
}
