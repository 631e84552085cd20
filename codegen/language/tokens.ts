import { limits } from "./limits.js";
import { namePattern } from "./names.js";
import { quote, refuse, type Source, type Span } from "./source.js";

/** `text` is the plain spelling: ^ for **, theta for \theta, -1 for the superscript ⁻¹. */
export interface Token extends Span {
  /** A "library" name, such as np.pi, is a built-in whatever the model declares. */
  readonly kind: "number" | "superscript" | "name" | "library" | "symbol" | "end";
  readonly text: string;
}

export type IsKnown = (name: string) => boolean;

type Rule = readonly [pattern: RegExp, kind: Token["kind"] | "space", plain?: string | ((match: string[]) => string)];

const sticky = (pattern: string): RegExp => new RegExp(pattern, "uy");
const digits = String.raw`\d+(?:_\d+)*`;
const libraries =
  "np|numpy|jnp|math|Math|sp|sym|sympy|smp|scipy|mp|mpmath|torch|special|Base|MathConstants|SpecialFunctions|std";
const wolframName = String.raw`[A-Za-z\d]*\\\[[A-Za-z]+\](?:[A-Za-z\d]|\\\[[A-Za-z]+\]){0,${limits.nameLength}}`;
const subscript = String.raw`(?<=_)(?:\{(?:[\p{L}\d]|\\(?=\p{L}))+\}|\\[A-Za-z]+)|_|(?<=_)[\p{L}\d]+`;

const subscripts = `(?:${subscript}){0,${limits.nameLength}}`;
const fullName = String.raw`(?:${wolframName}|\\[A-Za-z]+|${namePattern})${subscripts}`;

function plainNumber([, mantissa, exponent = "0"]: string[]): string {
  return `${mantissa.replaceAll("_", "")}e${exponent.replace("−", "-")}`;
}

function plainFraction([fraction]: string[]): string {
  const [above, below] = fraction.normalize("NFKC").split("⁄");
  return String(Number(above) / Number(below));
}

/** Mathematica's \[Theta] and \[CapitalOmega], and LaTeX's \theta and p_{\theta}. */
function plainName([name]: string[]): string {
  return name
    .replaceAll("\\[Curly", "\\[var")
    .replace(/\\\[(Capital)?(?:Script)?(\w+)\]/g, (_, capital, word) => (capital ? word : word.toLowerCase()))
    .replace(/\\ell(?![a-z])/g, "l")
    .replace(/[\\{}]/g, "");
}

/** \dot{q}_1 and \ddot\theta are q_1' and theta''. */
function plainDotted([, dots, braced, tail = "", bare]: string[]): string {
  return plainName([(braced ?? bare) + tail]) + "'".repeat(dots.length);
}

/** The first that matches is taken. */
const rules: readonly Rule[] = [
  [/[\s\u200b-\u200d\u2060\u2061]+|#.*|\/\*[^]*?\*\/|\(\*[^]*?\*\)/y, "space"],
  // A line that goes on, in MATLAB, Python and Fortran; then LaTeX's spacing and sizing.
  [
    /(?:\.\.\.|\\|&)(?=[ \t]*[\r\n])|\\[,;:! ]|\\(?:q?quad|displaystyle|textstyle|left|right|[bB]igg?[lr]?)(?![A-Za-z])|(?=\$)(?<=^\s*)\$\$?|\$\$?\s*$/y,
    "space",
  ],
  [/\.\.(?![.*/^])/y, "symbol", "‥"],
  [
    sticky(
      String.raw`(${digits}(?:\.(?!\.(?![*/^]))(?:${digits})?)?|\.${digits})(?:\x60[\d.]*)?` +
        String.raw`(?:(?:[eEdDf]|\*\^)([-+−]?\d+))?(?:_(?:dp|wp|real64)\b)?`,
    ),
    "number",
    plainNumber,
  ],
  [/[¼-¾⅐-⅞]/y, "number", plainFraction],
  [/[⁺⁻]?[⁰¹²³⁴-⁹]+/y, "superscript", ([power]) => power.normalize("NFKC").replace("−", "-")],
  [sticky(String.raw`(?:(?:${libraries})(?:\.|::)){1,2}(${namePattern})`), "library", ([, name]) => name],
  [/\.?(?:\*\*|[\^ˆ＾])/y, "symbol", "^"],
  [/\.?[*·×⋅∙•∗＊\u2062]|\\(?:cdot|times)(?![A-Za-z])/y, "symbol", "*"],
  [/(?:\/\/|%)/y, "symbol"],
  [/\.?[/÷∕⁄／]/y, "symbol", "/"],
  [/\.?[-−‐-—﹣－]/y, "symbol", "-"],
  [/\.?[+＋]/y, "symbol", "+"],
  [/\.?[(（]/y, "symbol", "("],
  [/[)）]/y, "symbol", ")"],
  [/<=?|[≤⩽≦]|\\leq?(?![A-Za-z])/y, "symbol", "<"],
  [/>=?|[≥⩾≧]|\\geq?(?![A-Za-z])/y, "symbol", ">"],
  [/:=|={1,3}|[≡≔＝]/y, "symbol", "="],
  [/!=|\\neq?(?![A-Za-z])/y, "symbol", "≠"],
  [/[|∣]|\\[lr]?vert(?![A-Za-z])/y, "symbol", "|"],
  [/\\[dt]?frac(?![A-Za-z])/y, "symbol", "\\frac"],
  [
    sticky(String.raw`\\(dd?)ot(?:\s*\{\s*(${fullName})\s*\}(_[\p{L}\d]*${subscripts})?|(?:\s+|(?=\\))(${fullName}))`),
    "name",
    plainDotted,
  ],
  [
    sticky(String.raw`(${fullName})(['′’˙]{0,3})`),
    "name",
    ([, name, primes]) => plainName([name]) + "'".repeat(primes.length),
  ],
  [/[^]/uy, "symbol"],
];

/** Most of a long formula is made of these, and they need no look at the rules. */
const common = /[A-Za-z][A-Za-z\d]*(?=[-+*/^(), ])|[-+),^]|[*/(](?![*/])/y;

function match(pattern: RegExp, text: string, start: number): string[] | null {
  pattern.lastIndex = start;
  return pattern.exec(text);
}

/** Between two operands, % and // are operators in some languages. Anywhere else they can only begin a comment. */
function beginsComment(token: Token, previous: Token | undefined, text: string, isKnown: IsKnown): boolean {
  if (token.text !== "%" && token.text !== "//") return false;
  if (previous === undefined || (previous.kind === "symbol" && "+-*/(,;=".includes(previous.text))) return true;
  const before = text.slice(previous.end, token.start);
  const [, word] = match(/[% \t]*([A-Za-z]{3,})(?![\w.([])/y, text, token.end) ?? [];
  return /[\r\n]/.test(before) || (before !== "" && word !== undefined && !isKnown(word));
}

function tokenAt(source: Source, start: number): Token | { readonly kind: "space"; readonly end: number } {
  const [simple] = match(common, source.text, start) ?? [];
  if (simple)
    return { kind: simple >= "A" && simple !== "^" ? "name" : "symbol", text: simple, start, end: common.lastIndex };
  for (const [pattern, kind, plain] of rules) {
    const found = match(pattern, source.text, start);
    if (found === null) continue;
    const text = typeof plain === "function" ? plain(found) : (plain ?? found[0]);
    const end = start + found[0].length;
    const opening = source.text.slice(start, start + 2);
    if (kind !== "space" && (opening === "(*" || opening === "/*")) {
      refuse(source, { start, end: start + 2 }, `${quote(opening)} begins a comment that never ends`, "close it.");
    }
    return { kind, text, start, end };
  }
  throw new Error("The last rule matches any character.");
}

/** One at a time, so that a fault early in a long formula is reported at once. */
export function* tokenize(source: Source, isKnown: IsKnown): Generator<Token, void> {
  let previous: Token | undefined;
  let end = 0;
  for (let start = 0; start < source.text.length;) {
    const token = tokenAt(source, start);
    if (token.kind === "space") {
      start = token.end;
    } else if (beginsComment(token, previous, source.text, isKnown)) {
      start += match(/.*/y, source.text, start)![0].length;
    } else {
      if (token.kind === "name" && token.text.length > limits.nameLength) {
        refuse(
          source,
          token,
          `this name is longer than the limit of ${limits.nameLength} characters`,
          "put * between names.",
        );
      }
      if (previous) yield previous;
      [end, previous, start] = [previous?.end ?? 0, token, token.end];
    }
  }
  // A last mark ends the statement, or the sentence that the formula stood in.
  if (previous && !/^[;,.]$/.test(previous.text)) {
    yield previous;
    end = previous.end;
  }
  yield { kind: "end", text: "", start: end, end };
}
