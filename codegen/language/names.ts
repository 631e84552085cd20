import { spellOutGreek } from "../../src/greek.js";
import { append } from "../algebra/lists.js";
import { limits } from "./limits.js";

/** ˆ counts as a letter in Unicode, but a PDF means ^ by it. */
export const namePattern = String.raw`(?!ˆ)[\p{L}_](?:(?!ˆ)[\p{L}\p{M}\p{Nd}_₀-₉]){0,${limits.nameLength}}`;

const wholeName = new RegExp(`^${namePattern}$`, "u");

export function isName(text: string): boolean {
  return wholeName.test(text);
}

/** How a name is typed on a plain keyboard: θ₁ and theta_1 are theta1, 𝑚 is m, and pₓ is px or p_x. */
export function plainForms(name: string): string[] {
  if (name.length > limits.nameLength || /^(?!var)[a-z\d]*$/i.test(name)) return [name];
  const forms = ["$&", "_$&"].map((subscript) =>
    name
      .replace(/[ₐ-ₜᵢ-ᵪⱼ]+/gu, subscript)
      .replace(/(?<![a-z])var(?=phi|theta|epsilon|rho|sigma|kappa)/g, "")
      // Unicode takes the astronomers' ϖ for a form of π.
      .replace(/[ϖ𝛡𝜛𝝕𝞏𝟉]/gu, "varpi")
      // Other modifier letters are superscripts, and xⁿ is not xn.
      .replace(/(?:[ₐ-ₜᵢ-ᵪⱼ]|\P{Lm})+/gu, (letters) => spellOutGreek(letters.normalize("NFKC")))
      .replace(/(?<=\p{L})_(?=\d)/gu, ""),
  );
  return forms[0] === "pi" ? [forms[1]] : [...new Set(forms)]; // pᵢ is not π.
}

/** The q of q', q̇ or ẋ₁, or undefined for a name with no dot or prime. */
export function undotted(name: string): string | undefined {
  const stem = name.normalize("NFD").replace(/\u0307|'$/u, "");
  return stem === name.normalize("NFD") ? undefined : stem.normalize("NFC");
}

/** What names stand for. A name is found as it was declared, or else by another spelling of it. */
export class Names<T> {
  private readonly exact = new Map<string, T>();
  private readonly plain = new Map<string, T[]>();

  /** `rateOf` says what a dot or a prime makes of a meaning, where it means anything. */
  constructor(
    private readonly outer?: Names<T>,
    readonly rateOf: ((meaning: T) => T | undefined) | undefined = outer?.rateOf,
  ) {}

  declare(name: string, meaning: T): void {
    this.exact.set(name, meaning);
    for (const form of plainForms(name)) append(this.plain, form, meaning);
  }

  get(name: string): T | undefined {
    return this.exact.get(name) ?? this.outer?.get(name);
  }

  /** More than one, if the name is another spelling of several. */
  find(name: string): T[] {
    const found = this.spelt(name);
    const stem = found.length === 0 && this.rateOf ? undotted(name) : undefined;
    return stem === undefined ? found : this.spelt(stem).flatMap((meaning) => this.rateOf!(meaning) ?? []);
  }

  private spelt(name: string): T[] {
    const exact = this.get(name);
    if (exact !== undefined) return [exact];
    const alike = new Set(plainForms(name).flatMap((form) => this.plain.get(form) ?? []));
    return alike.size > 0 ? [...alike] : (this.outer?.spelt(name) ?? []);
  }

  all(): string[] {
    return [...this.exact.keys(), ...(this.outer?.all() ?? [])];
  }
}
