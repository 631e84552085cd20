// The pictures and words that show a flight.
import { SECONDS_PER_UNIT } from "../../levitron/units.js";
import { brief } from "../../run/result.js";
import type { Series } from "../../report/page.js";
import { byId, setText } from "../page/dom.js";
import { drawTraces, type Point } from "../page/traces.js";
import type { Playback } from "./playback.js";
import type { Frame, Picture, Pose } from "./pose.js";
import { scenePicture } from "./scene.js";
import { sketchPicture } from "./sketch.js";

/** The whole view backs away from a top that leaves sideways. */
function cameraFor(choice: string, { centre: [x, y] }: Pose): Frame["camera"] {
  if (choice === "close") return { height: 1.9, span: 1.15 };
  return { height: 1.1, span: Math.min(12, Math.max(3.5, 2.4 * Math.hypot(x, y))) };
}

/** A word for the style sheet, and the sentence for the reader. */
export function statusOf({ ended, update: { t, status } }: Playback, paused: boolean): [string, string] {
  const when = `t = ${brief(t, 6)}, after ${brief(t * SECONDS_PER_UNIT, 3)} s`;
  if (!ended) return paused ? ["paused", "Paused"] : ["flying", "Flying"];
  return status === "stopped" ? ["fell", `Fell at ${when}`] : ["failed", `The method failed at ${when}`];
}

/** A band becomes a zigzag, which fills it. */
function pointsOf({ x, y, upper }: Series): Point[] {
  const points = [...x].flatMap((t, i) => (upper ? [y[i], upper[i]] : [y[i]]).map((value): Point => [t, value]));
  return points.filter(([, value]) => Number.isFinite(value));
}

export class Display {
  readonly canvas = byId<HTMLCanvasElement>("stage");
  private picture?: Picture;
  private readonly redraw: () => void;

  constructor(redraw: () => void) {
    this.redraw = redraw;
  }

  drawTop({ pose, trail, turned, runTime }: Playback, camera: string): void {
    const { canvas } = this;
    const resolution = Math.min(devicePixelRatio, 2);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * resolution));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.picture ??= scenePicture(canvas, this.redraw) ?? this.sketch();
    this.picture({ pose, trail, turned, camera: cameraFor(camera, pose) });
    setText(byId("clock"), `t = ${runTime.toFixed(2)} · ${(runTime * SECONDS_PER_UNIT).toFixed(2)} s`);
  }

  /** With drag the energy is not conserved, so the spin takes its place. */
  drawCharts(playback: Playback, drag: boolean): void {
    const [heights, energyErrors, spins] = playback.history.series().map(pointsOf);
    const path = playback.trail.filter((pose) => playback.inRun(pose)).map(({ centre: [x, y] }) => [x, y] as const);
    drawTraces(byId("above"), { x: "x", y: "y", traces: [path], square: true });
    drawTraces(byId("height"), { x: "t", y: "z", traces: [heights] });
    setText(byId("energy-caption"), drag ? "Spin" : "Energy error");
    drawTraces(byId("energy"), { x: "t", y: drag ? "spin" : "H − H(0)", traces: [drag ? spins : energyErrors] });
  }

  private sketch(): Picture {
    setText(byId("stage-hint"), "A side view, as this browser has no WebGL");
    return sketchPicture(this.canvas);
  }
}
