// Reads entries of arrays and sums, as this language, LaTeX, SymPy and Mathematica write them.
import type { Cursor } from "./cursor.js";
import type { Names } from "./names.js";
import { quote, type Span } from "./source.js";
import type { ArrayMeaning, Definition, Index, Limits, Meaning, Tree } from "./syntax.js";
import type { Token } from "./tokens.js";

const USAGE = "write sum(f, i = 1..N), or sum(f, i = 1..N, j = 1..i-1) for pairs.";

/** The parts of the parser that this one calls back. */
interface Rules {
  readonly sum: () => Tree;
  readonly product: () => Tree;
  readonly operand: () => Tree;
  /** Notes that a definition is used here. */
  readonly use: (first: Span, definition: Definition) => Tree;
}

type Draft = { -readonly [Key in keyof Limits]: Limits[Key] } & { readonly needs: Set<Index> };

/** A formula between relations under a ∑, and the indices that it mentions. */
interface Side {
  readonly tree: Tree;
  readonly mentions: readonly Index[];
}

/** A name cut at its subscript: q_i and qᵢ are ["q", "i"], the q_ of q_{i+1} is ["q", ""], and q_i' is ["q'", "i"]. */
function cut(name: string): [base: string, subscript?: string] {
  const [, base, subscript, primes = ""] = /^(.*?)(?:_|(?=[ₐ-ₜᵢ-ᵪⱼ₀-₉]))([^_']*)('*)$/u.exec(name) ?? [name, name];
  return [base + primes, subscript?.normalize("NFKC")];
}

export class Indexed {
  /** The indices of the sums that are open here. */
  private readonly open: Index[] = [];
  /** Every use of an index so far. */
  private readonly mentions: Index[] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly names: Names<Meaning>,
    private readonly rules: Rules,
  ) {}

  /** The index, entry or sum that comes next, if one does. */
  read(): Tree | undefined {
    const { cursor } = this;
    const token = cursor.peek();
    if (cursor.at("∑")) return this.sigma(cursor.next(), undefined);
    // SymPy's LaTeX has {q}_{i}.
    const braced = cursor.at("{") && this.array(cursor.peek(1).text);
    if (braced && cursor.peek(2).text === "}" && cursor.peek(3).text.startsWith("_")) {
      cursor.position += 3;
      return this.entry(token, braced, this.subscripts(braced, cursor.next().text.slice(1)));
    }
    if (token.kind !== "name" && token.kind !== "library") return undefined;
    if (token.kind === "name") {
      if (this.index(token.text)) return this.named(token.text, cursor.next());
      const array = this.array(token.text);
      if (array && cursor.peek(1).text === "^") return this.raised(cursor.next(), array);
      if (array) return this.entry(cursor.next(), array, this.brackets(array));
      if (this.names.find(token.text).length > 0) return undefined;
    }
    const [base, subscript] = cut(token.text);
    if (/^\\sum|^Σ/.test(cursor.written(token)) && /^(sum|Σ)$/.test(base)) return this.sigma(cursor.next(), subscript);
    if (/^(sum|Sum|summation)$/.test(token.text) && /^[([]$/.test(cursor.peek(1).text)) return this.call(cursor.next());
    const array = subscript === undefined ? undefined : this.array(base);
    if (array) return this.entry(cursor.next(), array, this.subscripts(array, subscript!));
    const subscripted = token.text === "Subscript" && this.array(cursor.peek(2).text);
    if (!subscripted) return undefined;
    cursor.next();
    return this.entry(
      token,
      subscripted,
      cursor.enclosed(() => (cursor.next(), cursor.take(",") ? this.list() : [])),
    );
  }

  private index(name: string): Index | undefined {
    return this.open.find((index) => index.name === name);
  }

  private array(name: string): ArrayMeaning | undefined {
    const [meaning, other] = this.names.find(name);
    return meaning?.kind === "array" && !other ? meaning : undefined;
  }

  /** An index, a whole number or a parameter, as it may stand in a subscript without braces. */
  private named(name: string, { start, end }: Span): Tree {
    const index = this.index(name);
    if (index) return (this.mentions.push(index), { kind: "index", index, start, end });
    if (/^\d+$/.test(name)) return { kind: "number", value: Number(name), start, end };
    const [meaning] = this.names.find(name);
    if (meaning?.kind === "parameter" || meaning?.kind === "argument")
      return { kind: "name", value: meaning.value, start, end };
    const fix = `put this inside sum(…, ${name} = 1..N), or in a function such as "d(${name})".`;
    return this.cursor.refuse({ start, end }, `${quote(name)} is not the index of a sum around this`, fix);
  }

  private list(): Tree[] {
    const items: Tree[] = [];
    do {
      const token = this.cursor.peek();
      if (/^[a-z]$/.test(token.text) && !this.index(token.text) && !this.cursor.isKnown(token.text))
        this.named(token.text, token);
      items.push(this.rules.sum());
    } while (this.cursor.take(","));
    return items;
  }

  /** [i, j], [i][j], (i, j), or Mathematica's [[i, j]]. */
  private brackets({ ends }: ArrayMeaning): Tree[] {
    const { cursor } = this;
    const inside = (): Tree[] => cursor.enclosed(() => (cursor.at("[") ? inside() : this.list()));
    const indices = cursor.at("([") ? inside() : [];
    return indices.length < ends.length && cursor.at("[") ? [...indices, ...inside()] : indices;
  }

  private subscripts({ ends }: ArrayMeaning, subscript: string): Tree[] {
    const { cursor } = this;
    if (subscript === "") return cursor.at("{(") ? cursor.enclosed(() => this.list()) : [];
    return (ends.length === 1 ? [subscript] : [...subscript]).map((name) => this.named(name, cursor.last));
  }

  /** LaTeX may have the power before the subscript, as in p^2_i. */
  private raised(first: Token, array: ArrayMeaning): Tree {
    const { cursor } = this;
    cursor.next();
    const exponent = this.rules.operand();
    const indices = cursor.peek().text.startsWith("_") ? this.subscripts(array, cursor.next().text.slice(1)) : [];
    return { kind: "power", base: this.entry(first, array, indices), exponent, ...cursor.since(first) };
  }

  private entry(first: Token, { name, value, ends, boundary }: ArrayMeaning, indices: Tree[]): Tree {
    const span = this.cursor.since(first);
    if (indices.length !== ends.length) {
      const [count, example] = ends.length === 1 ? ["one index", "i"] : ["two indices", "i, j"];
      this.cursor.refuse(span, `${quote(name)} is an array with ${count}`, `write ${name}[${example}], as in a sum.`);
    }
    const use = (definition: Definition): Tree => this.rules.use(first, definition);
    const beyond = typeof boundary === "object" ? use(boundary) : boundary;
    return { kind: "entry", array: value, indices, ends: ends.map((pair) => pair.map(use)), boundary: beyond, ...span };
  }

  /** How far ahead each token is that lies directly inside the bracket that comes next. */
  private directlyInside(): number[] {
    const places: number[] = [];
    for (let ahead = 1, depth = 1; this.cursor.peek(ahead).kind !== "end"; ahead++) {
      const { kind, text } = this.cursor.peek(ahead);
      if (depth === 1) places.push(ahead);
      if (kind === "symbol") depth += Number("([{".includes(text)) - Number(")]}".includes(text));
      if (depth === 0) break;
    }
    return places;
  }

  private declare(name: string, place: Span): Draft {
    if (this.index(name))
      this.cursor.refuse(place, `${quote(name)} is already an index here`, "give this one another name.");
    const index = { name };
    this.open.push(index);
    return { index, needs: new Set() };
  }

  private side(rule = this.rules.sum): Side {
    const before = this.mentions.length;
    return { tree: rule(), mentions: this.mentions.slice(before) };
  }

  private limit(draft: Draft, which: "from" | "to" | "except", { tree, mentions }: Side, offset = 0): void {
    if (draft[which]) this.cursor.refuse(tree, `${draft.index.name} has two such limits`, USAGE);
    const one: Tree = { kind: "number", value: 1, start: tree.start, end: tree.end };
    const terms = [[1, tree] as const, [offset, one] as const];
    draft[which] = offset === 0 ? tree : { kind: "sum", terms, start: tree.start, end: tree.end };
    for (const index of mentions) draft.needs.add(index);
  }

  /** Nests the sums so that a limit mentions only the indices outside it. SymPy lists them from the inside. */
  private close(first: Token, summand: Tree, drafts: readonly Draft[]): Tree {
    const span = this.cursor.since(first);
    this.open.length -= drafts.length;
    const nest = (left: readonly Draft[]): Tree => {
      if (left.length === 0) return summand;
      const limits = left.find(({ needs }) => !left.some(({ index }) => needs.has(index)));
      if (!limits) this.cursor.refuse(span, `the limits of ${left[0].index.name} depend on itself`, USAGE);
      return { kind: "total", limits, summand: nest(left.filter((other) => other !== limits)), ...span };
    };
    return nest(drafts);
  }

  /** sum(f, i = 1..N), SymPy's Sum(f, (i, 1, N)), and Mathematica's Sum[f, {i, 1, N}] or Sum[f, {i, N}]. */
  private call(first: Token): Tree {
    const cursor: Cursor = this.cursor;
    const heads = this.directlyInside()
      .filter((ahead) => cursor.peek(ahead).text === ",")
      .map((ahead) => cursor.peek(ahead + (cursor.peek(ahead + 1).kind === "symbol" ? 2 : 1)));
    if (heads.length === 0) cursor.refuse(first, "this sum has no range", USAGE);
    for (const head of heads) if (head.kind !== "name") cursor.refuse(head, "an index belongs here", USAGE);
    const drafts = heads.map((head) => this.declare(head.text, head));
    const after = (symbols: string): Side => {
      if (!cursor.take(symbols)) cursor.refuse(cursor.peek(), "this is not a range", USAGE);
      return this.side();
    };
    const range = (draft: Draft, [opening, middle]: string[], mayOmitOne = false): void => {
      cursor.next();
      const bound = after(opening);
      const omitted = mayOmitOne && !cursor.at(middle);
      this.limit(draft, "from", omitted ? { tree: this.named("1", bound.tree), mentions: [] } : bound);
      this.limit(draft, "to", omitted ? bound : after(middle));
      if (cursor.at(opening === "=" ? middle : ","))
        cursor.refuse(cursor.peek(), "an index goes in steps of 1", "multiply it in the summand, as in q[2*i].");
    };
    const summand = cursor.enclosed(() => {
      const tree = this.rules.sum();
      for (const draft of drafts) {
        if (!cursor.take(",")) cursor.refuseStray();
        const braced = cursor.at("{");
        if (cursor.at("([{")) cursor.enclosed(() => range(draft, [",", ","], braced));
        else range(draft, ["=", "‥:"]);
      }
      return tree;
    });
    return this.close(first, summand, drafts);
  }

  /** ∑ with its limits below and above. The summand is the product that follows. */
  private sigma(first: Token, subscript: string | undefined): Tree {
    const cursor: Cursor = this.cursor;
    let upper: Side | undefined;
    const above = (): void => {
      if (cursor.take("^")) upper = this.side(this.rules.operand);
    };
    if (subscript === undefined) {
      above();
      if (/^(limits)?_/.test(cursor.peek().text)) subscript = cut(cursor.next().text)[1];
    }
    if (!subscript && !cursor.at("{(")) cursor.refuse(first, "this sum has no index", "write \\sum_{i=1}^{N}.");
    const drafts = subscript ? [...subscript].map((name) => this.declare(name, cursor.last)) : this.conditions();
    if (drafts.length === 0) cursor.refuse(cursor.since(first), "this sum has no index", "write \\sum_{i=1}^{N}.");
    above();
    // In 1 ≤ i < j ≤ N, the end of j is also that of i.
    const [outer, inner] = drafts;
    if (!upper && inner?.from && inner.needs.has(outer.index)) outer.to ??= inner.to;
    for (const draft of drafts) if (upper && !draft.to) this.limit(draft, "to", upper);
    const summand = cursor.nested(first, this.rules.product);
    return this.close(first, summand, drafts);
  }

  /** What stands under a ∑: i = 1, or i, j = 1, or 1 ≤ i < j ≤ N, or j ≠ i, or several of these in a \substack. */
  private conditions(): Draft[] {
    const cursor: Cursor = this.cursor;
    if (cursor.peek(1).text === "substack") return cursor.enclosed(() => (cursor.next(), this.conditions()));
    const drafts: Draft[] = [];
    for (const ahead of this.directlyInside()) {
      const token = cursor.peek(ahead);
      if (token.kind !== "name" || drafts.some(({ index }) => index.name === token.text)) continue;
      const isNew = !this.index(token.text) && !cursor.isKnown(token.text);
      if (isNew || cursor.peek(ahead + 1).text === "=") drafts.push(this.declare(token.text, token));
    }
    const placeOf = ({ tree }: Side): number =>
      drafts.findIndex(({ index }) => tree.kind === "index" && tree.index === index);
    cursor.enclosed(() => {
      /** The indices that were only listed, as the i of i, j = 1. */
      let listed: Draft[] = [];
      do {
        while (cursor.take("\\"));
        let left = this.side();
        if (!cursor.at("=<>≠")) {
          if (placeOf(left) < 0) cursor.refuse(left.tree, "an index belongs here", USAGE);
          listed.push(drafts[placeOf(left)]);
        }
        while (cursor.at("=<>≠")) {
          const [relation, right] = [cursor.next(), this.side()];
          // A relation between two indices limits the later one.
          const onLeft = placeOf(left) > placeOf(right);
          const [draft, other] = onLeft ? [drafts[placeOf(left)], right] : [drafts[placeOf(right)], left];
          if (!draft) cursor.refuse(relation, "this limits no index", USAGE);
          const strict = Number(cursor.written(relation) === relation.text);
          if (relation.text === "=") for (const each of [...listed, draft]) this.limit(each, "from", other);
          else if (relation.text === "≠") this.limit(draft, "except", other);
          else if ((relation.text === "<") === onLeft) this.limit(draft, "to", other, -strict);
          else this.limit(draft, "from", other, strict);
          [left, listed] = [right, []];
        }
      } while (cursor.take(",;\\"));
    });
    return drafts;
  }
}
