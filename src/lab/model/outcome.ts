// What the view says in words: a mistake, the end state, and how to repeat the run elsewhere.
import type { List } from "../../model.js";
import { element } from "../../report/browser/element.js";
import type { Run } from "../../run/result.js";
import { flagsOf } from "../options.js";
import { byId, setText, showCommand } from "../page/dom.js";
import { controlsOf, readForm } from "../page/form.js";
import type { OrbitPlan } from "./orbits.js";

/** Shows a message, or none, and marks the field whose name begins it. */
export function showMistake(form: HTMLFormElement, message = ""): void {
  const isSection = message.startsWith("events.section") && readForm(form).section;
  const key = isSection ? "section" : /^\w*/.exec(message)![0];
  for (const [name, control] of controlsOf(form)) {
    control.ariaInvalid = name === key ? "true" : null;
    if (name === key) control.closest("details")?.setAttribute("open", "");
  }
  // The formula and its carets must not wrap, and the rest must.
  const [, problem = message, place, fix] = /^(.*)\n {4}(.*\n *\^+) (.*)$/.exec(message) ?? [];
  const located = place ? [element("pre", {}, place.replace("\n    ", "\n")), element("p", {}, fix)] : [];
  byId("mistake").replaceChildren(...(message ? [element("p", {}, problem), ...located] : []));
}

/** A longer array shows only its first entries. */
const MOST_ENTRIES = 3;

function textOf(value: number | List): string {
  const entries = [value].flat(2);
  const rest = entries.length > MOST_ENTRIES ? [`… (${entries.length} in all)`] : [];
  return [...entries.slice(0, MOST_ENTRIES), ...rest].join(", ");
}

export function showEndState(run?: Run): void {
  const rows = run ? Object.entries({ t: run.t, ...run.state }) : [];
  byId("end-state").replaceChildren(
    ...rows.map(([name, value]) =>
      element("tr", {}, element("th", { scope: "row" }, name), element("td", {}, textOf(value))),
    ),
  );
}

export function offerModel({ model, options }: OrbitPlan): void {
  const json = `${JSON.stringify(model, null, 2)}\n`;
  setText(byId("model-json"), json);
  showCommand(byId("command"), "npx precess simulate model.json", [`--until ${options.until}`, ...flagsOf(options)]);
  byId<HTMLAnchorElement>("download").href = `data:application/json;charset=utf-8,${encodeURIComponent(json)}`;
  byId<HTMLButtonElement>("save").disabled = false;
}

/** Until the fields are compiled, a saved file would lack their last change. */
export function withdrawModel(): void {
  byId("download").removeAttribute("href");
  byId<HTMLButtonElement>("save").disabled = true;
}
