// Finds where the indicators change sides inside a step, one stretch between two looks at a time.
import type { Engine } from "../engine/engine.js";
import { StepFailure } from "../errors.js";
import { findRoot } from "../solvers/root.js";
import type { Conditions } from "../system.js";
import { type Boundaries, type Contact, isOn, ULPS } from "./boundaries.js";
import { ALMOST, TOUCHING } from "./indicators.js";
import type { Stepping } from "./stepping.js";

/**
 * Bodies that travel on together drift by rounding. So many times its noise beyond a boundary, an indicator has left
 * it.
 */
const SLACK = 1024;
/** An indicator that changes by less than this share of itself within the rounding of the time is continuous there. */
const SMOOTH = 2 ** -20;
/**
 * Across a zero, an indicator changes at least so many times less in a narrow interval than in a wide one. At a pole,
 * more.
 */
const CONTRAST = 16;

/**
 * A fixed step that blows up can span countless periods. Plain indicators never need more looks than the first number.
 */
const PLAIN_LOOKS = 500;
const MOST_LOOKS = 1e5;

/** Something that an indicator does at an offset in the step. */
export interface Crossing {
  readonly indicator: number;
  readonly offset: number;
  /**
   * An event's indicator `crosses` zero, `jumps` over it, is `undefined`, or `sinks` into a wall that it never left.
   * A singularity is `met` or `near`.
   */
  readonly kind: "crosses" | "jumps" | "undefined" | "sinks" | "met" | "near";
  /** The side that the indicator had before. */
  readonly side: number;
}

export const fires = ({ kind }: Crossing): boolean => kind === "crosses" || kind === "jumps";

export class Crossings {
  /** Those found and not yet taken, in order. */
  private queue: Crossing[] = [];
  private offsets: Iterator<number, void> | undefined;
  /** The offsets of the last two looks, and the indicators there. The indicators' `sides` are those at the latest. */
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
    [this.previous, this.current, this.trial] = [0, 1, 2].map(() => engine.scratch(stepping.loop.indicators.count));
  }

  /** Begins on the step that has just been tried. */
  open(): void {
    const { indicators } = this.stepping.loop;
    [this.queue, this.to] = [[], 0];
    this.offsets = indicators.eventful > 0 ? this.looks() : undefined;
    this.current.set(indicators.values);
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

  /**
   * Ends the search at a crossing. Gives it with the others that have come by then, and leaves the sides as before
   * them.
   */
  close(last: Crossing): Crossing[] {
    const { sides } = this.stepping.loop.indicators;
    const later = this.queue.filter(fires);
    for (const { indicator, side } of [last, ...later]) sides[indicator] = side;
    const hasCome = ({ indicator, offset, side }: Crossing): boolean =>
      offset === last.offset || this.valueAt(indicator, last.offset) * side < 0;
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
    const { kernel, sides, next } = stepping.loop.indicators;
    [this.from, this.to, this.contacts] = [this.to, to, undefined];
    previous.set(current);
    if (to === stepping.path.h) current.set(next);
    else kernel(stepping.at(to), current);
    for (let indicator = 0; indicator < sides.length; indicator++)
      sides[indicator] =
        indicator < this.conditions.events.length ? this.followEvent(indicator) : this.followSingularity(indicator);
    this.queue.sort((a, b) => Math.abs(a.offset) - Math.abs(b.offset));
  }

  /** Like `followEvent`, it notes what the indicator does in the latest stretch, and gives its new side. */
  private followSingularity(indicator: number): number {
    const { path, loop } = this.stepping;
    const { events, singularities } = this.conditions;
    const { values, caution } = loop.indicators;
    const value = this.current[indicator];
    if (value > 0)
      this.note(indicator, "met", singularities[indicator - events.length].fatal ? this.rootOf(indicator) : this.to);
    else if (this.to === path.h && caution[indicator] * Math.abs(value - values[indicator]) > -value)
      this.note(indicator, "near");
    return Math.sign(value) || 0;
  }

  private followEvent(indicator: number): number {
    const { path, loop } = this.stepping;
    const { bothWays } = this.conditions.events[indicator];
    const [value, side] = [this.current[indicator], loop.indicators.sides[indicator]];
    if (Number.isNaN(value)) return (this.note(indicator, "undefined"), 0);
    if (Math.abs(side) < 1) return this.followFromBoundary(indicator);
    const isArmed = bothWays || side < 0;
    if (value * side < 0) {
      if (isArmed) this.locate(indicator);
      return -side;
    }
    // A crossing at the very end of a step belongs to it, so that a sample or the run's end there comes after it.
    const recent = Math.max(Math.abs(loop.indicators.values[indicator]), Math.abs(this.previous[indicator]));
    if (isArmed && this.to === path.h && Math.abs(value) <= ALMOST * recent) {
      const contact = this.contactOf(indicator);
      if (contact.heading === -side && isOn(contact, this.instant()))
        return (this.note(indicator, "crosses"), -side * TOUCHING);
    }
    if (value !== 0) return side;
    // An inequality that only touches its boundary has not turned true.
    if (!bothWays) return -1;
    this.locate(indicator);
    return 0;
  }

  /** An indicator that was on its boundary must come clear of it before it can cross. */
  private followFromBoundary(indicator: number): number {
    const { stepping, from, to } = this;
    const { bothWays } = this.conditions.events[indicator];
    const side = stepping.loop.indicators.sides[indicator];
    const { value, noise } = this.contactOf(indicator);
    const origin = Math.sign(side) || (bothWays ? Math.sign(value) : -1);
    if (value * origin >= 0) return Math.abs(value) > noise ? origin : side;
    // An impact may leave a body a rounding error inside its wall.
    if (Math.abs(value) <= Math.max(SLACK * noise, -origin * this.previous[indicator] || 0)) return side;
    if (Number.isNaN(this.previous[indicator]) || !(bothWays || origin < 0)) return -origin;
    if (this.boundaries!.repels(indicator, stepping.at((from + to) / 2), origin)) this.note(indicator, "sinks", from);
    else if (side !== 0) this.locate(indicator);
    return -origin;
  }

  private locate(indicator: number): void {
    const { from, to } = this;
    const { elapsed, h, from: start } = this.stepping.path;
    const offset = this.rootOf(indicator);

    // At a pole an indicator changes sign without passing zero, and so it does at a jump, which turns only an
    // inequality true.
    const across = (width: number): number =>
      Math.abs(this.valueAt(indicator, offset + width) - this.valueAt(indicator, offset - width));
    const narrow = ULPS * Number.EPSILON * Math.max(Math.abs(elapsed + offset), Math.abs(start + elapsed + offset));
    const leap = across(narrow);
    // The wide interval keeps near the step, unless that is itself too short for a contrast, as one over a kink is.
    const widest = Math.max(Math.abs(h), CONTRAST ** 2 * narrow);
    const wide = (): number => across(Math.min(widest, Math.max(narrow / SMOOTH, Math.abs(to - from) * ALMOST)));
    const isZero = leap < Math.abs(this.current[indicator] - this.previous[indicator]) * SMOOTH;
    const contrast = isZero || leap === 0 ? Infinity : wide() / leap;
    const isRounding = (): boolean =>
      leap <= SLACK * this.boundaries!.contactsAt(this.stepping.at(offset))[indicator].noise;
    if (leap === Infinity || contrast < 1 / CONTRAST) return;
    // Beside the edge of an indicator's domain, the contrast is NaN, and nothing can be compared.
    if (!(contrast < CONTRAST) || isRounding()) this.note(indicator, "crosses", offset);
    else if (!this.conditions.events[indicator].bothWays) this.note(indicator, "jumps", offset);
  }

  /** The first offset in the stretch at which an indicator has changed sides, as far as the time can resolve it. */
  private rootOf(indicator: number): number {
    const { to } = this;
    // An indicator that has just left its boundary may come back within one stretch, as a sawtooth does. Its old zero
    // is no root.
    const [side, middle] = [this.stepping.loop.indicators.sides[indicator], (this.from + to) / 2];
    const from = Math.abs(side) < 1 && this.valueAt(indicator, middle) * side > 0 ? middle : this.from;
    if (from === this.from && this.previous[indicator] * this.current[indicator] > 0) return from;
    const resolution = (Number.EPSILON * Math.abs(this.stepping.path.elapsed + from)) / 2;
    return findRoot((offset) => this.valueAt(indicator, offset), from, to, resolution);
  }

  private note(indicator: number, kind: Crossing["kind"], offset = this.to): void {
    this.queue.push({ indicator, kind, offset, side: this.stepping.loop.indicators.sides[indicator] });
  }

  private valueAt(indicator: number, offset: number): number {
    this.stepping.loop.indicators.kernel(this.stepping.at(offset), this.trial);
    return this.trial[indicator];
  }

  private contactOf(indicator: number): Contact {
    const { stepping, to } = this;
    this.contacts ??= this.boundaries!.contactsAt(to === stepping.path.h ? stepping.path.next : stepping.at(to));
    return this.contacts[indicator];
  }

  private instant(): number {
    return ULPS * Number.EPSILON * Math.abs(this.stepping.path.end);
  }
}
