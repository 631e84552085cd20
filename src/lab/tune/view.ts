import { factsOf, headline, regionChart } from "../../levitron/tune/summary.js";
import { readToy } from "../../levitron/tune/toy.js";
import { drawChart } from "../../report/browser/chart.js";
import { element } from "../../report/browser/element.js";
import type { Chart } from "../../report/page.js";
import { dashed } from "../../run/options.js";
import type { Fields } from "../address.js";
import type { CompilerCalls } from "../compiler.worker.js";
import { byId, setText, showCommand, whenStale } from "../page/dom.js";
import { fillForm, readForm, TYPING_MILLISECONDS, type View } from "../page/form.js";
import { Remote } from "../remote.js";

/** The fields are named as the flags are. Text that has been read as a toy needs no quotes once it has no spaces or stars. */
function flagsOf({ square, ...fields }: Fields): string[] {
  const given = Object.entries(fields).filter(([, text]) => text.trim());
  const flags = given.map(([name, text]) => `--${dashed(name)} ${text.replace(/\s/g, "").replaceAll("*", "x")}`);
  return square ? [...flags, "--square"] : flags;
}

/** `precess tune`, whenever the typing pauses. */
export class TuneView implements View {
  readonly form = byId<HTMLFormElement>("tune");
  private readonly worker = new Remote<CompilerCalls>("compiler.js", 400);
  private chart?: Chart;
  private typing?: number;

  constructor() {
    this.form.addEventListener("input", () => {
      clearTimeout(this.typing);
      this.typing = window.setTimeout(() => void this.run(), TYPING_MILLISECONDS);
    });
    // Drawing changes the host's height, which an observer must not do while it reports.
    whenStale(byId("region"), () => setTimeout(() => this.draw()));
  }

  open(fields: Fields): void {
    fillForm(this.form, fields);
    void this.run();
  }

  close(): void {
    clearTimeout(this.typing);
    this.worker.cancel();
  }

  private async run(): Promise<void> {
    this.close();
    this.report("running", "Tuning…", []);
    try {
      const fields = readForm(this.form);
      const { tuning, warnings } = await this.worker.call("tune", readToy({ ...fields, square: "square" in fields }));
      const facts = tuning ? factsOf(tuning).slice(2) : [];
      byId("windows").replaceChildren(
        ...facts.flatMap(([label, value]) => [element("dt", {}, label), element("dd", {}, value)]),
      );
      showCommand(byId("tune-command"), "npx precess tune", flagsOf(fields));
      this.chart = tuning ? regionChart(tuning) : undefined;
      if (tuning) this.report("done", headline(tuning), warnings);
      else this.report("failed", "This toy does not fly", warnings);
    } catch (error) {
      this.report("refused", "Not tuned", [(error as Error).message]);
    }
    this.draw();
  }

  private report(word: string, sentence: string, details: readonly string[]): void {
    this.form.dataset.status = word;
    setText(byId("tune-status"), sentence);
    setText(byId("tune-details"), details.join("\n"));
  }

  private draw(): void {
    const host = byId("region");
    byId("region-figure").hidden = !this.chart;
    if (!this.chart || host.clientWidth === 0) return;
    host.replaceChildren(drawChart(this.chart, host.clientWidth));
    setText(byId("region-caption"), this.chart.caption!);
  }
}
