// What events and singularities do to a run: at its start, at a crossing, and after an impact.
import type { Engine } from "../engine/engine.js";
import { StepFailure } from "../errors.js";
import type { Conditions, Kernel, System } from "../system.js";
import { type Crossing, RESOLVED } from "./crossings.js";
import { energyAt } from "./energy.js";
import type { Log } from "./log.js";
import { brief, stateOf } from "./result.js";
import type { Stepping } from "./stepping.js";

/** A gap's rate is measured over so many times the width of a boundary, which is well above rounding. */
const BASELINE = 2 ** 20;
/** Impacts that follow each other at one instant, as along Newton's cradle, end after so many for each event. */
const MOST_ROUNDS = 100;

export class Events {
  private readonly conditions: Conditions;
  private readonly kernels: readonly { condition?: Kernel; set?: Kernel }[];
  private readonly field: Kernel;
  private readonly rates: Float64Array;
  private readonly probe: Float64Array;
  private readonly values: Float64Array;

  /** `shown` gives the variables that users see at a state. */
  constructor(
    engine: Engine,
    private readonly system: System,
    private readonly stepping: Stepping,
    private readonly shown: (state: Float64Array) => Float64Array,
  ) {
    const { conditions, field, size } = system.equations;
    this.conditions = conditions;
    this.kernels = conditions.events.map(({ condition, set }) => ({
      condition: condition && engine.kernel(condition),
      set: set && engine.kernel(set),
    }));
    this.field = engine.kernel(field);
    [this.rates, this.probe] = [engine.scratch(size), engine.scratch(size)];
    this.values = engine.scratch(Math.max(1, stepping.loop.gaps.count));
  }

  /** Takes the sides at the start, where a crossing within the time `width` of it is on the boundary. */
  begin(log: Log, width: number): void {
    const { path, loop } = this.stepping;
    const { events } = this.conditions;
    const { sides, values, caution } = loop.gaps;
    if (loop.gaps.count === 0) return;
    const headings = this.settle(width);
    sides.forEach((side, i) => {
      caution[i] = i >= events.length && !loop.adaptive && !this.isFatal(i) ? 1 / RESOLVED : 0;
      if (i >= events.length) return side > 0 && this.warn(log, { gap: i, kind: "met" }, path.state);
      const { stop, bothWays, set } = events[i];
      const heading = headings[i];
      const holds = heading === undefined ? side > 0 : heading >= 0 && values[i] !== 0;
      if (stop === true && !bothWays && !(set && heading !== undefined) && holds && this.allows(i, path.state))
        this.record(log, i, path.state);
      if (heading !== undefined) sides[i] = set && !bothWays ? -1 : heading;
    });
    if (log.status === "running") this.impacts(log, headings, width);
  }

  /** Whether a crossing ends its step. If so, it is for `act`, and otherwise it has been dealt with. */
  pass(log: Log, crossing: Crossing): boolean {
    const { gap, kind, offset } = crossing;
    if (this.isFatal(gap) && kind === "met") return true;
    if (kind !== "crosses" && kind !== "sinks") {
      if (!log.warnings[gap]) this.warn(log, crossing, this.stepping.at(offset));
      return false;
    }
    const { name, set, stop } = this.conditions.events[gap];
    const state = this.stepping.at(offset);
    if (!this.allows(gap, state) || (kind === "sinks" && !set)) return false;
    if (kind === "sinks") throw pileUp(name);
    if (set || Number(stop) === log.counts[gap] + 1) return true;
    this.record(log, gap, state);
    return false;
  }

  /** Fires events at the path's state, in turn, and takes the sides afresh. `width` is as for `begin`. */
  act(log: Log, gaps: readonly number[], width: number): void {
    for (const gap of gaps) this.fire(log, gap);
    if (log.status === "running") this.resume(log, width, gaps);
  }

  /** Takes the sides after the state has been changed. An event that has just fired is past its boundary. */
  resume(log: Log, width: number, fired: readonly number[] = [], round = 0): void {
    const { sides } = this.stepping.loop.gaps;
    if (sides.length === 0) return;
    const headings = this.settle(width);
    this.conditions.events.forEach(({ set, bothWays }, i) => {
      const heading = headings[i];
      if (heading !== undefined && fired.includes(i)) sides[i] = bothWays ? heading : heading || -1;
      else if (heading !== undefined && set && !bothWays) sides[i] = -1;
    });
    this.impacts(log, headings, width, fired, round);
  }

  /** Warns of the singularities that hold at a state. */
  check(log: Log, state: Float64Array): void {
    const { gaps } = this.stepping.loop;
    gaps.kernel(state, this.values);
    for (let gap = this.conditions.events.length; gap < gaps.count; gap++)
      if (this.values[gap] > 0 && !log.warnings[gap]) this.warn(log, { gap, kind: "met" }, state);
  }

  /** A body on a wall that moves into it strikes it at once, and that may start another impact. */
  private impacts(
    log: Log,
    headings: readonly (number | undefined)[],
    width: number,
    fired: readonly number[] = [],
    round = 0,
  ): void {
    const { path, loop } = this.stepping;
    const { events } = this.conditions;
    const struck = events.findIndex(
      ({ set, bothWays }, i) =>
        set && !bothWays && headings[i] === 1 && loop.gaps.sides[i] < 0 && this.allows(i, path.state),
    );
    if (struck < 0) return;
    if (round > MOST_ROUNDS * events.length) throw pileUp(events[struck].name);
    this.fire(log, struck);
    const passing = fired.filter((gap) => loop.gaps.sides[gap] > 0);
    if (log.status === "running") this.resume(log, width, [...passing, struck], round + 1);
  }

  /** Takes the gaps and their signs at the path's state. For each gap on its boundary, gives the side that it heads for. */
  private settle(width: number): (number | undefined)[] {
    const { path, loop } = this.stepping;
    const { kernel, values, sides } = loop.gaps;
    const { rates, probe } = this;
    kernel(path.state, values);
    this.field(path.state, rates);
    const moved = (change: (i: number) => number): number[] => {
      for (let i = 0; i < probe.length; i++) probe[i] = path.state[i] + change(i);
      kernel(probe, this.values);
      return [...this.values];
    };
    const baseline = path.direction * BASELINE * width;
    const [ahead, behind] = [moved((i) => baseline * rates[i]), moved((i) => -baseline * rates[i])];
    // Far from the origin, a state can come no nearer to a boundary than its own last digits allow.
    const rounded = moved((i) => Math.sign(rates[i]) * 2 * Number.EPSILON * Math.abs(path.state[i]));
    return Array.from(values, (value, i) => {
      sides[i] = Math.sign(value) || 0;
      const change = (ahead[i] - behind[i]) / (2 * BASELINE);
      const isOn = Math.abs(value) <= Math.max(Math.abs(change), Math.abs(rounded[i] - value)) || value === 0;
      return isOn ? Math.sign(change) || 0 : undefined;
    });
  }

  private isFatal(gap: number): boolean {
    const { events, singularities } = this.conditions;
    return singularities[gap - events.length]?.fatal ?? false;
  }

  private allows(gap: number, state: Float64Array): boolean {
    const { condition } = this.kernels[gap];
    return !condition || (condition(state, this.values), this.values[0] > 0);
  }

  private fire(log: Log, gap: number): void {
    const { path, loop } = this.stepping;
    const { state, carry } = path;
    if (this.isFatal(gap)) return this.warn(log, { gap, kind: "met" }, state);
    const { set } = this.kernels[gap];
    const { probe } = this;
    this.record(log, gap, state);
    if (!set) return;
    probe.set(state);
    set(state, probe);
    const work = energyAt(loop.balance, probe) - energyAt(loop.balance, state);
    if (!probe.every(Number.isFinite) || !Number.isFinite(work)) {
      const { name } = this.conditions.events[gap];
      throw new StepFailure(
        `the event ${name} sets a state that is not finite, or outside the model's domain. Check its formulas.`,
      );
    }
    loop.balance.impulses += work;
    probe.forEach((value, i) => value !== state[i] && ([state[i], carry[i]] = [value, 0]));
  }

  private record(log: Log, gap: number, state: Float64Array): void {
    const { name, stop } = this.conditions.events[gap];
    const { variables } = this.system;
    log.events.push({ name, t: state[variables.length], state: stateOf(this.system, this.shown(state)) });
    if (++log.counts[gap] === Number(stop) && log.status === "running") [log.status, log.cause] = ["stopped", name];
  }

  private warn(log: Log, { gap, kind }: Omit<Crossing, "offset">, state: Float64Array): void {
    const { events, singularities } = this.conditions;
    const t = brief(state[this.system.variables.length]);
    this.stepping.loop.gaps.caution[gap] = 0;
    if (kind === "undefined") {
      log.warnings[gap] =
        `Near t = ${t} the condition of the event ${events[gap].name} is undefined, so it cannot fire there.`;
      return;
    }
    const { when, advice, fatal } = singularities[gap - events.length];
    if (fatal) throw new StepFailure(`${when}: ${advice}`);
    const what = kind === "met" ? "the run is where" : "the step is too long for a pass so near to where";
    log.warnings[gap] = `At t = ${t} ${what} ${when}: ${advice}`;
  }
}

export function pileUp(name: string): StepFailure {
  return new StepFailure(
    `the impacts of ${name} pile up, as when a ball comes to rest. End the run before that, with stop or an event on a low speed.`,
  );
}
