// The table of each orbit's largest Lyapunov exponent, which is also the legend of the pictures.
import { colorOf } from "../../report/browser/chart.js";
import { element } from "../../report/browser/element.js";
import { byId } from "../page/dom.js";

export interface Exponent {
  readonly orbit: number;
  /** What the orbit changes in the model. */
  readonly change: string;
  /** The value and its meaning, or else why there is none. */
  readonly words: readonly string[];
}

export function showExponents(exponents: readonly Exponent[]): void {
  const rows = exponents.map(({ orbit, change, words }) => {
    const name = element("th", { scope: "row" }, change || "the first orbit");
    name.style.setProperty("--orbit", colorOf(orbit));
    return element("tr", {}, name, ...words.map((text) => element("td", { colSpan: 3 - words.length }, text)));
  });
  byId("exponents").replaceChildren(...rows);
}
