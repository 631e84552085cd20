// A run that knows no end. The quiet loop takes its steps, and this deals with each one that halts the loop. Looking at
// a time inside a step changes nothing, so the motion has the same bits however it is looked at.
import { onEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import { WasmEngine } from "../engine/wasm.js";
import { StepFailure } from "../errors.js";
import { ACCEPTED, ENERGY_NOT_FINITE, REJECTED, STALLED, STATE_NOT_FINITE } from "../methods/path.js";
import { type Path, resolutionOf, startPath } from "../methods/path.js";
import type { Kernel, System } from "../system.js";
import { Boundaries, ULPS } from "./boundaries.js";
import { type Crossing, Crossings } from "./crossings.js";
import { energyAt, startBalance } from "./energy.js";
import { Events } from "./events.js";
import { JumpFinder } from "./jumps.js";
import { type Log, newLog } from "./log.js";
import { causeOf, creeps, leap, pileUp, review, REVIEW_STEPS } from "./stalls.js";
import { checkStart, type Start } from "./start.js";
import { type How, isCompiled, Stepping } from "./stepping.js";

/** WebAssembly is optimised only between calls, so a call takes at most so many steps. */
export const MOST_STEPS = 256;
/**
 * A first step that is longer than so many times the span says nothing of the units. Below that, the span has no
 * effect.
 */
const MOST_SPANS = 2 ** 24;

export class Integrator {
  readonly stepping: Stepping;
  readonly path: Path;
  log!: Log;
  /** The state at the present time. */
  present: Float64Array;
  /** The run's end, if it has one. A fixed step ends there, and no earlier step depends on it. */
  horizon: number | undefined;
  /** The steps, looks and events so far. */
  effort = 0;
  /** If the present is inside a step, the work of the jumps from the step's start up to it. */
  workInStep = 0;
  /** Scratch for a state. */
  readonly probe: Float64Array;
  /** Whether a step has been tried and not committed, and why it cannot be completed if it cannot. */
  private open = false;
  private fault: StepFailure | undefined;
  private readonly crossings: Crossings;
  private readonly events: Events;
  private readonly jumps: JumpFinder | undefined;
  private readonly field: Kernel;
  private readonly toVelocities: Kernel | undefined;
  private readonly slope: Float64Array;
  private readonly held: Float64Array;
  /** The sides of the indicators at the start of the open step. */
  readonly sides: Float64Array;
  /** The offset of the latest crossing that has been dealt with in the open step. */
  private passed: number | undefined;

  /** It must be given a start. `how` has every choice filled in. */
  constructor(
    readonly engine: Engine,
    readonly system: System,
    readonly how: How,
    public parameters: Float64Array,
  ) {
    const { conditions, field, legendre, size } = system.equations;
    const stepping = (this.stepping = new Stepping(engine, system, how, parameters));
    const boundaries =
      conditions.events.length > 0 ? new Boundaries(engine, system.equations, stepping.path) : undefined;
    this.sides = new Float64Array(stepping.loop.indicators.count);
    this.path = stepping.path;
    this.present = this.path.state;
    this.crossings = new Crossings(engine, stepping, conditions, boundaries);
    this.events = new Events(engine, system, stepping, boundaries, (state) => this.shown(state));
    this.jumps = system.equations.jumps ? new JumpFinder(engine, system, stepping) : undefined;
    this.field = engine.kernel(field);
    this.toVelocities = legendre ? engine.kernel(legendre.toVelocities) : undefined;
    [this.probe, this.slope, this.held] = [0, 1, 2].map(() => engine.scratch(size));
  }

  /** On the fastest engine, without a start. `also` takes what else the caller needs of that engine. */
  static on(system: System, how: How, parameters: Float64Array, also?: (engine: Engine) => void): Integrator {
    return onEngine(parameters, isCompiled(system, how), (engine) => {
      also?.(engine);
      return new Integrator(engine, system, how, parameters);
    });
  }

  /** Throws InputError for a bad start. */
  static at(system: System, how: How, start: Start, also?: (engine: Engine) => void): Integrator {
    const integrator = Integrator.on(system, how, start.parameters, also);
    if (!integrator.start(start.state)) checkStart(system, start);
    return integrator;
  }

  /** Begins a new run. False if the variables, the energy or the field are not finite there. */
  start(state: Float64Array): boolean {
    const { path, slope } = this;
    const { loop } = this.stepping;
    startPath(path, state);
    this.effort = 0;
    if (this.how.step) path.trial = path.nextTrial = this.how.step;
    startBalance(loop.balance);
    [loop.review, loop.kinks, loop.branches.resumes] = [REVIEW_STEPS, 0, 0];
    this.adopt(newLog(path.from, this.system.equations.conditions.events.length));
    this.field(path.state, slope);
    const numbers = [loop.balance.values.subarray(0, 1), state, slope.subarray(0, path.time)];
    return numbers.every((values) => values.every(Number.isFinite));
  }

  /** Goes on with the run whose numbers, as they were between two steps, have been put into the engine. */
  adopt(log: Log): void {
    [this.log, this.present, this.open] = [log, this.path.state, false];
  }

  /** Fixes the direction, and fires what holds at the start. `goal` is a time that the run is meant to reach. */
  begin(direction: number, goal = this.horizon ?? Infinity): void {
    const { path, log } = this;
    const { loop } = this.stepping;
    path.direction = direction;
    log.begun = true;
    if (loop.indicators.count === 0) return;
    if (loop.adaptive)
      do loop.plan();
      while (path.verdict === REJECTED);
    // In free flight, the first step is as long as the first guess allows, whatever the units.
    const planned = loop.adaptive && path.verdict === ACCEPTED ? Math.abs(path.h) : path.trial;
    const first = Math.min(planned, MOST_SPANS * Math.abs(goal - path.from));
    this.guarded(() => this.events.begin(log, ULPS * Number.EPSILON * Math.max(Math.abs(path.from), first)));
  }

  /** Whether the present lies between two steps. */
  get isBetweenSteps(): boolean {
    return !this.open;
  }

  /** The steps that lead to the present. */
  get steps(): number {
    return this.path.steps + Number(this.present !== this.path.state);
  }

  /** The variables that users see at a state. Valid until the next call. */
  shown(state: Float64Array): Float64Array {
    return this.toVelocities ? (this.toVelocities(state, this.probe), this.probe) : state;
  }

  /** Has the quiet loop halt on the step that reaches a time. */
  aimAt(t: number): void {
    this.stepping.loop.target = t - this.path.from - this.path.direction * this.snap(t);
  }

  /**
   * Moves the present to a time, or to the end of the run if that comes first. False if it spent its budget on the way.
   */
  advanceTo(t: number, budget = Infinity): boolean {
    const { log } = this;
    if (!log.begun && t !== log.t) this.begin(Math.sign(t - log.t), this.horizon ?? t);
    const limit = this.effort + budget;
    let arrived = false;
    this.aimAt(t);
    this.guarded(() => {
      while (log.status === "running" && !(arrived = this.approach(t, limit - this.effort)) && this.effort < limit);
    });
    if (!arrived) this.rest();
    return arrived || log.status !== "running";
  }

  /** Goes on until the next step would come to a time, and takes none of that step. False if it spent its budget. */
  advanceNear(t: number, budget: number): boolean {
    const { path, log } = this;
    const near = t - path.direction * 2 * this.instant(t);
    const isNear = (): boolean =>
      path.direction * (near - path.from - (this.open ? path.end : path.elapsed)) <= this.snap(t);
    this.aimAt(near);
    this.guarded(() => {
      for (const limit = this.effort + budget; log.status === "running" && !isNear() && this.effort < limit;)
        this.approach(near, limit - this.effort);
    });
    this.rest();
    return isNear() || log.status !== "running";
  }

  /** A spent budget can leave events recorded beyond the present. This moves the present past them, up to a time. */
  catchUp(limit: number): void {
    const { path, log, passed } = this;
    if (!this.open || passed === undefined) return;
    const crossed = path.from + path.elapsed + passed;
    const t = crossed + path.direction * 2 * this.instant(crossed);
    if (path.direction * (t - log.t) > 0) this.advanceTo(path.direction * (t - limit) < 0 ? t : limit);
  }

  /** From the start of a step, finds the present inside it again. What happened on the way is in the log already. */
  reenter(): void {
    const { log } = this;
    const { loop } = this.stepping;
    const { kinks } = loop;
    // No event may reach the count at which it stops.
    this.log = { ...structuredClone(log), counts: log.counts.map(() => -Infinity) };
    this.advanceTo(log.t);
    [this.log, loop.kinks] = [log, kinks];
  }

  /** Ends the step at the present, so that the parameters and the variables can change. `enter` must follow. */
  leave(): void {
    const { path, log } = this;
    const { balance } = this.stepping.loop;
    if (this.present !== path.state) this.guarded(() => this.cut(log.t - path.from - path.elapsed));
    this.adopt(log);
    balance.impulses -= energyAt(balance, path.state);
  }

  /** False if the engine cannot do it: kernels in TypeScript keep the parameters that they were made with. */
  setParameters(values: Float64Array): boolean {
    if (!(this.engine instanceof WasmEngine)) return false;
    this.engine.setParameters((this.parameters = values));
    this.stepping.forget?.();
    return true;
  }

  /** Goes on with other variables. The change of the energy counts as work. Events may take it as a start. */
  enter(state: Float64Array, asStart = true): void {
    const { path, log } = this;
    const { balance } = this.stepping.loop;
    if (!log.begun) return void this.start(state);
    for (let i = 0; i < path.time; i++) if (state[i] !== path.state[i]) [path.state[i], path.carry[i]] = [state[i], 0];
    balance.impulses += energyAt(balance, path.state);
    const width = this.instant(log.t);
    this.guarded(() => (asStart ? this.events.begin(log, width) : this.events.act(log, [], width)));
  }

  /** One move towards a time. True once the present is there. */
  private approach(t: number, budget: number): boolean {
    const { path, log } = this;
    const { from, direction } = path;
    const snap = this.snap(t);
    const offset = t - from - path.elapsed;
    if (direction * offset <= snap && (direction * offset <= 0 || path.steps > 0)) return this.arrive(t, path.state);
    if (!this.open) return (this.openStep(t, budget), false);

    const inside = direction * (path.end - (t - from)) > snap;
    if (this.fault) throw this.fault;
    const crossing = this.crossings.next(inside ? offset + direction * this.instant(t) : path.h);
    this.effort++;
    if (crossing && crossing !== "later") this.passed = crossing.offset;
    if (crossing && crossing !== "later" && this.events.pass(log, crossing)) this.act(crossing);
    if (crossing) return false;
    if (!inside) {
      this.commit();
      return path.direction * (t - path.from - path.elapsed) <= this.snap(t) && this.arrive(t, path.state);
    }

    this.workInStep = this.passJumps(offset);
    this.held.set(this.stepping.at(offset));
    if (t === this.horizon) this.events.check(log, this.held);
    return this.arrive(t, this.held);
  }

  private arrive(t: number, state: Float64Array): true {
    [this.log.t, this.present] = [t, state];
    return true;
  }

  /** Puts the present at the start of the step being tried, unless it is further on already. */
  private rest(): void {
    const { path, log } = this;
    const t = path.state[path.time];
    if (!this.open || log.status !== "running" || path.direction * (t - log.t) >= 0) this.arrive(t, path.state);
  }

  /** Runs the quiet loop. If it halts, its step is open. */
  private openStep(t: number, budget: number): void {
    const { path, stepping, log } = this;
    const { loop } = stepping;
    const { steps } = path;
    stepping.slope = this.fault = this.passed = undefined;
    this.sides.set(loop.indicators.sides);
    try {
      stepping.advance(Math.min(budget, MOST_STEPS));
    } catch (error) {
      if (!(error instanceof StepFailure)) throw error;
      [this.fault, loop.halted] = [error, 1];
    }
    this.effort += Math.max(1, path.steps - steps);
    if (!loop.halted) return;
    if (path.steps >= loop.review) review(stepping, log, (this.horizon ?? t) - path.from);
    if (path.verdict === STALLED) {
      this.field(path.state, this.slope);
      leap(stepping, log, this.slope);
    }
    // Just on its break, a formula such as sin(t)/abs(t) has no value, so the step goes a little further.
    if (loop.adaptive && path.verdict === ENERGY_NOT_FINITE) {
      path.verdict = ACCEPTED;
      stepping.shorten(path.h + path.direction * this.instant(path.from + path.end));
    }
    this.fault ??= this.faultOfStep();
    if (!loop.adaptive && this.horizon !== undefined) this.endAt(this.horizon);
    this.open = true;
    this.crossings.open();
  }

  private faultOfStep(): StepFailure | undefined {
    // The power may be infinite where the motion is not, as at t = 0 under the force sqrt(t).
    if (this.path.verdict === STATE_NOT_FINITE) this.stepping.assumeBalance();
    const { verdict } = this.path;
    if (verdict === ACCEPTED) return undefined;
    const what = verdict === STATE_NOT_FINITE ? "the next step is not finite" : "the energy is no longer finite";
    const remedy = this.how.step
      ? "Try a smaller step, or none."
      : "End the run earlier, or add an event that stops it.";
    return new StepFailure(`${what}: the state blows up or leaves the model's domain. ${remedy}`);
  }

  /** If the step being tried passes a time, it is taken again to end there. */
  private endAt(t: number): void {
    const { path } = this;
    const { loop } = this.stepping;
    const [before, after] = [path.elapsed, path.end].map((elapsed) => path.direction * (elapsed - (t - path.from)));
    if (before >= 0 || after <= this.snap(t)) return;
    this.shorten(t - path.from - path.elapsed);
    if (loop.follows) loop.follow();
  }

  /** The energy is looked at wherever a step is cut short. */
  private shorten(offset: number): void {
    const { balance } = this.stepping.loop;
    const { stride } = balance;
    [this.path.verdict, this.fault, balance.stride] = [ACCEPTED, undefined, 1];
    this.stepping.shorten(offset);
    balance.stride = stride;
    const fault = this.faultOfStep();
    if (fault) throw fault;
  }

  /** The work of the energy's jumps in the open step up to an offset. At one that ends the run, the step ends too. */
  private passJumps(offset: number): number {
    const passage = this.jumps?.upTo(offset, this.log);
    if (!passage?.end) return passage?.work ?? 0;
    this.shorten(passage.end.offset);
    this.commit(passage.work);
    throw passage.end.failure;
  }

  private commit(work = this.passJumps(this.path.h)): void {
    const { path } = this;
    const { balance } = this.stepping.loop;
    balance.impulses += work;
    // Samples have used the same scratch.
    if (balance.due) energyAt(balance, path.next);
    this.stepping.commit();
    this.open = false;
    // Fixed steps are counted afresh from the end of a short one.
    if (this.how.step && Math.abs(path.h) !== this.how.step)
      [path.origin, path.stepsAtOrigin] = [path.elapsed, path.steps];
  }

  /** Ends the open step at an offset, from which fixed steps are then counted. */
  private cut(offset: number): void {
    const { path } = this;
    this.shorten(offset);
    // Where every step is cut short the trial would grow without bound, and the state after this one may have another
    // size.
    path.nextTrial = Math.min(path.nextTrial, path.trial);
    path.noise.fill(0);
    this.commit();
    [path.origin, path.stepsAtOrigin] = [path.elapsed, path.steps];
  }

  /** Ends the step at a crossing, and fires its event with all those of the same instant. */
  private act(first: Crossing): void {
    const { path, log } = this;
    const crossings = this.crossings.close(first);
    const event = this.system.equations.conditions.events[first.indicator];
    if (event && Math.abs(first.offset) <= ULPS * resolutionOf(path) && creeps(log, path.steps))
      throw pileUp(event.name);
    this.stepping.loop.kinks++;
    this.cut(first.offset);
    this.events.act(log, crossings, ULPS * resolutionOf(path));
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof StepFailure)) throw error;
      [this.log.status, this.log.cause] = ["failed", causeOf(error, this.system.equations)];
    }
  }

  /** The rounding of a time. */
  private instant(t: number): number {
    return ULPS * Number.EPSILON * Math.max(Math.abs(this.path.from), Math.abs(t));
  }

  /** A time so near to the end of a fixed step is that end: ten steps of 0.1 make 1. */
  private snap(t: number): number {
    const { step } = this.how;
    return step ? Math.min(this.instant(t), step / 1e3) : 0;
  }
}
