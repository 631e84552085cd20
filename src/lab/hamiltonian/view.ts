import { brief } from "../../run/result.js";
import type { Fields } from "../address.js";
import type { CompilerCalls } from "../compiler.worker.js";
import { byId, setText, whenStale } from "../page/dom.js";
import { type Control, controlsOf, fillForm, readForm, TYPING_MILLISECONDS, type View } from "../page/form.js";
import { MethodFields } from "../page/methods.js";
import type { Locator, Point } from "../page/traces.js";
import { Remote } from "../remote.js";
import { offerModel, showEndState, showMistake } from "./outcome.js";
import { drawOrbits, type Orbits } from "./portrait.js";
import { presets } from "./presets.js";
import { namesIn, type Study, studyIn } from "./study.js";
import type { Stretch } from "./tracer.js";

const DRAW_MILLISECONDS = 700;

/** Any Hamiltonian: compiled and run whenever the typing pauses. */
export class HamiltonianView implements View {
  readonly form = byId<HTMLFormElement>("hamiltonian");
  private readonly method = new MethodFields(byId("hamiltonian-method"), "taylor", 0.01);
  private readonly controls = controlsOf(this.form);
  private readonly worker = new Remote<CompilerCalls>("compiler.js", 400);
  private orbits?: Orbits;
  private pointUnder?: Locator;
  private typing?: number;

  constructor() {
    const examples = byId<HTMLSelectElement>("examples");
    examples.append(...Object.keys(presets).map((name) => new Option(name)));
    this.form.addEventListener("input", ({ target }) => {
      if (target === examples) return this.showExample(examples.value);
      if (["across", "up", "angles"].includes((target as Control).name)) return this.draw();
      examples.value = "";
      clearTimeout(this.typing);
      this.typing = window.setTimeout(() => void this.run(), TYPING_MILLISECONDS);
    });
    this.form.addEventListener("submit", () => void this.run());
    byId("stop").addEventListener("click", () => this.stop());
    byId("portrait").addEventListener("click", (event) => this.addOrbit(this.pointUnder?.(event)));
    whenStale(byId("portrait"), () => this.draw());
  }

  open(fields: Fields): void {
    if (Object.keys(fields).length === 0) return this.showExample(Object.keys(presets)[0]);
    const { across, up, ...rest } = fields;
    fillForm(this.form, rest);
    this.offerAxes([...namesIn(fields.coordinates), ...namesIn(fields.momenta)], { across, up });
    this.method.refresh();
    void this.run();
  }

  close(): void {
    clearTimeout(this.typing);
    this.worker.cancel();
    this.orbits = undefined;
  }

  private showExample(name: string): void {
    this.open(presets[name]);
    byId<HTMLSelectElement>("examples").value = name;
  }

  /** Keeps the axes that are still variables. The others become the first pair that the section does not fix. */
  private offerAxes(variables: readonly string[], chosen: Fields): void {
    const fixed = this.controls.get("section")!.value.split(/[^\p{L}\p{N}_]+/u);
    const half = Math.floor(variables.length / 2);
    const free = variables
      .slice(0, half)
      .findIndex((q, i) => !fixed.includes(q) && !fixed.includes(variables[half + i]));
    ["across", "up"].forEach((axis, i) => {
      const select = this.controls.get(axis)!;
      select.replaceChildren(...variables.map((name) => new Option(name)));
      select.value = variables.includes(chosen[axis]) ? chosen[axis] : variables[Math.max(free, 0) + i * half];
    });
  }

  private async run(): Promise<void> {
    this.close();
    this.report("running", "Compiling…");
    showEndState();
    setText(byId("warnings"), "");
    try {
      const study = studyIn(readForm(this.form));
      const variables = await this.worker.call("start", study);
      showMistake(this.form);
      offerModel(study);
      this.offerAxes(variables, readForm(this.form));
      await this.trace(study, variables);
    } catch (error) {
      showMistake(this.form, (error as Error).message);
      this.report("refused", "Not run");
    }
  }

  private async trace({ model, orbits: { length } }: Study, variables: readonly string[]): Promise<void> {
    const { paths, crossings } = (this.orbits = {
      variables,
      hasSection: !!model.events,
      paths: [],
      crossings: [],
    } as Orbits);
    const notes: string[] = [];
    let [failures, drift, drawn] = [0, 0, performance.now()];
    for (let i = 0; i < length; i++) {
      let stretch: Stretch;
      do {
        stretch = await this.worker.call("next", i);
        paths[i] = (paths[i] ?? []).concat(stretch.path);
        crossings[i] = (crossings[i] ?? []).concat(stretch.crossings);
        this.report("running", `Orbit ${i + 1} of ${length}, t = ${brief(stretch.run.t, 4)}`);
        if (performance.now() - drawn > DRAW_MILLISECONDS) drawn = (this.draw(), performance.now());
      } while (!stretch.over);
      const { run, failure } = stretch;
      if (i === 0) this.method.showDefaults(run.options);
      if (i === 0 && !failure) showEndState(run);
      if (failure) failures++;
      drift = Math.max(drift, run.energyDrift);
      notes.push(...(failure ? [failure] : run.warnings).map((note) => `Orbit ${i + 1}: ${note}`));
      setText(byId("warnings"), notes.join("\n"));
    }
    const orbits = length === 1 ? "1 orbit" : `${length} orbits`;
    const points = model.events ? `, ${crossings.flat().length} crossings` : "";
    if (failures > 0) this.report("failed", `${failures} of ${orbits} did not reach the end`);
    else this.report("done", `${orbits}${points}. H changed by at most ${brief(drift, 2)}.`);
    this.draw();
  }

  private stop(): void {
    if (this.form.dataset.status !== "running") return;
    this.worker.cancel();
    this.report(this.orbits ? "stopped" : "refused", `Stopped: ${byId("hamiltonian-status").textContent}`);
    this.draw();
  }

  private report(word: string, sentence: string): void {
    this.form.dataset.status = word;
    const status = byId("hamiltonian-status");
    status.ariaBusy = `${word === "running"}`;
    setText(status, sentence);
  }

  private draw(): void {
    if (!this.orbits) return;
    this.pointUnder = drawOrbits(this.orbits, readForm(this.form));
    this.form.classList.toggle("planar", this.isPlanar);
  }

  /** Whether a point of the portrait is a whole start. */
  private get isPlanar(): boolean {
    const { across, up } = readForm(this.form);
    return this.orbits?.variables.length === 2 && across !== up;
  }

  private addOrbit(point?: Point): void {
    if (!point || !this.isPlanar) return;
    const { across, up, orbits } = readForm(this.form);
    const field = this.controls.get("orbits")!;
    field.value = `${orbits}\n${across} = ${brief(point[0], 3)}, ${up} = ${brief(point[1], 3)}`.trim();
    field.dispatchEvent(new Event("input", { bubbles: true }));
    void this.run();
  }
}
