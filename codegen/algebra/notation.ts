// Expressions in ordinary notation, which the model language reads back.
import { findSpline } from "../../src/functions/spline.js";
import {
  type Call,
  type Expr,
  type Factor,
  factorsOf,
  type Graph,
  isCall,
  numberIn,
  SEAM,
  type Term,
} from "./graph.js";
import { tally } from "./lists.js";
import { walk } from "./walk.js";

/** A part with more characters than this gets a name if it is used twice, so that text grows in step with the graph. */
const LONGEST_REPEATED = 20;
/** A part with more than this gets a name in any case, which bounds the nesting. */
const LONGEST_INSIDE = 120;

/** Text, and how tightly it holds together. */
interface Printed {
  readonly text: string;
  readonly binds: "sum" | "product" | "atom";
}

const atom = (text: string): Printed => ({ text, binds: "atom" });

/** A positive number as [numerator, denominator], where people would write a fraction: 3/4, but 8.2. */
function asFraction(value: number): [number, number] {
  for (let denominator = 1; denominator <= 64; denominator++) {
    const numerator = Math.round(value * denominator);
    if (numerator / denominator !== value) continue;
    return numerator < 1000 && (numerator === 1 || denominator % 5 !== 0) ? [numerator, denominator] : [value, 1];
  }
  return [value, 1];
}

/** The names that printed formulas must respect. */
export interface Vocabulary {
  /** Expressions that have a name already. */
  readonly definitions: ReadonlyMap<string, Expr>;
  readonly declared: ReadonlySet<string>;
}

export class Printer {
  /** The named parts, each after those that it uses. */
  readonly parts = new Map<string, string>();
  private readonly printed = new Map<Expr, Printed>();
  private readonly named = new Set<Expr>();
  /** For a base, the definition that is a root of it, as r is of x^2 + y^2. */
  private readonly radicals = new Map<Expr, Factor>();
  /** The first variable that an expression mentions, or else its first parameter. */
  private readonly places = new Map<Expr, number>();
  private readonly declared: ReadonlySet<string>;
  private readonly graph: Graph;
  private invented = 0;

  constructor(graph: Graph, roots: readonly Expr[], { definitions, declared }: Vocabulary) {
    this.graph = graph;
    this.declared = declared;
    const given = new Map([...definitions].reverse().map(([name, expr]) => [expr, name]));
    const operands = walk(roots).flatMap((expr) => expr.args);
    const uses = tally([...roots, ...operands]);
    const inner = new Set(operands);
    for (const expr of walk([...given.keys(), ...roots])) {
      const alike = expr.args.filter((arg) => arg.varies === expr.varies).map((arg) => this.places.get(arg)!);
      this.places.set(expr, expr.kind === "name" ? expr.index : alike.reduce((a, b) => Math.min(a, b), 1e9));
      const { text, binds } = this.print(expr);
      const longest =
        uses.get(expr)! > 1 ? LONGEST_REPEATED : inner.has(expr) || !uses.has(expr) ? LONGEST_INSIDE : Infinity;
      const name = expr.args.length === 0 ? undefined : (given.get(expr) ?? (text.length > longest && this.invent()));
      this.printed.set(expr, name ? atom(name) : { text, binds });
      if (!name) continue;
      this.parts.set(name, text);
      this.named.add(expr);
      const [[base, exponent], ...others] = factorsOf(expr);
      if (others.length === 0 && exponent > 0 && exponent < 1) this.radicals.set(base, [expr, exponent]);
    }
  }

  text(expr: Expr): string {
    return this.printed.get(expr)!.text;
  }

  private invent(): string {
    while (this.declared.has(`u${++this.invented}`));
    return `u${this.invented}`;
  }

  private print(expr: Expr): Printed {
    if (expr.kind === "name") return atom(expr.label);
    if (expr.kind === "call") return this.call(expr);
    if (expr.kind === "product") return { text: this.quotient(1, factorsOf(expr)), binds: "product" };
    const value = numberIn(expr);
    if (value !== undefined) return { text: `${value}`, binds: value < 0 ? "sum" : "atom" };
    const { graph } = this;
    const terms = graph
      .termsOf(expr)
      .sort(([, a], [, b]) => Number(a === graph.one) - Number(b === graph.one) || this.compare(a, b))
      .map((term) => this.term(term));
    const lead = Math.max(
      0,
      terms.findIndex((term) => term.startsWith("+")),
    );
    const text = [terms[lead], ...terms.toSpliced(lead, 1)].join(" ");
    return { text: text.replace(/^\+ |^(-) /, "$1"), binds: "sum" };
  }

  /** The simpler one first, and else in the order of the model's names. */
  private compare(a: Expr, b: Expr): number {
    return a.depth - b.depth || this.places.get(a)! - this.places.get(b)!;
  }

  /** With its sign and a space in front. */
  private term([weight, expr]: Term): string {
    for (const sign of [1, -1]) {
      // A sum has taken in the numeric factor of a definition such as T = p^2/2.
      const whole = this.graph.scale(sign * weight, expr);
      if (this.named.has(whole)) return `${sign < 0 ? "-" : "+"} ${this.text(whole)}`;
    }
    const factors = this.named.has(expr) ? [[expr, 1] as const] : factorsOf(expr);
    return `${weight < 0 ? "-" : "+"} ${this.quotient(Math.abs(weight), factors)}`;
  }

  private quotient(scale: number, factors: readonly Factor[]): string {
    const sorted = factors.toSorted(([a], [b]) => Number(a.varies) - Number(b.varies) || this.compare(a, b));
    const [above, below] = asFraction(scale).map((number, side) => [
      ...(number === 1 ? [] : [`${number}`]),
      ...sorted
        .filter(([, exponent]) => exponent < 0 === (side === 1))
        .map(([base, exponent]) => this.power(base, Math.abs(exponent))),
    ]);
    const numerator = above.join("*") || "1";
    return below.length === 0 ? numerator : `${numerator}/${below.length > 1 ? `(${below.join("*")})` : below[0]}`;
  }

  private power(base: Expr, exponent: number): string {
    if (exponent === 1) return this.grouped(base);
    const [radical, root = NaN] = this.radicals.get(base) ?? [];
    if (radical && Number.isInteger(exponent / root) && !Number.isInteger(exponent)) {
      return this.power(radical, exponent / root);
    }
    if (exponent === 0.5) return `${this.builtIn("sqrt")}(${this.text(base)})`;
    const [numerator, denominator] = asFraction(exponent);
    return `${this.grouped(base)}^${denominator === 1 ? numerator : `(${numerator}/${denominator})`}`;
  }

  private call(call: Call): Printed {
    const { callee, args } = call;
    if (callee === "select") return this.select(call);
    if (callee === "spline") {
      const primes = "'".repeat(numberIn(args[1])!);
      return atom(`${findSpline(numberIn(args[0])!).name}${primes}(${this.text(args[2])})`);
    }
    if (callee === "pow") return { text: args.map((arg) => this.grouped(arg)).join("^"), binds: "product" };
    const [first, ...others] = args.map((arg) => this.text(arg));
    if (callee === "entry") return atom(`${first}[${others.join(", ")}]`);
    if (callee === "total") {
      const range = `${others[0]} = ${others[1]}..${others[2]}`;
      const nests = isCall(args[0], "total") && !this.named.has(args[0]);
      return atom(
        nests ? `sum(${first.slice(4, -1).replace(/, (?=\S+ = )/, `, ${range}, `)})` : `sum(${first}, ${range})`,
      );
    }
    return this.applied(callee, [first, ...others]);
  }

  private select({ args: [test, above, below], smoothness }: Call): Printed {
    if (smoothness === SEAM) return this.printed.get(above)!;
    const branches = [this.text(above), this.text(below)];
    const difference = this.graph.subtract(above, below);
    if (test === difference) return this.applied("max", branches);
    if (test === this.graph.scale(-1, difference)) return this.applied("min", branches);
    return this.applied("if", [`${this.text(test)} > 0`, ...branches]);
  }

  private applied(name: string, args: readonly string[]): Printed {
    return atom(`${this.builtIn(name)}(${args.join(", ")})`);
  }

  private grouped(expr: Expr): string {
    const { text, binds } = this.printed.get(expr)!;
    return binds === "atom" ? text : `(${text})`;
  }

  private builtIn(name: string): string {
    return this.declared.has(name) ? `Math.${name}` : name;
  }
}

/** The most characters of an expression that a message quotes. */
const LONGEST_QUOTED = 80;

/** An expression for a message, with "…" for its inner parts if it is long. */
export function describe(graph: Graph, expr: Expr): string {
  const declared = new Set(walk([expr]).flatMap((part) => (part.kind === "name" ? [part.label] : [])));
  const printer = new Printer(graph, [expr], { definitions: new Map(), declared });
  const fill = (text: string, inner: (formula: string) => string): string =>
    text.replace(/(?<![^-+*/^(, ])u\d+(?![^-+*/^), ])/g, (name) =>
      declared.has(name) ? name : inner(printer.parts.get(name)!),
    );
  const outer = printer.parts.get(printer.text(expr)) ?? printer.text(expr);
  const whole = fill(outer, (formula) => `(${fill(formula, () => "…")})`);
  const text = whole.length <= LONGEST_QUOTED ? whole : fill(outer, () => "…");
  return text.length <= LONGEST_QUOTED ? text : `${text.slice(0, LONGEST_QUOTED)}…`;
}
