// An integrator with an end and samples: what `simulate`, the command line and `compare` drive.
import { sized } from "../arrays/sized.js";
import { InputError, RunError } from "../errors.js";
import { chooseMethod } from "../methods/table.js";
import type { Kernel, System } from "../system.js";
import { energyAt, TOTAL } from "./energy.js";
import { Integrator } from "./integrator.js";
import { checkOptions, methodOptionNames, type Options } from "./options.js";
import { reportOf } from "./report.js";
import { stateOf, type Run } from "./result.js";
import { type Schedule, scheduleOf } from "./schedule.js";
import { loadSnapshot, type Snapshot, snapshotOf } from "./snapshot.js";
import { type Start, startOf } from "./start.js";
import type { How } from "./stepping.js";

/** Takes a sample: a row with the entries of `columnsOf`. The row is reused, so copy what you keep. */
export type Sink = (row: Float64Array) => void;

type Samples = Pick<Run, "times" | "series">;

const NO_SAMPLES: Samples = { times: new Float64Array(), series: {} };

export function columnCount({ variables, observables, equations }: System): number {
  return 1 + variables.length + observables.length + Number(equations.hasEnergy);
}

export function columnsOf({
  variables,
  observables,
  equations,
}: Pick<System, "variables" | "observables" | "equations">): string[] {
  return ["t", ...variables, ...observables, ...(equations.hasEnergy ? ["energy"] : [])];
}

/** The options with every choice filled in. Throws InputError if they are wrong for the system. */
export function resolveOptions(system: System, given: Options): Run["options"] {
  if (!system?.equations)
    throw new InputError("the first argument must be a system: import a generated one, or compile(model).");
  const { from = 0, until, every, times, parameters, initial, verify, ...how } = checkOptions(given);
  if (!Number.isFinite(until - from))
    throw new InputError("the span is too long: bring from and until closer together.");
  const set = Object.entries({ every, times: times && [...times], parameters, initial, verify }).filter(
    ([, value]) => value !== undefined,
  );
  return { from, until, ...Object.fromEntries(set), ...chooseMethod(sized(system, parameters), how) };
}

/** An integrator with what samples need besides. */
interface Machinery {
  readonly integrator: Integrator;
  readonly observe: Kernel;
  readonly observed: Float64Array;
}

/** That of the run which was released last. Building it takes as long as a hundred steps, so a like run takes it over. */
let spare: WeakRef<Machinery> | undefined;

function machineryFor(system: System, how: How, start: Start): Machinery {
  const last = spare?.deref();
  spare = undefined;
  const old = last?.integrator;
  const isLike = old?.system === system && methodOptionNames.every((name) => old.how[name] === how[name]);
  if (isLike && old.setParameters(start.parameters) && old.start(start.state)) return last!;
  old?.engine.release();
  let [observe, observed]: [Kernel, Float64Array] = [() => {}, new Float64Array()];
  const integrator = Integrator.at(system, how, start, (engine) => {
    if (system.observables.length > 0) observe = engine.kernel(system.equations.observables);
    observed = engine.scratch(system.observables.length);
  });
  return { integrator, observe, observed };
}

export interface SavedSimulation {
  readonly snapshot: Snapshot;
  /** The time between samples, how many have been taken, and the time of the latest. */
  readonly every?: number;
  readonly taken: number;
  readonly sampled: number;
  readonly seconds: number;
}

/** A run in progress. It is advanced a budget of work at a time, and its results do not depend on the budgets. */
export class Simulation {
  readonly system: System;
  readonly options: Run["options"];
  readonly integrator: Integrator;
  /** The samples that a run to the end takes, and those taken so far. */
  readonly samples: number;
  taken = 0;
  /** Called once, before the step that depends on the end. What is saved up to then can go on to any later end. */
  beforeEnd: (() => void) | undefined;
  private isEnding = false;
  private over = false;
  private seconds = 0;
  private readonly schedule: Schedule;
  private readonly row: Float64Array;
  private readonly machinery: Machinery;

  /** Throws InputError, before any work. */
  constructor(
    general: System,
    given: Options,
    private readonly sink: Sink = () => {},
  ) {
    const system = (this.system = sized(general, given?.parameters));
    const options = (this.options = resolveOptions(system, given));
    const start = startOf(system, options);
    this.schedule = scheduleOf(options);
    this.samples = this.schedule.count;
    this.row = new Float64Array(columnCount(system)).fill(NaN);
    this.machinery = machineryFor(system, options, start);
    this.integrator = this.machinery.integrator;
    this.integrator.horizon = options.until;
  }

  get t(): number {
    return this.integrator.log.t;
  }

  get steps(): number {
    return this.integrator.steps;
  }

  /** From 0 to 1. */
  get progress(): number {
    const { from, until } = this.options;
    return from === until ? 1 : (this.t - from) / (until - from);
  }

  /** Takes about so many steps and samples. Returns whether there is more to do. */
  advance(budget: number): boolean {
    const began = performance.now();
    const { integrator, schedule } = this;
    const { from, until } = this.options;
    const { log } = integrator;
    if (!log.begun) integrator.begin(Math.sign(until - from) || 1);
    for (const limit = integrator.effort + budget; !this.over && integrator.effort < limit;) {
      const sampling = this.taken < schedule.count;
      const t = this.nextTime();
      // A time within a fixed step of the end may lie in the short last one.
      if (this.beforeEnd && !this.isEnding && Math.abs(until - t) <= (this.options.step ?? 0)) {
        if (!integrator.advanceNear(t, limit - integrator.effort)) break;
        this.beforeEnd();
        this.isEnding = true;
      }
      if (!integrator.advanceTo(t, limit - integrator.effort)) break;
      const ended = log.status !== "running";
      this.over = ended || (t === until && this.taken >= schedule.count - 1);
      // A step can fail after its first samples, which then lie beyond the last good state.
      const isNew = this.taken === 0 || integrator.path.direction * (log.t - this.row[0]) > 0;
      if (ended && schedule.hasEnd ? isNew : sampling && log.t === t) this.sample();
    }
    this.seconds += (performance.now() - began) / 1000;
    return !this.over;
  }

  /** Undefined once the run has ended, or is past `beforeEnd`. It shares arrays with the run. */
  save(): SavedSimulation | undefined {
    const { integrator, taken, seconds } = this;
    if (!this.isEnding) integrator.catchUp(this.nextTime());
    if (this.isEnding || integrator.log.status !== "running") return undefined;
    return { snapshot: snapshotOf(integrator), every: this.options.every, taken, sampled: this.row[0], seconds };
  }

  /** Goes on from a run with the same options, but perhaps another end or another `every`. */
  load({ snapshot, every, taken, sampled, seconds }: SavedSimulation): void {
    const { options } = this;
    loadSnapshot(this.integrator, snapshot);
    const past =
      every === options.every || taken === 0 ? taken : Math.floor(Math.abs(this.t - options.from) / options.every!) + 1;
    this.taken = this.schedule.hasEnd ? Math.min(past, this.samples - 1) : past;
    [this.row[0], this.seconds] = [sampled, seconds];
  }

  /** The run so far, with the given samples. Throws RunError if it failed. */
  result(samples: Samples): Run {
    const { run, failure } = this.outcome(samples);
    if (failure) throw new RunError(failure, run);
    return run;
  }

  /** The run so far, and why it failed if it did. */
  outcome(samples = NO_SAMPLES): { run: Run; failure?: string } {
    const { integrator, options, steps, seconds, t } = this;
    const { status, events } = integrator.log;
    const { failure, warnings, ...energy } = reportOf(integrator);
    const run: Run = {
      status: status !== "running" ? status : this.over ? "completed" : "stopped",
      t,
      state: stateOf(this.system, integrator.shown(integrator.present)),
      ...samples,
      events,
      ...energy,
      steps,
      seconds,
      options,
      warnings,
    };
    return failure ? { run, failure } : { run };
  }

  /** Says that this run is not used any more. */
  release(): void {
    spare = new WeakRef(this.machinery);
  }

  private nextTime(): number {
    return this.taken < this.samples ? this.schedule.timeOf(this.taken) : this.options.until;
  }

  private sample(): void {
    const { integrator, row } = this;
    const { observe, observed } = this.machinery;
    const { present, path, stepping } = integrator;
    const shown = integrator.shown(present);
    row[0] = integrator.log.t;
    for (let i = 0; i < path.time; i++) row[i + 1] = shown[i];
    observe(present, observed);
    for (let i = 0; i < observed.length; i++) row[path.time + 1 + i] = observed[i];
    if (this.system.equations.hasEnergy) row[row.length - 1] = energyAt(stepping.loop.balance, present, TOTAL);
    this.taken++;
    integrator.effort++;
    this.sink(row);
  }
}
