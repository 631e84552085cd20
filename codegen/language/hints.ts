import { closest } from "../../src/suggest.js";
import { builtins, findBuiltin } from "./builtins.js";

import { isName, plainForms, undotted, type Names } from "./names.js";
import { quote } from "./source.js";
import type { Meaning } from "./syntax.js";

type Hint = readonly [problem: string, fix: string];

const MOMENTA = "H takes momenta, not velocities: write p/m for a velocity, and p^2/(2*m) for its energy.";
export const VELOCITY = `${MOMENTA} In a model with a "lagrangian", write q'.`;
const ONE_COMPARISON =
  'an event takes one comparison. For a one-way section, q > 0 fires only as q rises through 0. A second goes under "if".';

const strays: readonly (readonly [RegExp, ...Hint])[] = [
  [/^\/\/$/, '"//" is ambiguous: a floor, a fraction or a comment', "write / to divide, or # to begin a comment."],
  [/^%$/, '"%" is ambiguous: a remainder or a comment', "write mod(a, b), or # to begin a comment."],
  [/^[)\]}]$/, "this bracket closes nothing", "remove it, or add the opening parenthesis."],
  [/^[<>]$/, "a comparison cannot stand here", `in a formula, write if(a < b, x, y). And ${ONE_COMPARISON}`],
  [/^(and|or|[&∧∨])$/i, "conditions can be combined only inside if()", ONE_COMPARISON],
  [/^=$/, '"=" cannot stand here', "give one formula alone. Named parts go in definitions."],
  [/^;$/, "a formula is one expression, not several statements", "put named parts in definitions."],
  [/^['′’˙]$/, "a prime or a dot must follow a name", "name what it stands on in definitions, or write diff(f, x)."],
  [/^[∂∇]$/, "this notation for a derivative is not supported", "write diff(f, x)."],
  [/^[\b]$/, "the string has lost the backslash of a command such as \\beta", "write each backslash twice."],
  [/^°$/, "angles are in radians", "multiply by pi/180."],
  [/^[∫∏]$/, "integrals and products are not supported", "write a sum, such as sum(f, i = 1..N)."],
  [/^‥$/, "a range stands only in a sum", "write sum(f, i = 1..N)."],
  [/^[!~?≠]$/, "logic and factorials are not supported", "for a choice, write if(a < b, x, y)."],
  [/^[@:]$/, "a formula is an expression, not a program", "give only the function's body."],
  [/^\.$/, '"." cannot stand here', "write * to multiply. A name has no fields."],
];

/** Why a symbol cannot follow a complete formula. */
export function strayHint(text: string): Hint {
  const known = strays.find(([pattern]) => pattern.test(text));
  if (known) return [known[1], known[2]];
  const code = text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
  return [`unexpected ${quote(text)}${/^[ -~]/.test(text) ? "" : ` (U+${code})`}`, "remove it, or write + - * / or ^."];
}

/** The product that was written without its signs: mgl is m*g*l, and cosθ is cos(θ). */
function separate(name: string, names: Names<Meaning>): string | undefined {
  const readings = new Map([[name.length, ""]]);
  for (let start = name.length - 1; start >= 0; start--) {
    for (const [end, rest] of readings) {
      const word = name.slice(start, end);
      const arity = findBuiltin(word)?.arity[0];
      if (names.find(word).length > 0 || arity === 0) readings.set(start, rest ? `${word}*${rest}` : word);
      else if (arity === 1 && rest) readings.set(start, `${word}(${rest})`);
      if (readings.has(start)) break;
    }
  }
  return readings.get(0);
}

const ambiguous: readonly (readonly [RegExp, fix: string])[] = [
  [/^sinc$/i, "write sin(x)/x, or sin(pi*x)/(pi*x) as in NumPy, Julia and MATLAB. Both are exact at x = 0."],
  [
    /^gamma_?inc$/i,
    "write gammap(a, x), the regularised lower function: SciPy's gammainc(a, x), MATLAB's gammainc(x, a).",
  ],
  [/^[jJ][01n]$/, "write besselj(n, x). The spherical function of order 0 is sin(x)/x."],
  [/^(rem|remainder|fmod)$/i, "write mod(a, b), which has the sign of b."],
  [/^step$/i, "write heaviside(x), or if(a < b, x, y)."],
];

const equivalents: readonly (readonly [RegExp, fix: string])[] = [
  [/^round$/i, "write floor(x + 1/2)."],
  [/^(piecewise|select|which|iif|boole)$/i, "write if(a < b, x, y)."],
  [/^(Θ|θ|theta)$/i, "if it is the step function, write heaviside(x). Otherwise add it to definitions."],
  [/^dirac(_?delta)?$/i, 'a kick is an event with "set", such as { "when": "t = 1", "set": { "p": "p + 1" } }.'],
  [/^(gammaincc|gammaq)$/i, "write 1 - gammap(a, x)."],
  [/^GammaRegularized$/, "write gammap(a, x) for GammaRegularized[a, 0, x], and 1 - gammap(a, x) without the 0."],
  [/^(lower|upper)gamma$/i, "gammap(a, x) is the lower function divided by Γ(a), and 1 - gammap(a, x) the upper."],
  [/^J_?\d+$/, "write besselj(n, x)."],
  [/^(softplus|log1pexp|logaddexp|logsumexp)$/i, "write it out, as in log(1 + exp(x)). That does not overflow."],
  [/^(expit|sigmoid|logistic|LogisticSigmoid)$/i, "write 1/(1 + exp(-x))."],
  [
    /^(interp1?d?|CubicSpline|spline|Interpolation)$/i,
    'give the points under "tables", and call the table by its name.',
  ],
  [
    /^(erf\w|bessel|airy|ellip|lambertw|legendre|hyp(er|\d)|(l|log|di)?gamma(ln)?$|zeta$|[yik][01nv]$)/i,
    'the special functions are erf, erfc, besselj, ellipk, ellipe and gammap. Give another by its values, under "tables".',
  ],
];

/** The hint for q', q̇, q_dot, qdot, dot_q, dq or v_q, where that means nothing. */
function velocityHint(name: string, names: Names<Meaning>): string | undefined {
  const stem = undotted(name) ?? name.replace(/_?(dot|prime)$|^(dot|d|v)_?/iu, "");
  const [meaning] = stem === "t" || separate(name, names) ? [] : names.find(stem.replace(/'+$/, ""));
  if (meaning?.kind !== "variable" && !name.endsWith("'")) return undefined;
  if (!meaning) return `${quote(stem)} is not declared.`;
  if (meaning.kind === "definition" && meaning.args.length > 0) {
    return `for the derivative of a function, define "d${meaning.name}(s)": "diff(${meaning.name}(s), s)".`;
  }
  if (!names.rateOf) {
    return names.get("energy")
      ? `${MOMENTA} Or give a "lagrangian". A partial derivative is diff(f, x).`
      : "name each derivative as a variable with a rate.";
  }
  const rate = stem.endsWith("'") ? undefined : names.rateOf(meaning);
  if (rate) return `the velocity of ${meaning.name} is ${rate.name}, or ${meaning.name}'.`;
  return "only a coordinate, or a definition, takes a dot or a prime, and only one: accelerations follow from L.";
}

const vectorial = /^(dot|cross|norm|inner|outer|transpose|matmul|det|trace|grad|div|curl)$/i;

/** What was probably meant by a name that is not declared. */
export function unknownHint(name: string, names: Names<Meaning>, called: boolean): Hint {
  const problem = `unknown ${called ? "function" : "name"} ${quote(name)}`;
  const declare = called ? `add ${quote(`${name}(x)`)} to definitions.` : "add it to parameters.";

  if (/^e$/i.test(name)) return [problem, `write exp(x) for a power of Euler's number. Otherwise ${declare}`];

  if (name === "energy")
    return ["a model without H or L has no energy", "write its formula, or name it in definitions."];

  const velocity = called && !name.endsWith("'") ? undefined : velocityHint(name, names);
  if (velocity) return [problem, isName(name) ? `${velocity} If it is a constant, ${declare}` : velocity];
  if (/^not$/i.test(name)) return [problem, "turn the comparison round: not x > 0 is x <= 0."];
  if (called && vectorial.test(name)) {
    return [
      problem,
      "formulas are scalar: write the components out, as in x1*y1 + x2*y2 or hypot(x1, x2), or over arrays as sum(x[i]*y[i], i = 1..N).",
    ];
  }
  const [, disagreement] = (called && ambiguous.find(([pattern]) => pattern.test(name))) || [];
  if (disagreement) return [`${quote(name)} is ambiguous, as libraries disagree on it`, disagreement];
  const [, equivalent] = (called && equivalents.find(([pattern]) => pattern.test(name))) || [];
  if (equivalent) return [problem, equivalent];
  if (called && /^(sin|cos|tan)d$/.test(name)) return [problem, `write ${name.slice(0, 3)}(x*pi/180).`];

  const [, stem, power] = /^(.+)([2-9])$/u.exec(name) ?? [];
  const product = stem && names.find(stem).length > 0 ? `${stem}^${power}` : separate(name, names);
  const known = called ? [...builtins.map((builtin) => builtin.name), "diff", ...names.all()] : [...names.all(), "pi"];
  const [plain] = plainForms(name);
  const near = known.find((other) => other.replaceAll("_", "") === plain) ?? closest(plain, known);
  // Of mgl, m is the nearest name, but no second guess worth giving.
  const guesses = [product, product && near && product.startsWith(near) ? undefined : near].filter((guess) => guess);
  if (guesses.length === 0) return [problem, declare];
  return [problem, `did you mean ${guesses.map((guess) => `"${guess}"`).join(" or ")}? Otherwise ${declare}`];
}
