// What events and singularities do to a run: at its start, at a crossing, and at the instant of an impact.
import type { Engine } from "../engine/engine.js";
import { StepFailure } from "../errors.js";
import type { Conditions, System } from "../system.js";
import { type Boundaries, type Contact, isOn } from "./boundaries.js";
import { type Crossing, fires } from "./crossings.js";
import { energyAt } from "./energy.js";
import { TOUCHING } from "./indicators.js";
import type { Log } from "./log.js";
import { brief, stateOf } from "./result.js";
import { pileUp } from "./stalls.js";
import type { Stepping } from "./stepping.js";

/** A fixed step that covers more than this share of the distance to a singularity cannot be trusted near it. */
const RESOLVED = 0.2;
/** Impacts that follow each other at one instant, as along Newton's cradle, end after so many rounds for each event. */
const MOST_ROUNDS = 100;
/** A `set` is its own inverse if doing it twice restores each variable to this share, as an elastic bounce does. */
const RESTORED = 1e-6;

/** An event's contact, and whether it counts as on its boundary at this instant. */
type Place = Omit<Contact, "noise"> & { readonly isOn: boolean };
type Survey = (state: Float64Array) => Place[];

export class Events {
  private readonly conditions: Conditions;
  /** Scratch for the state at the beginning of a round, and for the indicators. */
  private readonly before: Float64Array;
  private readonly values: Float64Array;

  /** `shown` gives the variables that users see at a state. A model without events has no `boundaries`. */
  constructor(
    engine: Engine,
    private readonly system: System,
    private readonly stepping: Stepping,
    private readonly boundaries: Boundaries | undefined,
    private readonly shown: (state: Float64Array) => Float64Array,
  ) {
    this.conditions = system.equations.conditions;
    this.before = engine.scratch(stepping.path.size);
    this.values = engine.scratch(stepping.loop.indicators.count);
  }

  /**
   * Takes the sides at a start, where a crossing within the time `width` is on the boundary, and so is none. Only two
   * things fire: a stop that holds, and a wall that the body is moving into.
   */
  begin(log: Log, width: number): void {
    const { path, loop } = this.stepping;
    const { events, singularities } = this.conditions;
    const { sides, caution } = loop.indicators;
    const survey = this.surveyor(width);
    const places = survey(path.state);
    singularities.forEach(({ fatal }, i) => (caution[events.length + i] = loop.adaptive || fatal ? 0 : 1 / RESOLVED));
    const due = this.eventsWhere(({ stop, bothWays }, i) => {
      const { value, heading, isOn } = places[i];
      const holds = isOn ? value !== 0 && (heading || value) > 0 : value > 0;
      return !bothWays && ((stop === true && holds) || (isOn && this.boundaries!.repels(i, path.state, -1)));
    });
    sides.fill(0);
    this.resolve(log, due, survey, places);
    if (log.status !== "running") return;
    for (const i of this.eventsWhere((_, i) => !this.boundaries!.canCross(i))) {
      log.warnings[i] =
        `The event ${events[i].name} cannot fire, except by chance: the two sides of its condition never cross, but at most touch or jump. ` +
        'Write one that changes sign, such as "sin(pi*t/T) = 0" for mod(t, T) = 0, or "y = 0" with the if "x < 0" for the cut of atan2.';
    }
  }

  /** Whether a crossing ends its step. If so, it is for `act`, and otherwise it has been dealt with. */
  pass(log: Log, crossing: Crossing): boolean {
    const { indicator, kind, offset } = crossing;
    const { events, singularities } = this.conditions;
    if (kind === "sinks" || singularities[indicator - events.length]?.fatal) return true;
    if (!fires(crossing)) {
      if (!log.warnings[indicator]) this.warn(log, indicator, kind, this.stepping.at(offset));
      return false;
    }
    const { set, stop } = events[indicator];
    const state = this.stepping.at(offset);
    if (!this.boundaries!.allows(indicator, state)) return false;
    if (set || Number(stop) === log.counts[indicator] + 1) return true;
    this.record(log, indicator, state);
    return false;
  }

  /** Fires the crossings at which a step has been cut, and all else that comes within the time `width`. */
  act(log: Log, crossings: readonly Crossing[], width: number): void {
    const { path, loop } = this.stepping;
    for (const { indicator, kind } of crossings) {
      if (kind === "sinks") throw pileUp(this.conditions.events[indicator].name);
      if (kind === "met") this.warn(log, indicator, kind, path.state);
    }
    // A zero that has been located is on the boundary, however coarse the rounding of its formula.
    const zeros = crossings.filter(({ kind }) => kind === "crosses");
    const survey = this.surveyor(
      width,
      new Map(zeros.map(({ indicator }) => [indicator, Math.abs(loop.indicators.values[indicator])])),
    );
    const places = survey(path.state);
    const due = this.eventsWhere(
      (_, i) => crossings.some(({ indicator }) => indicator === i) || this.isEntering(i, places[i]),
    );
    this.resolve(log, due, survey, places);
  }

  /** Writes the indicators at a state to `values`, and warns of the singularities that hold. */
  check(log: Log, state: Float64Array, values = this.values): void {
    const { kernel, count } = this.stepping.loop.indicators;
    kernel(state, values);
    for (let indicator = this.conditions.events.length; indicator < count; indicator++)
      if (values[indicator] > 0 && !log.warnings[indicator]) this.warn(log, indicator, "met", state);
  }

  /**
   * Fires events at one instant, in rounds: those that are due, in the model's order, then those that they have set off.
   * An event that has let the body pass is spent. One that has turned it back may be struck again, as in a wedge.
   */
  private resolve(log: Log, first: readonly number[], survey: Survey, start: readonly Place[]): void {
    const { path, loop } = this.stepping;
    const { events } = this.conditions;
    const { sides } = loop.indicators;
    const { before, boundaries } = this;
    const spent = new Set<number>();
    let [due, places] = [first, start];
    for (let round = 0; due.length > 0 && log.status === "running"; round++) {
      if (round > MOST_ROUNDS * events.length) throw pileUp(events[due[0]].name);
      const origins = due.map((event) => (sides[event] > 0 ? 1 : -1));
      const allowed = due.map((event) => boundaries!.allows(event, path.state));
      this.takeSides(places);
      before.set(path.state);
      for (const [k, event] of due.entries()) {
        const [origin, was] = [origins[k], places[event]];
        if (allowed[k] && events[event].set) places = this.strike(log, event, origin, survey, places);
        else if (allowed[k]) this.record(log, event, before);
        const { value, heading, isOn } = places[event];
        const isHeld = isOn ? heading === origin || (heading === 0 && was.heading !== 0) : value * origin > 0;
        const isWall = allowed[k] && events[event].set && isHeld;
        sides[event] = TOUCHING * (isWall ? origin : heading === 0 ? 0 : -origin);
        if (!isWall) spent.add(event);
      }
      due = this.eventsWhere((_, i) => !spent.has(i) && this.isSetOff(i, places[i]));
    }
    this.takeSides(places);
    this.check(log, path.state, loop.indicators.values);
    for (let indicator = events.length; indicator < sides.length; indicator++)
      sides[indicator] = Math.sign(loop.indicators.values[indicator]) || 0;
  }

  /** Does an event's `set`, and gives the places after it. */
  private strike(log: Log, event: number, origin: number, survey: Survey, places: readonly Place[]): readonly Place[] {
    const { path, loop } = this.stepping;
    const { state, carry } = path;
    const after = this.boundaries!.after(event, state);
    const next = survey(after);
    // Another wall has turned the body away already, and this one would send it through.
    const [was, now] = [places[event], next[event]];
    if (was.isOn && now.isOn && was.heading === origin && now.heading === -origin) return places;
    this.record(log, event, state);
    const work = energyAt(loop.balance, after) - energyAt(loop.balance, state);
    if (!after.every(Number.isFinite) || !Number.isFinite(work)) {
      const { name } = this.conditions.events[event];
      throw new StepFailure(
        `the event ${name} sets a state that is not finite, or outside the model's domain. Check its formulas.`,
      );
    }
    loop.balance.impulses += work;
    const before = path.direction < 0 ? state.slice() : undefined;
    for (let i = 0; i < path.time; i++) if (after[i] !== state[i]) [state[i], carry[i]] = [after[i], 0];
    if (before) this.checkReversal(log, event, before);
    return next;
  }

  /** A run backwards does a `set` as it is written, which retraces the motion only if it is its own inverse. */
  private checkReversal(log: Log, event: number, before: Float64Array): void {
    const { state, time } = this.stepping.path;
    const again = this.boundaries!.after(event, state);
    const isRestored = (x: number, i: number): boolean =>
      Math.abs(again[i] - x) <= RESTORED * (Math.abs(x) + Math.abs(state[i]));
    if (before.every(isRestored)) return;
    log.warnings.reversal ??= `At t = ${brief(state[time])} the run does the set of the event ${this.conditions.events[event].name} as it is written, although it goes backwards, so it does not retrace a forward run. For that, write the inverse in set.`;
  }

  /** Whether an indicator is on its boundary, and heading over it in a way that fires. */
  private isEntering(event: number, { isOn, heading }: Place): boolean {
    const side = this.stepping.loop.indicators.sides[event];
    return isOn && (this.conditions.events[event].bothWays ? heading * side < 0 : heading > 0 && side <= 0);
  }

  /** Whether the last round has made an event due: it has turned an inequality true, or met an equation exactly. */
  private isSetOff(event: number, place: Place): boolean {
    const { bothWays, set } = this.conditions.events[event];
    const side = this.stepping.loop.indicators.sides[event];
    if (!bothWays) return place.isOn ? this.isEntering(event, place) : side <= 0 && place.value > 0;
    // A plain section does not fire again when a wall on the same surface turns the body back.
    if (place.heading !== 0) return set !== undefined && this.isEntering(event, place);
    return place.value === 0 && Math.abs(side) === 1;
  }

  private takeSides(places: readonly Place[]): void {
    const { path, loop } = this.stepping;
    const { sides, changes } = loop.indicators;
    places.forEach(({ value, rate, heading, isOn }, i) => {
      sides[i] = isOn ? TOUCHING * (heading || Math.sign(sides[i])) : Math.sign(value) || 0;
      changes[i] = rate * path.trial;
    });
  }

  /** `leeway` has, for some indicators, a size up to which they are on their boundaries. */
  private surveyor(width: number, leeway?: ReadonlyMap<number, number>): Survey {
    return (state) =>
      (this.boundaries?.contactsAt(state) ?? []).map((contact, i) => {
        const { value, rate, heading } = contact;
        return { value, rate, heading, isOn: isOn(contact, width) || Math.abs(value) <= (leeway?.get(i) ?? 0) };
      });
  }

  private eventsWhere(holds: (event: Conditions["events"][number], index: number) => boolean): number[] {
    const found: number[] = [];
    this.conditions.events.forEach((event, i) => holds(event, i) && found.push(i));
    return found;
  }

  private record(log: Log, event: number, state: Float64Array): void {
    const { name, stop } = this.conditions.events[event];
    log.events.push({ name, t: state[this.stepping.path.time], state: stateOf(this.system, this.shown(state)) });
    if (++log.counts[event] === Number(stop) && log.status === "running") [log.status, log.cause] = ["stopped", name];
  }

  private warn(log: Log, indicator: number, kind: Crossing["kind"], state: Float64Array): void {
    const { events, singularities } = this.conditions;
    const t = brief(state[this.stepping.path.time]);
    this.stepping.loop.indicators.caution[indicator] = 0;
    if (kind === "undefined") {
      log.warnings[indicator] =
        `Near t = ${t} the condition of the event ${events[indicator].name} is undefined, so it cannot fire there.`;
      return;
    }
    const { when, advice, fatal } = singularities[indicator - events.length];
    if (fatal) throw new StepFailure(`${when}: ${advice}`);
    const what = kind === "met" ? "the run is where" : "the step is too long for a pass so near to where";
    log.warnings[indicator] = `At t = ${t} ${what} ${when}: ${advice}`;
  }
}
