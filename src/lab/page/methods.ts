import { methods } from "../../methods/table.js";
import { element } from "../../report/browser/element.js";
import { dashed, type MethodName, methodOptionNames, type MethodOptions, optionFacts } from "../../run/options.js";
import { setText } from "./dom.js";

const optionNames = methodOptionNames.filter((name) => name !== "method");

function controlFor(name: keyof MethodOptions): HTMLInputElement | HTMLSelectElement {
  const { choices, about: title } = optionFacts[name];
  if (!choices) return element("input", { name, title, spellcheck: false });
  return element("select", { name, title }, new Option("default", ""), ...choices.map((choice) => new Option(choice)));
}

/** The choice of method, with a field for each option that it uses. An empty field means the default. */
export class MethodFields {
  private readonly method: HTMLSelectElement;
  private readonly about = element("p", { className: "hint wide" });
  private readonly controls = new Map(optionNames.map((name) => [name, controlFor(name)]));

  constructor(host: HTMLElement, method: MethodName, step: number) {
    const choices = Object.keys(methods).map((name) => new Option(name, name, name === method, name === method));
    this.method = element("select", { name: "method" }, ...choices);
    this.controls.get("step")!.setAttribute("value", `${step}`);
    const labels = [...this.controls].map(([name, control]) =>
      element("label", {}, dashed(name).replaceAll("-", " "), control),
    );
    host.append(element("label", { className: "wide" }, "Method", this.method), this.about, ...labels);
    this.method.addEventListener("input", () => this.choose(this.method.value));
  }

  /** Offers all methods but these. If one of them was chosen, `substitute` takes its place. */
  withhold(withheld: readonly MethodName[], substitute: MethodName): void {
    for (const option of this.method.options) option.disabled = withheld.includes(option.value as MethodName);
    if (this.method.selectedOptions[0].disabled) this.choose(substitute);
    this.refresh();
  }

  refresh(): void {
    const { about, options } = methods[this.method.value as MethodName];
    setText(this.about, about);
    for (const [name, control] of this.controls) {
      control.disabled = control.parentElement!.hidden = !options.includes(name);
    }
  }

  private choose(method: string): void {
    this.method.value = method;
    // One method's order or form may be wrong for the next.
    for (const [name, control] of this.controls) if (name !== "step") control.value = "";
    this.refresh();
  }

  /** Shows in the empty fields what a run chose. */
  showDefaults(chosen: MethodOptions): void {
    for (const [name, control] of this.controls) {
      if (control instanceof HTMLInputElement) control.placeholder = `${chosen[name] ?? ""}`;
      else control.options[0].text = chosen[name] && control.value === "" ? `(${chosen[name]})` : "default";
    }
  }
}
