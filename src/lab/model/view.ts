import { brief } from "../../run/result.js";
import type { Fields } from "../address.js";
import type { CompilerCalls } from "../compiler.worker.js";
import { byId, setText, whenStale } from "../page/dom.js";
import { type Control, controlsOf, fillForm, readForm, TYPING_MILLISECONDS, type View } from "../page/form.js";
import { MethodFields } from "../page/methods.js";
import type { Locator, Point } from "../page/traces.js";
import { Remote } from "../remote.js";
import { examples } from "./examples.js";
import { listOrbits, showExponent } from "./exponents.js";
import { type Kind, kinds } from "./kinds.js";
import type { OrbitPart, OrbitPlan } from "./orbits.js";
import { offerModel, showEndState, showMistake, withdrawModel } from "./outcome.js";
import { drawOrbits, type Portrait } from "./portrait.js";

const DRAW_MILLISECONDS = 700;
/** Of a file. The fields go into the URL, which browsers limit to about this. */
const MOST_BYTES = 2e6;

/** Any model: compiled and run whenever the typing pauses. */
export class ModelView implements View {
  readonly form = byId<HTMLFormElement>("hamiltonian");
  private readonly method = new MethodFields(byId("hamiltonian-method"), "taylor", 0.01);
  private readonly controls = controlsOf(this.form);
  private readonly worker = new Remote<CompilerCalls>("compiler.js", 400);
  private portrait?: Portrait;
  private pointUnder?: Locator;
  private typing?: number;

  constructor() {
    const choice = byId<HTMLSelectElement>("examples");
    const file = byId<HTMLInputElement>("file");
    byId("open").addEventListener("click", () => file.click());
    byId("save").addEventListener("click", () => byId("download").click());
    choice.append(...Object.keys(examples).map((name) => new Option(name)));
    this.form.addEventListener("input", ({ target }) => {
      if (target === this.form) return;
      if (target === choice) return this.showExample(choice.value);
      if (target === file) return void this.openFile(file);
      if (["across", "up", "angles"].includes((target as Control).name)) return this.draw();
      choice.value = "";
      if (target === this.controls.get("kind")) this.showFields();
      this.abandon();
      this.typing = window.setTimeout(() => void this.run(), TYPING_MILLISECONDS);
    });
    this.form.addEventListener("submit", () => void this.run());
    byId("stop").addEventListener("click", () => this.stop());
    byId("portrait").addEventListener("click", (event) => this.addOrbit(this.pointUnder?.(event)));
    whenStale(byId("portrait"), () => this.draw());
  }

  open(fields: Fields): void {
    if (Object.keys(fields).length === 0) return this.showExample(Object.keys(examples)[0]);
    const { across, up, ...rest } = fields;
    fillForm(this.form, rest);
    // The variables are known only once the model has been compiled.
    for (const [axis, name] of Object.entries({ across, up }))
      this.controls.get(axis)!.replaceChildren(...(name ? [new Option(name)] : []));
    this.showFields();
    byId<HTMLDetailsElement>("more").open = [...byId("more").querySelectorAll<Control>("[name]")].some(
      ({ value }) => value,
    );
    this.method.refresh();
    void this.run();
  }

  close(): void {
    this.abandon();
    this.portrait = undefined;
  }

  /** Ends the work on fields that are about to change. */
  private abandon(): void {
    clearTimeout(this.typing);
    this.worker.cancel();
    withdrawModel();
  }

  private showExample(name: string): void {
    this.open(examples[name]);
    byId<HTMLSelectElement>("examples").value = name;
  }

  private async openFile(input: HTMLInputElement): Promise<void> {
    const [file] = input.files!;
    if (!file) return;
    // The same file may be opened again, once it has been mended.
    input.value = "";
    this.close();
    try {
      const bytes = new Uint8Array(await file.slice(0, MOST_BYTES + 1).arrayBuffer());
      if (bytes.length > MOST_BYTES)
        throw new Error(`${file.name} is too large for the lab. Run it with precess simulate.`);
      this.open(await this.worker.call("fieldsInFile", { name: file.name, bytes }));
      // The page saves the fields in the URL when it hears of input.
      this.form.dispatchEvent(new Event("input"));
    } catch (error) {
      this.refuse(error as Error);
    }
  }

  /** Only the fields of the chosen kind of model are shown and read. */
  private showFields(): void {
    const kind = this.controls.get("kind")!.value as Kind;
    for (const name of Object.values(kinds).flat()) {
      const control = this.controls.get(name)!;
      control.disabled = control.parentElement!.hidden = !(kinds[kind] as readonly string[]).includes(name);
    }
    // Rates that are the whole motion take the place of H.
    byId(kind === "rates" ? "motion" : "added-rates").append(this.controls.get("rates")!.parentElement!);
  }

  /** Keeps the axes that the model still has. The others become the first pair that the section does not fix. */
  private offerAxes({ variables, columns }: OrbitPlan, chosen: Fields): void {
    const fixed = this.controls.get("section")!.value.split(/[^\p{L}\p{N}_]+/u);
    const half = Math.floor(variables.length / 2);
    const free = variables
      .slice(0, half)
      .findIndex((q, i) => !fixed.includes(q) && !fixed.includes(variables[half + i]));
    const usual = half === 0 ? columns : [0, half].map((i) => variables[Math.max(free, 0) + i]);
    ["across", "up"].forEach((axis, i) => {
      const select = this.controls.get(axis)!;
      select.replaceChildren(...columns.map((name) => new Option(name)));
      select.value = columns.includes(chosen[axis]) ? chosen[axis] : usual[i];
    });
  }

  private async run(): Promise<void> {
    this.close();
    this.report("running", "Compiling…");
    showEndState();
    listOrbits([]);
    setText(byId("warnings"), "");
    try {
      const plan = await this.worker.call("compile", readForm(this.form));
      showMistake(this.form);
      offerModel(plan);
      this.offerAxes(plan, readForm(this.form));
      listOrbits(plan.changes);
      await this.trace(plan);
    } catch (error) {
      this.refuse(error as Error);
    }
  }

  private refuse({ message }: Error): void {
    showMistake(this.form, message);
    this.report("refused", "Not run");
  }

  private async trace({ model, variables, columns, changes }: OrbitPlan): Promise<void> {
    const { length } = changes;
    const { paths, crossings, hasSection } = (this.portrait = {
      variables,
      columns,
      hasSection: !!model.events?.section,
      paths: [],
      crossings: [],
    } as Portrait);
    byId("section-figure").hidden = !hasSection;
    const notes: string[] = [];
    const finished: number[] = [];
    let [error, drawn] = [0, performance.now()];
    for (let i = 0; i < length; i++) {
      let part: OrbitPart;
      do {
        part = await this.worker.call("follow", i);
        paths[i] = (paths[i] ?? []).concat(part.path);
        crossings[i] = (crossings[i] ?? []).concat(part.crossings);
        this.report("running", `Orbit ${i + 1} of ${length}, t = ${brief(part.run.t, 4)}`);
        if (performance.now() - drawn > DRAW_MILLISECONDS) drawn = (this.draw(), performance.now());
      } while (!part.over);
      const { run, failure } = part;
      if (i === 0) this.method.showDefaults(run.options);
      if (i === 0 && !failure) showEndState(run);
      if (!failure) finished.push(i);
      error = Math.max(error, run.energyError);
      notes.push(...(failure ? [failure] : run.warnings).map((note) => `Orbit ${i + 1}: ${note}`));
      setText(byId("warnings"), notes.join("\n"));
    }
    this.draw();
    await this.measure(finished, length);
    const orbits = length === 1 ? "1 orbit" : `${length} orbits`;
    const points = hasSection ? `, ${crossings.flat().length} crossings` : "";
    const energy = Number.isNaN(error) ? "" : ` The energy's error is at most ${brief(error, 2)}.`;
    if (finished.length === length) this.report("done", `${orbits}${points}.${energy}`);
    else this.report("failed", `${length - finished.length} of ${orbits} did not reach the end`);
  }

  /** The exponents come after the picture, as they take longer. */
  private async measure(orbits: readonly number[], count: number): Promise<void> {
    for (const orbit of orbits) {
      this.report("running", `Lyapunov exponent ${orbit + 1} of ${count}`);
      const words = await this.worker.call("exponent", orbit).catch(({ message }: Error) => [message]);
      showExponent(orbit, words);
    }
  }

  private stop(): void {
    if (this.form.dataset.status !== "running") return;
    this.worker.cancel();
    this.report(this.portrait ? "stopped" : "refused", `Stopped: ${byId("hamiltonian-status").textContent}`);
    this.draw();
  }

  private report(word: string, sentence: string): void {
    this.form.dataset.status = word;
    const status = byId("hamiltonian-status");
    status.ariaBusy = `${word === "running"}`;
    setText(status, sentence);
  }

  private draw(): void {
    if (!this.portrait) return;
    this.pointUnder = drawOrbits(this.portrait, readForm(this.form));
    this.form.classList.toggle("planar", this.isPlanar);
  }

  /** Whether a point of the portrait is a whole start. */
  private get isPlanar(): boolean {
    const { across, up } = readForm(this.form);
    return across !== up && `${this.portrait?.variables.toSorted()}` === `${[across, up].sort()}`;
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
