// Finds where the gaps change sides inside a step, one stretch between two looks at a time.
import { findRoot } from "../solvers/root.js";
import type { Conditions } from "../system.js";
import type { Stepping } from "./stepping.js";

/** A fixed step that covers more than this share of the distance to a singularity cannot be trusted near it. */
export const RESOLVED = 0.2;
/** From a start on a boundary, a look this far into the first step shows to which side the run leaves. */
const GLANCE = 2 ** -20;
/** Across a zero, a gap changes at least so many times less in a narrow interval than in a wide one. At a pole, more. */
const CONTRAST = 16;

/** Something that a gap does at an offset in the step. */
export interface Crossing {
  readonly gap: number;
  readonly offset: number;
  /** An event's gap `crosses`, is `undefined`, or `sinks` through a boundary that it never left. A singularity is `met` or `near`. */
  readonly kind: "crosses" | "undefined" | "sinks" | "met" | "near";
}

export class Crossings {
  /** Those found and not yet taken, in order. */
  private queue: Crossing[] = [];
  private offsets: Iterator<number, void> | undefined;
  /** The offset of the latest look. The gaps' `sides` are those there. */
  private reached = 0;
  private readonly previous: Float64Array;

  /** `current` and `trial` are scratch for the gaps, of the run's engine. */
  constructor(
    private readonly stepping: Stepping,
    private readonly conditions: Conditions,
    private readonly current: Float64Array,
    private readonly trial: Float64Array,
  ) {
    this.previous = new Float64Array(current.length);
  }

  /** Begins on the step that has just been tried. */
  open(): void {
    const { gaps } = this.stepping.loop;
    [this.queue, this.reached] = [[], 0];
    this.offsets = gaps.eventful > 0 ? this.looks() : undefined;
    this.current.set(gaps.values);
  }

  /** Takes the next crossing up to an offset. With "later", it has looked once more, and there may be one yet. */
  next(offset: number): Crossing | "later" | undefined {
    const [first] = this.queue;
    if (first) return Math.abs(first.offset) <= Math.abs(offset) ? this.queue.shift() : undefined;
    const to = Math.abs(this.reached) <= Math.abs(offset) ? this.offsets?.next().value : undefined;
    if (to === undefined) return undefined;
    if (Math.abs(to) > Math.abs(this.reached)) this.look(to);
    return "later";
  }

  /** Whether the step's end, or any look so far, has shown an event that is still to come. */
  get isPending(): boolean {
    return this.queue.some(({ kind }) => kind === "crosses");
  }

  private *looks(): Generator<number, void> {
    const { path, looks, slope, loop } = this.stepping;
    const { h, unit } = path;
    if (looks && !slope) for (const tau of looks.upTo(h / unit)) yield tau * unit;
    else if (loop.gaps.sides.includes(0)) yield GLANCE * h;
    yield h;
  }

  private look(to: number): void {
    const { current, previous, stepping, reached: from } = this;
    const { kernel, sides, caution, next } = stepping.loop.gaps;
    const { events, singularities } = this.conditions;
    previous.set(current);
    if (to === stepping.path.h) current.set(next);
    else kernel(stepping.at(to), current);
    const found = (gap: number, kind: Crossing["kind"]): unknown => this.queue.push({ gap, offset: to, kind });
    current.forEach((value, i) => {
      const side = Math.sign(value);
      if (i >= events.length) {
        if (side > 0 && singularities[i - events.length].fatal) this.locateEnd(i, from, to);
        else if (side > 0) found(i, "met");
        else if (caution[i] * Math.abs(value - previous[i]) > -value) found(i, "near");
      } else if (Number.isNaN(side)) found(i, "undefined");
      else if (events[i].bothWays ? sides[i] !== 0 && side !== sides[i] : sides[i] < 0 && side > 0)
        this.locate(i, from, to);
      // An inequality that only touches its boundary from outside has not turned true.
      sides[i] = side === 0 && sides[i] !== 0 && !events[i]?.bothWays ? -1 : side || 0;
    });
    this.queue.sort((a, b) => Math.abs(a.offset) - Math.abs(b.offset));
    this.reached = to;
  }

  /** A fatal singularity may hold already, after an event's `set`. */
  private locateEnd(gap: number, from: number, to: number): void {
    const { stepping, trial } = this;
    const valueAt = (offset: number): number => (stepping.loop.gaps.kernel(stepping.at(offset), trial), trial[gap]);
    this.queue.push({ gap, kind: "met", offset: this.previous[gap] > 0 ? from : findRoot(valueAt, from, to) });
  }

  private locate(gap: number, from: number, to: number): void {
    const { stepping, trial } = this;
    const { kernel, sides } = stepping.loop.gaps;
    const { elapsed, h, from: start } = stepping.path;
    const valueAt = (offset: number): number => (kernel(stepping.at(offset), trial), trial[gap]);
    const resolution = (Number.EPSILON * Math.abs(elapsed + from)) / 2;

    // A run that leaves a boundary may begin a rounding error beyond it. It must come clear before it can cross.
    let near = from;
    for (let share = 1 / 2; this.previous[gap] * sides[gap] <= 0 && from === 0; share /= 2) {
      near = share * to;
      if (valueAt(near) * sides[gap] > 0) break;
      if (Math.abs(near) > Math.max(resolution, Number.EPSILON * Math.abs(to))) continue;
      if (this.previous[gap] === 0 && !this.conditions.events[gap].set) near = from;
      else return void this.queue.push({ gap, offset: 0, kind: "sinks" });
      break;
    }
    const offset = findRoot(valueAt, near, to, resolution);

    // At a pole a gap changes sign without passing zero, and so it does at a jump, which turns only an inequality true.
    const across = (width: number): number => Math.abs(valueAt(offset + width) - valueAt(offset - width));
    const narrow = 4 * Number.EPSILON * Math.max(Math.abs(elapsed + offset), Math.abs(start + elapsed + offset));
    const leap = across(narrow);
    const wide = (): number => across(Math.min(Math.abs(h), Math.max(narrow / GLANCE, Math.abs(to - from) * 2 ** -10)));
    const isZero = leap < Math.abs(this.current[gap] - this.previous[gap]) * GLANCE;
    const contrast = isZero || leap === 0 ? Infinity : wide() / leap;
    // Beside the edge of a gap's domain, nothing can be compared.
    const isPole = leap === Infinity || contrast < 1 / CONTRAST;
    if (isPole || (contrast < CONTRAST && this.conditions.events[gap].bothWays)) return;
    this.queue.push({ gap, offset, kind: "crosses" });
  }
}
