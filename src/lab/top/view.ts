import { SECONDS_PER_UNIT } from "../../levitron/units.js";
import type { Fields } from "../address.js";
import { methodOptionsIn } from "../options.js";
import { byId, setText, whenStale } from "../page/dom.js";
import { type Control, fillForm, readForm, type View } from "../page/form.js";
import { MethodFields } from "../page/methods.js";
import { Remote } from "../remote.js";
import { Display, statusOf } from "./display.js";
import type { FlightCalls } from "./flight.js";
import { Playback } from "./playback.js";
import { Sliders } from "./sliders.js";

/** In seconds: how far the worker flies ahead, and the most that one frame moves the clock, as after a hidden tab. */
const LEAD = 0.5;
const CHART_MILLISECONDS = 250;
/** The methods that need a motion that H gives alone. */
const WITHOUT_DRAG = ["split", "verlet", "iterative-verlet", "lie-verlet"] as const;

/** The Levitron, live. Frames are drawn only while something moves. */
export class TopView implements View {
  readonly form = byId<HTMLFormElement>("top");
  private readonly sliders = new Sliders();
  private readonly method = new MethodFields(byId("top-method"), "split", 0.05);
  /** The top with drag needs the compiler, which is too large to load for the one without. */
  private readonly workers = ["flight.js", "compiler.js"].map((script) => new Remote<FlightCalls>(script, 1000));
  private drag = false;
  private readonly display = new Display(() => this.wake());
  private paused = matchMedia("(prefers-reduced-motion: reduce)").matches;
  private playback?: Playback;
  private fetching = false;
  private frame = 0;
  private lastFrame?: number;
  private lastCharts = 0;

  constructor() {
    this.form.addEventListener("input", ({ target }) =>
      ["speed", "camera"].includes((target as Control).name) ? this.wake() : void this.restart(),
    );
    byId("restart").addEventListener("click", () => void this.restart());
    byId("pause").addEventListener("click", () => this.pause(!this.paused));
    whenStale(this.display.canvas, () => this.wake());
    this.pause(this.paused);
  }

  open(fields: Fields): void {
    fillForm(this.form, fields);
    void this.restart();
  }

  close(): void {
    this.worker.cancel();
    this.playback = this.lastFrame = undefined;
    this.fetching = false;
  }

  private get worker(): Remote<FlightCalls> {
    return this.workers[Number(this.drag)];
  }

  private pause(paused: boolean): void {
    this.paused = paused;
    setText(byId("pause"), paused ? "Play" : "Pause");
    this.wake();
  }

  private async restart(): Promise<void> {
    this.close();
    this.drag = "drag" in readForm(this.form);
    this.method.withhold(this.drag ? WITHOUT_DRAG : [], "taylor");
    this.sliders.refresh();
    try {
      const options = { parameters: this.sliders.values, ...methodOptionsIn(readForm(this.form)) };
      const { how, inAngles } = await this.worker.call("start", options);
      this.playback = new Playback(await this.worker.call("next", 0));
      this.method.showDefaults(how);
      setText(byId("chart-name"), inAngles ? "In Euler angles: this method needs canonical variables." : "");
      this.wake();
    } catch (error) {
      this.fail(error as Error);
    }
  }

  private fail({ message }: Error): void {
    this.close();
    this.report(["refused", "Cannot start"], message);
  }

  private report([word, sentence]: [string, string], details: string): void {
    this.form.dataset.status = word;
    setText(byId("top-status"), sentence);
    setText(byId("top-details"), details);
  }

  private wake(): void {
    this.frame ||= requestAnimationFrame((now) => {
      this.frame = 0;
      if (this.playback) this.tick(this.playback, now);
    });
  }

  private tick(playback: Playback, now: number): void {
    const { speed, camera } = readForm(this.form);
    const rate = Number(speed) / SECONDS_PER_UNIT;
    const seconds = this.paused ? 0 : Math.min(LEAD, (now - (this.lastFrame ?? now)) / 1000);
    const wanted = playback.t + rate * seconds;
    playback.advance(rate * seconds);
    const moving = !this.paused && !playback.finished;
    this.lastFrame = moving ? now : undefined;
    if (moving) this.wake();
    if (moving && !this.fetching) void this.fetch(playback, rate * LEAD);

    this.display.drawTop(playback, camera);
    if (moving && now - this.lastCharts < CHART_MILLISECONDS) return;
    this.lastCharts = now;
    this.display.drawCharts(playback, this.drag);
    const { warnings, failure } = playback.update;
    const lagging = !playback.over && playback.t < wanted ? ["These options cannot keep up with this speed."] : [];
    const details = playback.ended && failure ? [failure] : [...warnings, ...lagging];
    this.report(statusOf(playback, this.paused), details.join("\n"));
  }

  private async fetch(playback: Playback, lead: number): Promise<void> {
    this.fetching = true;
    try {
      while (!this.paused && !playback.over && playback.horizon < playback.t + lead) {
        playback.add(await this.worker.call("next", playback.t + 1.5 * lead));
      }
      this.fetching = false;
    } catch (error) {
      this.fail(error as Error);
    }
  }
}
