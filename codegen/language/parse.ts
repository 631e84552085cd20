import { isReserved } from "./builtins.js";
import { Cursor } from "./cursor.js";
import { skipHeading, type AcceptsHeading } from "./heading.js";
import type { Names } from "./names.js";
import { Operands } from "./operands.js";
import type { Source } from "./source.js";
import type { Definition, Meaning, Tree } from "./syntax.js";

export interface Comparison {
  readonly left: Tree;
  readonly relation: "<" | ">" | "=";
  readonly right: Tree;
}

/** Reads the operators by recursive descent. It refuses whatever two notations would read differently. */
class Parser {
  readonly cursor: Cursor;
  readonly operands: Operands;

  constructor(source: Source, names: Names<Meaning>) {
    this.cursor = new Cursor(source, (name) => names.find(name).length > 0 || isReserved(name));
    this.operands = new Operands(
      this.cursor,
      names,
      () => this.sum(),
      () => this.product(),
    );
  }

  sum(): Tree {
    const first = this.cursor.peek();
    const terms: [number, Tree][] = [];
    do terms.push([this.sign(), this.product()]);
    while (this.cursor.at("+-"));
    return terms.length === 1 && terms[0][0] === 1 ? terms[0][1] : { kind: "sum", terms, ...this.cursor.since(first) };
  }

  private sign(): number {
    let sign = 1;
    while (this.cursor.at("+-")) if (this.cursor.next().text === "-") sign = -sign;
    return sign;
  }

  private product(): Tree {
    const { cursor } = this;
    const first = cursor.peek();
    const factors: [Tree, number][] = [[this.power(), 1]];
    let bars = first.text === "|";
    while (cursor.at("*/") || cursor.atOperand) {
      const operator = cursor.take("*/");
      if (!operator) this.checkImplicit(...factors[factors.length - 1], bars);
      else if (/^[×·⋅]$/.test(cursor.written(operator))) this.checkPowerOfTen(...factors[factors.length - 1]);
      bars = cursor.at("|") || (bars && !operator);
      factors.push([this.signed(), operator?.text === "/" ? -1 : 1]);
    }
    return factors.length === 1 ? factors[0][0] : { kind: "product", factors, ...cursor.since(first) };
  }

  /** Operands side by side are a product, where nothing else can be meant. */
  private checkImplicit(previous: Tree, exponent: number, afterBars: boolean): void {
    const { cursor } = this;
    const [last, next] = [cursor.last, cursor.peek()];
    const a = cursor.written(cursor.since(previous));
    const b = next.kind === "symbol" ? "…" : cursor.written(next);
    const refuse = (problem: string, fix: string): never => cursor.refuse(next, problem, fix);
    if (/[\r\n]/.test(cursor.source.text.slice(last.end, next.start))) {
      refuse("an operator is missing between two lines", "write + or * before this.");
    }
    if (next.kind === "number" || (next.text === "\\frac" && previous.kind === "number")) {
      refuse("an operator is missing before this number", "write * for a product, ^ for a power or + for a sum.");
    }
    if (cursor.at("(") && cursor.peek(1).kind === "number" && cursor.peek(2).text === ")" && !cursor.tight) {
      refuse("this is ambiguous: a factor or an equation's number", "write * before it, or remove it.");
    }
    if (exponent < 0) {
      refuse("a product after / is ambiguous", `write /(${a}*${b}) with parentheses to divide by both, or /${a}*${b}.`);
    }
    if (cursor.tight && last.kind === "number" && (/^e$/i.test(next.text) || cursor.written(last) === "0")) {
      refuse(`"${a}${b}" is ambiguous: a product or a broken number`, `write ${a}*${b}, or a number such as 2e-3.`);
    }
    if (cursor.at("[") && cursor.tight && last.kind !== "number" && last.kind !== "superscript") {
      refuse("only an array takes an index", "put it on the array's name, as in q[i], or write * for a product.");
    }
    if (cursor.at("|") && afterBars) refuse("these bars are ambiguous", "write abs(…).");
    if (cursor.at("(") && cursor.tight && previous.kind === "diff") {
      refuse("a derivative cannot be called", 'write * for a product, or define "dV(s)": "diff(V(s), s)".');
    }
  }

  /** A PDF gives 3×10⁻⁵ as 3×10−5, and a reader takes a/3×10⁵ for a/(3×10⁵). */
  private checkPowerOfTen(mantissa: Tree, exponent: number): void {
    const { cursor } = this;
    const { start } = cursor.peek();
    const [ten, lost] =
      /^10(?:([-−–]\d+|[1-9]\d?(?![\d.]))|(?![\d.]))/.exec(cursor.source.text.slice(start, start + 8)) ?? [];
    if (mantissa.kind === "number" && ten && (lost || exponent < 0)) {
      const span = { start: mantissa.start, end: start + ten.length };
      cursor.refuse(
        span,
        "this power of ten is ambiguous",
        "write the number as 3e-5, or write * for a plain product.",
      );
    }
  }

  private signed(): Tree {
    const first = this.cursor.peek();
    const sign = this.sign();
    const tree = this.power();
    return sign === 1 ? tree : { kind: "sum", terms: [[sign, tree]], ...this.cursor.since(first) };
  }

  private power(): Tree {
    const { cursor } = this;
    const first = cursor.peek();
    const euler = this.operands.takeEuler();
    const base = euler ?? this.operands.operand();
    if (!cursor.atPower) return base;
    const namesBefore = this.operands.namesRead;
    const exponent = this.exponent();
    // In e^2/r, e is a charge that was never declared.
    if (euler && this.operands.namesRead === namesBefore) this.operands.refuseUnknown(first, false);
    return { kind: "power", base, exponent, ...cursor.since(first) };
  }

  private exponent(): Tree {
    const { cursor } = this;
    const operator = cursor.next();
    if (operator.kind === "superscript") {
      if (cursor.atPower) cursor.refuseStray();
      return { ...operator, kind: "number", value: Number(operator.text) };
    }
    const bracketed = cursor.at("({");
    const exponent = cursor.nested(operator, () => this.signed());
    const elementwise = cursor.source.text.slice(operator.start - 1, operator.end).includes(".^");
    const unsigned = exponent.kind === "sum" ? exponent.terms[0][1] : exponent;
    if (elementwise && !bracketed && unsigned.kind === "power") {
      cursor.refuse(exponent, "a chain of .^ is ambiguous", "add parentheses: (a^b)^c or a^(b^c).");
    }
    // Julia reads x^2y as x^(2y), and Mathematica as (x^2)·y.
    if (
      cursor.last.kind !== "symbol" &&
      cursor.tight &&
      cursor.atOperand &&
      !/^[\\|]/.test(cursor.written(cursor.peek()))
    ) {
      cursor.refuse(
        cursor.peek(),
        "the end of this exponent is ambiguous",
        "write x^2*y, or x^(2*y) with parentheses.",
      );
    }
    return exponent;
  }
}

/** A formula's tree, and the definitions that it uses. */
export function parseFormula(
  source: Source,
  names: Names<Meaning>,
  accepts: AcceptsHeading = () => false,
): { tree: Tree; uses: ReadonlyMap<Definition, Tree> } {
  const parser = new Parser(source, names);
  skipHeading(parser.cursor, accepts);
  const tree = parser.sum();
  parser.cursor.expectEnd();
  return { tree, uses: parser.operands.uses };
}

export function parseComparison(source: Source, names: Names<Meaning>, relations: "<>" | "<>="): Comparison {
  const parser = new Parser(source, names);
  const { cursor } = parser;
  const left = parser.sum();
  const relation = cursor.take(relations);
  if (!relation) {
    if (!cursor.at("=")) cursor.expectEnd();
    const forms = relations === "<>" ? "a < b or a > b, such as abs(x) < 1e-3" : "a < b, a > b or a = b";
    cursor.refuse(
      cursor.peek(),
      `${relations === "<>" ? "an inequality" : "a comparison"} is needed`,
      `write ${forms}.`,
    );
  }
  const right = parser.sum();
  cursor.expectEnd();
  return { left, relation: relation!.text as Comparison["relation"], right };
}
