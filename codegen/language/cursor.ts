import { watchHeap } from "../algebra/heap.js";
import { strayHint } from "./hints.js";
import { limits } from "./limits.js";
import { clip, refuse, type Source, type Span } from "./source.js";
import { tokenize, type IsKnown, type Token } from "./tokens.js";

const closers = new Map(["()", "[]", "{}", "||"].map(([open, close]) => [open, close]));

/** A place in a formula's tokens, and the brackets that are open there. */
export class Cursor {
  /** How many conditions enclose this place. */
  conditions = 0;
  private readonly unread: Iterator<Token, void>;
  private readonly tokens: Token[] = [];
  private readonly open: Token[] = [];
  position = 0;

  constructor(
    readonly source: Source,
    readonly isKnown: IsKnown,
  ) {
    this.unread = tokenize(source, isKnown);
  }

  peek(ahead = 0): Token {
    while (this.tokens.length <= Math.max(0, this.position + ahead) && this.tokens.at(-1)?.kind !== "end") {
      this.tokens.push(this.unread.next().value!);
    }
    return this.tokens[Math.max(0, Math.min(this.position + ahead, this.tokens.length - 1))];
  }

  get last(): Token {
    return this.peek(-1);
  }

  next(): Token {
    watchHeap(this.position++);
    return this.last;
  }

  /** Whether the next token is one of these one-character symbols. */
  at(symbols: string): boolean {
    const { kind, text } = this.peek();
    return kind === "symbol" && text.length === 1 && symbols.includes(text);
  }

  take(symbols: string): Token | undefined {
    return this.at(symbols) ? this.next() : undefined;
  }

  /** No space stands before the next token. */
  get tight(): boolean {
    return this.last.end === this.peek().start;
  }

  get atOperand(): boolean {
    const { kind, text } = this.peek();
    if (kind === "name" && /^(and|or)$/i.test(text)) return this.isKnown(text);
    if (kind !== "symbol") return kind !== "end" && kind !== "superscript";
    return this.at("([{√∛∑") || text === "\\frac" || (text === "|" && this.open.at(-1)?.text !== "|" && !this.atOr);
  }

  /** In a condition, two bars after an operand mean "or". */
  private get atOr(): boolean {
    return this.conditions > 0 && this.source.text.startsWith("||", this.peek().start);
  }

  get atPower(): boolean {
    return this.at("^") || this.peek().kind === "superscript";
  }

  /** From the start of `first` to the last token taken. */
  since(first: Span): Span {
    return { start: first.start, end: this.last.end };
  }

  written({ start, end }: Span): string {
    return clip(this.source.text.slice(start, end));
  }

  refuse(span: Span, problem: string, fix: string): never {
    refuse(this.source, span, problem, fix);
  }

  /** Reads one level further in. */
  nested<T>(opener: Token, read: () => T): T {
    if (this.open.push(opener) > limits.nesting) {
      this.refuse(opener, `nesting is deeper than the limit of ${limits.nesting}`, "move inner parts to definitions.");
    }
    const inside = read();
    this.open.pop();
    return inside;
  }

  /** Reads what stands between the next token, an opening bracket, and its partner. */
  enclosed<T>(read: () => T): T {
    const opener = this.next();
    const closer = closers.get(opener.text)!;
    const inside = this.nested(opener, read);
    if (this.take(closer)) return inside;
    if (this.peek().kind !== "end" && !this.at(")]}")) this.refuseStray();
    this.refuse(opener, `this "${opener.text}" is never closed`, `add the matching "${closer}".`);
  }

  expectEnd(): void {
    if (this.peek().kind !== "end") this.refuseStray();
  }

  refuseStray(): never {
    const [before, token, after] = [this.last, this.peek(), this.peek(1)];
    if (token.kind === "superscript")
      this.refuse(token, "this superscript is ambiguous", "write the power as x^(a/b).");
    if (token.text !== ",") this.refuse(token, ...strayHint(token.text));
    if (before.kind !== "number" || after.kind !== "number") {
      this.refuse(token, "a comma stands only between a function's arguments", "give one formula, not a list.");
    }
    const decimal = `${this.written(before)}.${this.written(after)}`;
    this.refuse(
      token,
      "a number cannot have a comma",
      `write a decimal point (${decimal}), and no thousands separator.`,
    );
  }
}
