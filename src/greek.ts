/** In the order of Unicode, which has two sigmas. */
const greek = `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau
  upsilon phi chi psi omega`.split(/\s+/);

/** θ is theta, Ω is Omega and ħ is hbar. */
export function spellOutGreek(text: string): string {
  // With the letters themselves, a bundle would not parse in a page that declares no charset.
  return text.replace(/[\u0391-\u03a9\u03b1-\u03c9\u0127]/gu, (letter) => {
    if (letter === "ħ") return "hbar";
    const word = greek[letter.toLowerCase().charCodeAt(0) - "α".charCodeAt(0)] ?? letter;
    return letter >= "α" ? word : word[0].toUpperCase() + word.slice(1);
  });
}
