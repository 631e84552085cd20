import { Envelope } from "../../report/envelope.js";
import { between, type Pose } from "./pose.js";
import type { Update } from "./flight.js";

export const TRAIL_LENGTH = 2000;

/** The page's clock for a flight. The worker flies ahead, and nothing is shown before its time. */
export class Playback {
  t = 0;
  /** The angle through which the top has spun. */
  turned = 0;
  readonly trail: Pose[] = [];
  /** The time, the height, the energy's error and the spin, for the whole flight. */
  readonly history = new Envelope(4);
  /** The latest news from the worker. */
  update: Update;
  private readonly ahead: Pose[];
  private readonly startingEnergy: number;

  constructor(first: Update) {
    this.update = first;
    this.ahead = [...first.poses];
    this.startingEnergy = first.poses[0].energy;
    this.advance(0);
  }

  add(update: Update): void {
    this.update = update;
    for (const pose of update.poses) this.ahead.push(pose);
  }

  /** The time of the last sample that has arrived. */
  get horizon(): number {
    return this.ahead.at(-1)?.t ?? this.t;
  }

  /** Whether the worker has reached the end of the run. */
  get over(): boolean {
    return this.update.status !== "running";
  }

  /** Whether the clock has reached the end of the run, after which the top may still be dropping. */
  get ended(): boolean {
    return this.over && (this.t >= this.update.t || this.finished);
  }

  /** The time to show, which stands still during the drop. */
  get runTime(): number {
    return this.ended ? this.update.t : this.t;
  }

  get finished(): boolean {
    return this.over && this.ahead.length === 0;
  }

  get pose(): Pose {
    const last = this.trail.at(-1)!;
    return this.ahead.length > 0 ? between(last, this.ahead[0], this.t) : last;
  }

  /** False during the drop, which is for the picture and not for the charts. */
  inRun({ t }: Pose): boolean {
    return !this.over || t <= this.update.t;
  }

  /** Moves the clock on, but never past the samples. */
  advance(interval: number): void {
    const before = this.t;
    this.t = Math.min(before + interval, this.horizon);
    const due = this.ahead.findIndex(({ t }) => t > this.t);
    for (const pose of this.ahead.splice(0, due < 0 ? Infinity : due)) {
      this.trail.push(pose);
      if (this.inRun(pose))
        this.history.sink(Float64Array.of(pose.t, pose.centre[2], pose.energy - this.startingEnergy, pose.spin));
    }
    this.turned += this.pose.spin * (this.t - before);
    this.trail.splice(0, this.trail.length - TRAIL_LENGTH);
  }
}
