import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readModel } from "../../../codegen/language/read.js";
import { InputError } from "../../../src/errors.js";
import { energy, modelOf, point, refusal } from "./helpers.js";

const { q, theta, p, p_theta, t, m, m2, g, l } = point;
const { sin, cos, exp, sqrt, log, abs, PI } = Math;
const r = String.raw;

describe.each([
  [
    (p * p + q * q) / 2,
    [
      "p**2/2 + q**2/2",
      "H = p^2/2 + q^2/2",
      "H(q, p) = p^2/2 + q^2/2",
      "H := p^2/2 + q^2/2;",
      "ℋ(q, p; t) ≡ p²/2 + q²/2.",
      "H[q_, p_] := p^2/2 + Power[q, 2]/2 (* energy *)",
      "H = @(q, p) p.^2/2 + ...\n q.^2/2; % energy",
      "H = lambda q, p: p**2/2 + \\\n np.square(q)/2",
      "const H = (q, p) => p*p/2 /* kinetic */ + Math.pow(q, 2)/2; // energy",
      "(q, p) -> 0.5p^2 + 0.5abs2(q)",
      "return Rational(1, 2)*p**2 + q**2/2",
      "1./2*p.^2 .+ q.*q./2",
      "pow(p, 2)/2 + .5*q*q",
      "p²/2 + q²/2",
      "½ p² + ½q²",
      "𝑝ˆ2∕2\u00a0+\u2009𝑞²÷2",
      "p^2/2  # kinetic\n + q^2/2  # potential",
      "p^2/2  % kinetic\n + q^2/2  // potential",
      "p^2/2 + 5E-1*q^2",
      "0.5d0*p**2 + 5.D-1*q**2",
      "0.5f0p^2 + 0.5_dp*q^2",
      "5.`*^-1 p^2 + 500/1_000*q^2",
      "5×10⁻¹ p² + 2⁻¹q²",
      "(p^2 + q^2)/2\r\n",
      "[p^2 + {q^2}]/2",
      r`$H = \frac{1}{2} \left( p^{2} + q \cdot q \right)$`,
    ],
  ],
  [
    (p * p) / 2 - cos(theta),
    [
      "0.5*p**2 - np.cos(theta)",
      "p*p/2 - Math.cos(theta)",
      "p^2/2 − cos(θ)",
      "p^2/2 – cos 𝜗",
      "p^2/2 - Cos[theta]",
      r`p^2/2 - Cos[\[Theta]]`,
      "p^2/2 .- cos.(θ)",
      "p**2/2 - COS(theta)",
      "p*p/2 - std::cos(theta)",
    ],
  ],
  [(p * p) / (2 * m * l * l), ["p^2/(2m*l^2)", "p^2/(2 m l^2)", "p^2/(2·m×l²)", "p^2/2/m/ℓ^2"]],
  [m2 * PI * q, ["m₂*π*q", "m_2 Pi q", "m2*np.pi*q", "m2*Math.PI*q", r`m_{2} \pi q`]],
  [p_theta ** 2, ["p_θ²", r`p_\theta^2`, r`p_{\vartheta}^2`]],
  [log(q) + Math.atan(p) + sqrt(m), ["ln(q) + arctan(p) + √(m)", "Log[q] + ArcTan[p] + √m"]],
  [-(q * q) + (512 * p) / (q * q), ["-q^2 + 2^3^2*p*q^-2", "+-q² - -2**9*p*q⁻²"]],
  [
    (p * p) / (2 * m) + m * g * l * (1 - cos(theta)),
    [r`\frac{p^2}{2m} + m g l (1 - \cos\theta)`, "p^2/(2*m) + m g l(1 - cos theta)"],
  ],
  [sin(q) ** 2 * cos(theta), ["sin²q cos θ", "sin^2(q)cos(θ)", r`\sin^{2}{\left(q \right)} \cos\theta`]],
  [exp(-q * q), ["e^(-q^2)", "E^-q^2", "ℯ^(-q²)", "np.e**(-q**2)", "e^{-q^2}"]],
  [Math.atan2(p, q), ["atan2(p, q)", "np.arctan2(p, q)", "atan(p, q)", "ArcTan[q, p]"]],
  [2 * abs(q - p) ** 3, ["2|q - p|^3", "2*Abs[q - p]^3", "2 * ||q| - p|³"]],
  [(q + p) * (q - p) * t, ["(q + p)(q - p)t"]],
  [3 * q * q, ["D[q^3, q]", "Derivative(q**3, q)"]],
])("spellings of %d", (value, texts) => {
  test.each(texts)("%j", (text) => expect(energy(text) / value).toBeCloseTo(1, 14));
});

test.each([
  ..."sin cos tan asin acos atan sinh cosh tanh asinh atanh exp log log10 log2 sqrt cbrt abs"
    .split(" ")
    .map((name) => [`${name}(q)`, Math[name](q)]),
  ["acosh(p)", Math.acosh(p)],
  ["sec(q)", 1 / cos(q)],
  ["csc(q)", 1 / sin(q)],
  ["cot(q)", 1 / Math.tan(q)],
  ["sech(q)", 1 / Math.cosh(q)],
  ["csch(q)", 1 / Math.sinh(q)],
  ["coth(q)", 1 / Math.tanh(q)],
  ["cbrt(p_theta)", Math.cbrt(p_theta)],
  ["pow(q, p)", q ** p],
  ["hypot(p_theta)", abs(p_theta)],
  ["hypot(q, p, theta)", Math.hypot(q, p, theta)],
])("%s", (text, value) => expect(energy(text)).toBeCloseTo(value, 14));

test.each([
  ["p^2/2m", /ambiguous[^]*\/\(2\*m\)/],
  ["1/2 m p^2", /ambiguous/],
  ["q/m(1 + p)", /ambiguous/],
  ["q^2m", /ambiguous/],
  ["e^m(q + 1)", /ambiguous/],
  ["q.^2.^3", /ambiguous/],
  ["q³⁄²", /ambiguous/],
  ["√2q", /ambiguous/],
  ["|2|q|-1|", /ambiguous|operator/],
  ["sin^-1(q)", /ambiguous[^]*asin/],
  ["cos⁻¹ q", /ambiguous[^]*acos/],
  [r`\sin{q}^2`, /ambiguous/],
  ["log(q, 2)", /ambiguous[^]*log\(base\)/],
  ["ArcTan(q, p)", /ambiguous/],
  ["6.67 × 10−11 q", /power of ten/],
  ["3×108*q", /power of ten/],
  ["q/3×10⁸", /power of ten/],
  ["q(t)", /not a function/],
  ["q(1)^2", /not a function/],
  ["m(q)", /not a function/],
  ["diff(q^2, q)(p)", /cannot be called/],
  ["q[0]^2 + p[0]^2", /index/],
  ["m[q + 1]", /index/],
  ["sin 2q", /parentheses/],
  ["sin q p", /parentheses/],
  ["cos q/2", /parentheses/],
  ["mgl*cos(q)", /"m\*g\*l"/],
  ["m*cosθ", /"cos\(θ\)"/],
  ["q2", /"q\^2"/],
  ["pθ", /"p\*θ" or "p_theta"/],
  [r`p\[Theta]`, /unknown name/],
  ["qᵐ", /unknown name/],
  ["ϖ*q", /unknown name/],
  ["pI", /unknown name/],
  ["e^2/q", /unknown name "e"[^]*exp/],
  ["coss(q)", /unknown function[^]*"cos"/],
  ...["q_dot^2/2", "θdot^2", "q'^2/2", "q̇^2", r`\dot{q}^2`, "(dq/dt)^2", "diff(q, t)^2"].map((text) => [
    text,
    /H takes momenta, not velocities/,
  ]),
  ["cos\theta", /backslash/],
  ["p 2", /operator is missing/],
  ["(p + q)2", /operator is missing/],
  ["p^2 + q^2  (3.1)", /equation's number/],
  ["2½", /operator is missing/],
  ["p^2\n q^2", /operator is missing/],
  ["0,5*p^2", /decimal point \(0\.5\)/],
  ["sin(0,5)", /Decimals/],
  ["1//2*p^2", /"\/\/" is ambiguous/],
  ["q % 2", /"%" is ambiguous/],
  ["q % theta", /"%" is ambiguous/],
  ["p \u00ad q", /U\+00AD/],
  ["q${m}", /unexpected "\$"/],
  [r`\sqrt[3]{q}`, /root/],
  ["(p^2/2 + q", /never closed/],
  ["(p + q]", /never closed/],
  ["p + q)", /closes nothing/],
  ["p /* q", /never ends/],
  ["p +", /ends too soon/],
  ["p + ... + q", /cannot stand here/],
  [" # none", /empty/],
  ["p = q^2", /"=" cannot/],
  ["q < 1", /comparison/],
  ["q'", /diff/],
  ["atan2(q)", /takes 2 arguments, not 1/],
  ["process.exit(1)", /unknown name/],
  ["constructor", /unknown name/],
  ["p + 1/0", /1\/0 is not a finite/],
  ["p + q/(m - m)", /q\/\(m - m\) is not a finite/],
  ["p + 0*sqrt(-1)", /sqrt\(-1\) is not a finite/],
  ["1e999*p", /range/],
  ["1e-999*p", /range/],
])("refuses %j at its place", (text, message) => {
  const refused = refusal(modelOf(text));
  expect(refused).toMatch(message);
  expect(refused).toMatch(/^hamiltonian.*\n.*\n +\^+ \S/);
});

test("a number that runs into a declared name is refused", () => {
  const more = { parameters: { e: 2, d: 3, f0: 4, d2q: 5, x10: 6 } };
  for (const text of ["2e", "2e - 3", "2d-3", "0.5f0", "2d2q", "0x10"]) {
    expect(refusal(modelOf(text, more))).toMatch(/ambiguous/);
  }
  expect(energy("2e-3 + 2*e + 2d + 1.0d0 + e^q + 2d^2", more)).toBeCloseTo(0.002 + 4 + 6 + 1 + 2 ** q + 18, 12);
});

test("a message shows the place and the fix", () => {
  expect(refusal(modelOf("(p^2 + q^2) / (2*mass)"), "well.ts")).toBe(
    [
      'well.ts: hamiltonian: unknown name "mass"',
      "    (p^2 + q^2) / (2*mass)",
      '                     ^^^^ did you mean "m"? Otherwise add it to parameters.',
    ].join("\n"),
  );
});

test("a long formula is clipped around the place", () => {
  const [head, line, carets] = refusal(modelOf(`p +\n${"q + ".repeat(500)}zz${" + q".repeat(500)}`)).split("\n");
  expect(head).toContain("line 2, column 2001");
  expect(line.length).toBeLessThan(100);
  expect(line.indexOf("zz")).toBe(carets.indexOf("^^"));
});

describe("properties", () => {
  const pieces = r`q p m θ t e H V r 0 1 2 .5 1e3 + - * / ^ ** .^ ( ) ( ) [ ] { } | , ; = < . _ ² ⁻¹ ½ √ # % // (* *) \
    \frac \[Pi] sin log hypot diff pi np. lambda : @ => × $`.split(/\s+/);
  const soup = fc.array(fc.constantFrom(...pieces, " ", "\n"), { maxLength: 12 }).map((parts) => parts.join(""));

  test("any text gives a result or a located message", () => {
    const definitions = { r: "hypot(q, p)", "V(s)": "1/s" };
    const places = [
      (text) => modelOf(text, { definitions }),
      (text) => modelOf("f(q)", { definitions: { ...definitions, "f(m)": text } }),
      (text) => modelOf("p", { definitions, events: { hit: { when: text } } }),
    ];
    const text = fc.oneof(soup, soup, fc.string({ unit: "binary" }), fc.string());
    const property = fc.property(text, fc.constantFrom(...places), (text, place) => {
      try {
        expect(readModel(place(text)).hamiltonian).toHaveProperty("kind");
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/^.+\n {4}.*\n +\^+ \S.*$/);
      }
    });
    fc.assert(property, { numRuns: 5000 });
  });

  test("formulas without spare parentheses mean what they mean in JavaScript", () => {
    const { sum } = fc.letrec((tie) => {
      const chain = (item, ...operators) =>
        fc
          .tuple(tie(item), fc.array(fc.tuple(fc.constantFrom(...operators), tie(item)), { maxLength: 2 }))
          .map((parts) => parts.flat(2).join(" "));
      return {
        sum: chain("product", "+", "-"),
        product: chain("factor", "*", "/"),
        factor: fc.oneof(
          { maxDepth: 2 },
          fc.constantFrom("q", "p", "m", "-l", "2.5", "q**2", "p**-m", "m**q**2"),
          tie("sum").map((inner) => `(3 + sin(${inner}))**2`),
        ),
      };
    });
    const property = fc.property(sum, (text) => {
      const expected = new Function("q", "p", "m", "l", "sin", `return ${text}`)(q, p, m, l, sin);
      expect(abs(energy(text) - expected)).toBeLessThan(1e-7 * (1 + abs(expected)));
    });
    fc.assert(property, { numRuns: 300 });
  });
});

test.each(["q=0 and p>0", "q == 0 && p > 0", "q > 1/2 or p > 0", "0 < q < 1"])("the event %s is too much", (when) => {
  expect(refusal(modelOf("p", { events: { section: { when } } }))).toMatch(/one comparison. For a one-way section/);
});
