// Finds where the gaps change sides inside a step, one stretch between two looks at a time.
import type { Engine } from "../engine/engine.js";
import { StepFailure } from "../errors.js";
import { findRoot } from "../solvers/root.js";
import type { Conditions } from "../system.js";
import { type Boundaries, type Contact, isOn, ULPS } from "./boundaries.js";
import { ALMOST, TOUCHING } from "./gaps.js";
import type { Stepping } from "./stepping.js";

/** Bodies that travel on together drift by rounding. So many times its noise beyond a boundary, a gap has left it. */
const SLACK = 1024;
/** A gap that changes by less than this share of itself within the rounding of the time is continuous there. */
const SMOOTH = 2 ** -20;
/** Across a zero, a gap changes at least so many times less in a narrow interval than in a wide one. At a pole, more. */
const CONTRAST = 16;

/** A fixed step that blows up can span countless periods. Plain gaps never need more looks than the first number. */
const PLAIN_LOOKS = 500;
const MOST_LOOKS = 1e5;

/** Something that a gap does at an offset in the step. */
export interface Crossing {
  readonly gap: number;
  readonly offset: number;
  /**
   * An event's gap `crosses` zero, `jumps` over it, is `undefined`, or `sinks` into a wall that it never left.
   * A singularity is `met` or `near`.
   */
  readonly kind: "crosses" | "jumps" | "undefined" | "sinks" | "met" | "near";
  /** The side that the gap had before. */
  readonly side: number;
}

export const fires = ({ kind }: Crossing): boolean => kind === "crosses" || kind === "jumps";

export class Crossings {
  /** Those found and not yet taken, in order. */
  private queue: Crossing[] = [];
  private offsets: Iterator<number, void> | undefined;
  /** The offsets of the last two looks, and the gaps there. The gaps' `sides` are those at the latest. */
  private from = 0;
  private to = 0;
  private readonly previous: Float64Array;
  private readonly current: Float64Array;
  private contacts: Contact[] | undefined;
  private readonly trial: Float64Array;

  constructor(
    engine: Engine,
    private readonly stepping: Stepping,
    private readonly conditions: Conditions,
    private readonly boundaries: Boundaries | undefined,
  ) {
    [this.previous, this.current, this.trial] = [0, 1, 2].map(() => engine.scratch(stepping.loop.gaps.count));
  }

  /** Begins on the step that has just been tried. */
  open(): void {
    const { gaps } = this.stepping.loop;
    [this.queue, this.to] = [[], 0];
    this.offsets = gaps.eventful > 0 ? this.looks() : undefined;
    this.current.set(gaps.values);
  }

  /** Takes the next crossing up to an offset. With "later", it has looked once more, and there may be one yet. */
  next(offset: number): Crossing | "later" | undefined {
    const [first] = this.queue;
    if (first) return Math.abs(first.offset) <= Math.abs(offset) ? this.queue.shift() : undefined;
    const to = Math.abs(this.to) <= Math.abs(offset) ? this.offsets?.next().value : undefined;
    if (to === undefined) return undefined;
    if (Math.abs(to) > Math.abs(this.to)) this.look(to);
    return "later";
  }

  /** Ends the search at a crossing. Gives it with the others that have come by then, and leaves the sides as before them. */
  close(last: Crossing): Crossing[] {
    const { sides } = this.stepping.loop.gaps;
    const later = this.queue.filter(fires);
    for (const { gap, side } of [last, ...later]) sides[gap] = side;
    const hasCome = ({ gap, offset, side }: Crossing): boolean =>
      offset === last.offset || this.valueAt(gap, last.offset) * side < 0;
    return [last, ...later.filter(hasCome)];
  }

  private *looks(): Generator<number, void> {
    const { path, looks, slope, loop } = this.stepping;
    const { h, unit } = path;
    let count = 0;
    for (const tau of looks && !slope ? looks.upTo(h / unit, path.elapsed / unit) : []) {
      yield tau * unit;
      if (loop.adaptive || ++count < PLAIN_LOOKS) continue;
      if (!this.conditions.events.some(({ sharp }) => sharp)) break;
      if (count > MOST_LOOKS)
        throw new StepFailure(
          "the step is far too long for the events: their conditions change too often within it. Try a smaller step, or none.",
        );
    }
    yield h;
  }

  private look(to: number): void {
    const { current, previous, stepping } = this;
    const { kernel, sides, next } = stepping.loop.gaps;
    [this.from, this.to, this.contacts] = [this.to, to, undefined];
    previous.set(current);
    if (to === stepping.path.h) current.set(next);
    else kernel(stepping.at(to), current);
    for (let gap = 0; gap < sides.length; gap++)
      sides[gap] = gap < this.conditions.events.length ? this.followEvent(gap) : this.followSingularity(gap);
    this.queue.sort((a, b) => Math.abs(a.offset) - Math.abs(b.offset));
  }

  /** Like `followEvent`, it notes what the gap does in the latest stretch, and gives its new side. */
  private followSingularity(gap: number): number {
    const { path, loop } = this.stepping;
    const { events, singularities } = this.conditions;
    const { values, caution } = loop.gaps;
    const value = this.current[gap];
    if (value > 0) this.note(gap, "met", singularities[gap - events.length].fatal ? this.rootOf(gap) : this.to);
    else if (this.to === path.h && caution[gap] * Math.abs(value - values[gap]) > -value) this.note(gap, "near");
    return Math.sign(value) || 0;
  }

  private followEvent(gap: number): number {
    const { path, loop } = this.stepping;
    const { bothWays } = this.conditions.events[gap];
    const [value, side] = [this.current[gap], loop.gaps.sides[gap]];
    if (Number.isNaN(value)) return (this.note(gap, "undefined"), 0);
    if (Math.abs(side) < 1) return this.followFromBoundary(gap);
    const isArmed = bothWays || side < 0;
    if (value * side < 0) {
      if (isArmed) this.locate(gap);
      return -side;
    }
    // A crossing at the very end of a step belongs to it, so that a sample or the run's end there comes after it.
    const recent = Math.max(Math.abs(loop.gaps.values[gap]), Math.abs(this.previous[gap]));
    if (isArmed && this.to === path.h && Math.abs(value) <= ALMOST * recent) {
      const contact = this.contactOf(gap);
      if (contact.heading === -side && isOn(contact, this.instant()))
        return (this.note(gap, "crosses"), -side * TOUCHING);
    }
    if (value !== 0) return side;
    // An inequality that only touches its boundary has not turned true.
    if (!bothWays) return -1;
    this.locate(gap);
    return 0;
  }

  /** A gap that was on its boundary must come clear of it before it can cross. */
  private followFromBoundary(gap: number): number {
    const { stepping, from, to } = this;
    const { bothWays } = this.conditions.events[gap];
    const side = stepping.loop.gaps.sides[gap];
    const { value, noise } = this.contactOf(gap);
    const origin = Math.sign(side) || (bothWays ? Math.sign(value) : -1);
    if (value * origin >= 0) return Math.abs(value) > noise ? origin : side;
    // An impact may leave a body a rounding error inside its wall.
    if (Math.abs(value) <= Math.max(SLACK * noise, -origin * this.previous[gap] || 0)) return side;
    if (Number.isNaN(this.previous[gap]) || !(bothWays || origin < 0)) return -origin;
    if (this.boundaries!.repels(gap, stepping.at((from + to) / 2), origin)) this.note(gap, "sinks", from);
    else if (side !== 0) this.locate(gap);
    return -origin;
  }

  private locate(gap: number): void {
    const { from, to } = this;
    const { elapsed, h, from: start } = this.stepping.path;
    const offset = this.rootOf(gap);

    // At a pole a gap changes sign without passing zero, and so it does at a jump, which turns only an inequality true.
    const across = (width: number): number =>
      Math.abs(this.valueAt(gap, offset + width) - this.valueAt(gap, offset - width));
    const narrow = ULPS * Number.EPSILON * Math.max(Math.abs(elapsed + offset), Math.abs(start + elapsed + offset));
    const leap = across(narrow);
    // The wide interval keeps near the step, unless that is itself too short for a contrast, as one over a kink is.
    const widest = Math.max(Math.abs(h), CONTRAST ** 2 * narrow);
    const wide = (): number => across(Math.min(widest, Math.max(narrow / SMOOTH, Math.abs(to - from) * ALMOST)));
    const isZero = leap < Math.abs(this.current[gap] - this.previous[gap]) * SMOOTH;
    const contrast = isZero || leap === 0 ? Infinity : wide() / leap;
    const isRounding = (): boolean => leap <= SLACK * this.boundaries!.contactsAt(this.stepping.at(offset))[gap].noise;
    if (leap === Infinity || contrast < 1 / CONTRAST) return;
    // Beside the edge of a gap's domain, the contrast is NaN, and nothing can be compared.
    if (!(contrast < CONTRAST) || isRounding()) this.note(gap, "crosses", offset);
    else if (!this.conditions.events[gap].bothWays) this.note(gap, "jumps", offset);
  }

  /** The first offset in the stretch at which a gap has changed sides, as far as the time can resolve it. */
  private rootOf(gap: number): number {
    const { to } = this;
    // A gap that has just left its boundary may come back within one stretch, as a sawtooth does. Its old zero is no root.
    const [side, middle] = [this.stepping.loop.gaps.sides[gap], (this.from + to) / 2];
    const from = Math.abs(side) < 1 && this.valueAt(gap, middle) * side > 0 ? middle : this.from;
    if (from === this.from && this.previous[gap] * this.current[gap] > 0) return from;
    const resolution = (Number.EPSILON * Math.abs(this.stepping.path.elapsed + from)) / 2;
    return findRoot((offset) => this.valueAt(gap, offset), from, to, resolution);
  }

  private note(gap: number, kind: Crossing["kind"], offset = this.to): void {
    this.queue.push({ gap, kind, offset, side: this.stepping.loop.gaps.sides[gap] });
  }

  private valueAt(gap: number, offset: number): number {
    this.stepping.loop.gaps.kernel(this.stepping.at(offset), this.trial);
    return this.trial[gap];
  }

  private contactOf(gap: number): Contact {
    const { stepping, to } = this;
    this.contacts ??= this.boundaries!.contactsAt(to === stepping.path.h ? stepping.path.next : stepping.at(to));
    return this.contacts[gap];
  }

  private instant(): number {
    return ULPS * Number.EPSILON * Math.abs(this.stepping.path.end);
  }
}
