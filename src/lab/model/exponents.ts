// The table of each orbit's largest Lyapunov exponent, which is also the legend of the pictures.
import { colorOf } from "../../report/browser/chart.js";
import { element } from "../../report/browser/element.js";
import { byId } from "../page/dom.js";

/** Names each orbit by what it changes in the model. Rows that came later would move the link below from under a click. */
export function listOrbits(changes: readonly string[]): void {
  const rows = changes.map((change, orbit) => {
    const name = element("th", { scope: "row" }, change || "the first orbit");
    name.style.setProperty("--orbit", colorOf(orbit));
    return element("tr", {}, name);
  });
  byId("exponents").replaceChildren(...rows);
}

/** The words are the value and its meaning, or else why there is none. */
export function showExponent(orbit: number, words: readonly string[]): void {
  const cells = words.map((text) => element("td", { colSpan: 3 - words.length }, text));
  byId("exponents").children[orbit].append(...cells);
}
