import { euler, findBuiltin, findQualified, isReserved, type Builtin } from "./builtins.js";
import { Conditions } from "./conditions.js";
import type { Cursor } from "./cursor.js";
import { strayHint, unknownHint, VELOCITY } from "./hints.js";
import { Indexed } from "./indexed.js";
import type { Names } from "./names.js";
import { quote, type Span } from "./source.js";
import type { Definition, Meaning, Tree } from "./syntax.js";
import type { Token } from "./tokens.js";

/** Reads what stands between operators: numbers, names, calls and brackets. */
export class Operands {
  /** Each definition that was named, and where. */
  readonly uses = new Map<Definition, Tree>();
  namesRead = 0;
  private readonly indexed: Indexed;

  constructor(
    private readonly cursor: Cursor,
    private readonly names: Names<Meaning>,
    private readonly sum: () => Tree,
    product: () => Tree,
  ) {
    const use = (first: Span, definition: Definition): Tree => this.call(first, definition, []);
    this.indexed = new Indexed(cursor, names, { sum, product, operand: () => this.operand(), use });
  }

  operand(): Tree {
    const cursor: Cursor = this.cursor;
    const token = cursor.peek();
    const indexed = this.indexed.read();
    if (indexed) return (this.namesRead++, indexed);
    if (token.kind === "number") return this.number(cursor.next());
    if (token.kind === "name" || token.kind === "library") return this.named(cursor.next());
    if (cursor.at("([{")) return { ...cursor.enclosed(this.sum), ...cursor.since(token) };
    if (cursor.at("|")) return this.call(token, findBuiltin("abs")!, [cursor.enclosed(this.sum)]);
    if (cursor.at("√∛")) return this.root(cursor.next());
    if (token.text === "\\frac") return this.fraction(cursor.next());
    if (token.kind === "superscript") cursor.refuseStray();
    if (token.kind === "end" && cursor.position === 0) cursor.refuse(token, "the formula is empty", "write one, or 0.");
    if (token.kind === "symbol" && !cursor.at("*/^)]},=<>")) cursor.refuse(token, ...strayHint(token.text));
    const problem = token.kind === "end" ? "the formula ends too soon" : `unexpected ${quote(cursor.written(token))}`;
    cursor.refuse(token, problem, "a number, a name or a parenthesis belongs here.");
  }

  /** The base of e^x or E^x, unless the model has its own. */
  takeEuler(): Tree | undefined {
    const { kind, text } = this.cursor.peek();
    if (kind !== "name" || this.cursor.peek(1).text !== "^" || !/^(e|E|𝑒)$/u.test(text)) return undefined;
    return this.names.find(text).length === 0 ? this.call(this.cursor.next(), euler, []) : undefined;
  }

  refuseUnknown(token: Token, called: boolean): never {
    // In a string, the \t of \theta is a tab.
    const escape = "tfvrn"["\t\f\v\r\n".indexOf(this.cursor.source.text[token.start - 1])];
    if (/^(theta|tau|times|tanh?|frac|var\w+|rho|right|nu)(_|$)/.test(escape + token.text)) {
      this.cursor.refuse(
        token,
        `the string has lost the backslash of \\${escape}${token.text}`,
        "write each backslash twice.",
      );
    }
    this.cursor.refuse(token, ...unknownHint(token.text, this.names, called));
  }

  private number(token: Token): Tree {
    const { cursor } = this;
    const [written, value] = [cursor.written(token), Number(token.text)];
    if (!Number.isFinite(value) || (value === 0 && /^[^e]*[1-9]/.test(token.text))) {
      cursor.refuse(
        token,
        `${written} is beyond the range of finite numbers, about 1e-308 to 1e308`,
        "change the units.",
      );
    }
    // 2e-3 is a number everywhere, but 2d-3 and 2e1 are products to a reader who has a d or an e1.
    const joined = cursor.tight && cursor.peek().kind === "name" ? cursor.peek().text : "";
    const [suffix] = /[eEdDf]\d.*|[dDf](?=[-+−])/.exec(written + joined) ?? [];
    if (suffix && suffix.length > joined.length && this.names.find(suffix).length > 0) {
      const fix = `write * before ${suffix} for a product, or the number as ${value.toExponential()}.`;
      cursor.refuse(token, `"${written}" is ambiguous, as "${suffix}" is a name`, fix);
    }
    return { kind: "number", value, start: token.start, end: token.end };
  }

  private lookUp(token: Token): Meaning | Builtin | undefined {
    if (token.kind === "library")
      return /^e$/i.test(token.text) ? euler : (findQualified(this.cursor.written(token)) ?? findBuiltin(token.text));
    const found = token.text === "ℯ" && !this.names.get("ℯ") ? [] : this.names.find(token.text);
    if (found.length > 1) {
      const choices = found.slice(0, 5).map(({ name }) => quote(name));
      this.cursor.refuse(token, `${quote(token.text)} is ambiguous`, `write ${choices.join(" or ")}.`);
    }
    return found[0] ?? findBuiltin(token.text) ?? findQualified(token.text + this.cursor.peek().text);
  }

  private named(token: Token): Tree {
    const cursor: Cursor = this.cursor;
    const meaning = this.lookUp(token);
    this.namesRead++;
    if (!meaning) {
      if (token.text === "Piecewise" && cursor.at("([")) return new Conditions(cursor, this.sum).piecewise(token);
      const derivative = /^(diff|Derivative)$/.test(token.text) || (token.text === "D" && cursor.at("["));
      return derivative
        ? this.derivative(token)
        : this.refuseUnknown(token, cursor.tight && (cursor.at("(") || (cursor.at("[") && /^[A-Z]/.test(token.text))));
    }
    if (meaning.kind === "event") cursor.refuse(token, `${quote(token.text)} is an event`, "it has no value to use.");
    if (meaning.kind === "builtin" ? meaning.arity[0] > 0 : meaning.kind === "definition" && meaning.args.length > 0) {
      return this.applied(token, meaning as Builtin | Definition);
    }
    if (cursor.at("([") && meaning.kind !== "builtin") this.checkNotCalled(token, meaning);
    if (meaning.kind === "builtin" || meaning.kind === "definition") return this.call(token, meaning, []);
    return { kind: "name", value: meaning.value, start: token.start, end: token.end };
  }

  /** k(x - a) and m (a + b) are products, but q(t), q(1), q [0] and r(x + 1) look like calls or indices. */
  private checkNotCalled(token: Token, meaning: Meaning): void {
    const cursor: Cursor = this.cursor;
    const single = /^[,)\]]$/.test(cursor.peek(2).text);
    const shadows = isReserved(token.text) && findBuiltin(token.text)!.arity[0] > 0;
    if (!single && !shadows && (!cursor.tight || meaning.kind === "parameter")) return;
    const name = cursor.written(token);
    const span = { start: token.start, end: cursor.peek().end };
    if (cursor.at("["))
      cursor.refuse(span, `"${name}" is not an array, so it takes no index`, `declare it as "${name}[1..N]".`);
    const fix = `write ${name}*(…) for a product, or ${name} alone for its value.`;
    const library = shadows ? ` The built-in function is Math.${name}(…).` : "";
    cursor.refuse(span, `"${name}(…)" is ambiguous: "${name}" is a ${meaning.kind}, not a function`, fix + library);
  }

  private applied(token: Token, callee: Builtin | Definition): Tree {
    const { cursor } = this;
    const exponent = cursor.atPower ? this.functionPower(token, callee) : undefined;
    const [square, braced] = [cursor.at("["), cursor.at("{")];
    const first = callee === findBuiltin("if") ? () => new Conditions(cursor, this.sum).condition() : this.sum;
    const args = cursor.at("([{") ? cursor.enclosed(() => this.list(first)) : [this.bareArgument(token, callee)];
    const refuse = (problem: string, fix: string): never => cursor.refuse(cursor.since(token), problem, fix);
    const [least, most] = callee.kind === "builtin" ? callee.arity : [callee.args.length, callee.args.length];
    if (callee === findBuiltin(callee.name)) {
      if (callee.name === "sqrt" && square && cursor.at("{")) refuse("this root is not supported", "write x^(1/n).");
      if (callee.name !== "sqrt" && braced && cursor.atPower)
        refuse("the power after this is ambiguous", "write ( ) for { }.");
      if (callee.name === "log" && args.length === 2) refuse("the base is ambiguous", "write log(x)/log(base).");
      // Mathematica alone takes x first.
      if (callee.name === "atan" && args.length === 2 && (square || /^A/.test(token.text))) {
        if (!square || token.text !== "ArcTan") refuse("the arguments' order is ambiguous", "write atan2(y, x).");
        args.reverse();
      }
    }
    if (args.length < least || args.length > most) {
      const wanted = `${least === most ? least : `${least} or ${most < Infinity ? most : "more"}`} argument${most > 1 ? "s" : ""}`;
      const fix = args.length > most ? "remove the rest. Decimals take a point, not a comma." : "add the rest.";
      refuse(
        `${quote(token.text)} takes ${wanted}, not ${args.length}`,
        (callee.kind === "builtin" && callee.usage) || fix,
      );
    }
    const base = this.call(token, callee, args);
    return exponent ? { kind: "power", base, exponent, ...cursor.since(token) } : base;
  }

  /** The 2 of sin²θ or sin^2(x). */
  private functionPower(token: Token, callee: Builtin | Definition): Tree {
    const { cursor } = this;
    const braced = cursor.take("^") && cursor.take("{");
    const power = cursor.next();
    const value = power.kind === "number" || power.kind === "superscript" ? Number(power.text) : NaN;
    if (callee.kind !== "builtin" || !Number.isInteger(value) || value < 1 || (braced && !cursor.take("}"))) {
      const inverse = callee.kind === "builtin" && findBuiltin(`a${callee.name}`);
      const fix = `write ${callee.name}(x)^n for a power${inverse ? `, or ${inverse.name}(x) for the inverse` : ""}.`;
      cursor.refuse(cursor.since(token), "a power of a function is ambiguous", fix);
    }
    return { ...power, kind: "number", value };
  }

  /** The θ of cos θ, if nothing follows that could belong to it. */
  private bareArgument(token: Token, callee: Builtin | Definition): Tree {
    const { cursor } = this;
    const isFunction = (next: Token): boolean => {
      const meaning = next.kind === "name" ? this.lookUp(next) : undefined;
      return meaning?.kind === "builtin" && meaning.arity[0] > 0;
    };
    if (callee.kind === "builtin" && cursor.peek().kind === "name" && !isFunction(cursor.peek())) {
      const argument = cursor.nested(token, () => this.operand());
      if (isFunction(cursor.peek()) || !(cursor.atOperand || cursor.atPower || cursor.at("*/"))) return argument;
    }
    const fix = `write ${callee.name}(${callee.kind === "definition" ? callee.args.join(", ") : "…"}).`;
    return cursor.refuse(token, `the function ${quote(token.text)} needs its argument in parentheses`, fix);
  }

  private root(sign: Token): Tree {
    const { cursor } = this;
    const bracketed = cursor.at("([{");
    const argument = cursor.nested(sign, () => this.operand());
    if (!bracketed && (cursor.atOperand || cursor.atPower)) {
      cursor.refuse(cursor.since(sign), "the end of this root is ambiguous", `write ${sign.text}(…) with parentheses.`);
    }
    return this.call(sign, findBuiltin(sign.text === "√" ? "sqrt" : "cbrt")!, [argument]);
  }

  private fraction(command: Token): Tree {
    const { cursor } = this;
    const factors = [1, -1].map((exponent): [Tree, number] => {
      if (!cursor.at("{"))
        cursor.refuse(cursor.since(command), "braces are missing", "write \\frac{a}{b}, or (a)/(b).");
      return [cursor.enclosed(this.sum), exponent];
    });
    return { kind: "product", factors, ...cursor.since(command) };
  }

  private derivative(token: Token): Tree {
    const cursor: Cursor = this.cursor;
    const usage = "write diff(f, x), or diff(f, x, 2) for the second derivative.";
    const [of, by, order, extra] = cursor.at("([") ? cursor.enclosed(() => this.list()) : [];
    if (!by || extra) cursor.refuse(cursor.since(token), "diff takes 2 or 3 arguments", usage);
    if (by.kind !== "name") {
      const fix = 'for a derivative by a formula r, define "dV(s)": "diff(V(s), s)" and write dV(r).';
      cursor.refuse(by, "diff works by a variable, t, a parameter or a function's own argument", fix);
    }
    const isVariable = of.kind === "name" && this.names.get(of.value.label)?.kind === "variable";
    if (isVariable && of.value !== by.value && by.value.label === "t")
      cursor.refuse(cursor.since(token), "diff is a partial derivative, so this would be 0", VELOCITY);
    return { kind: "diff", of, by: by.value, order, ...cursor.since(token) };
  }

  private list(first = this.sum): Tree[] {
    const items = [first()];
    while (this.cursor.take(",")) items.push(this.sum());
    return items;
  }

  private call(first: Span, callee: Builtin | Definition, args: Tree[]): Tree {
    const tree: Tree = { kind: "call", callee, args, ...this.cursor.since(first) };
    if (callee.kind === "definition" && !this.uses.has(callee)) this.uses.set(callee, tree);
    return tree;
  }
}
