// `integrator` and `restore`: a run that is advanced, looked at and pushed frame by frame.
import { sized } from "../arrays/sized.js";
import { checkAgainst, isObject, isRecord, show } from "../check.js";
import { InputError, RunError } from "../errors.js";
import type { System } from "../system.js";
import { seal, type Sealed, unseal } from "../text/sealed.js";
import { energyAt, TOTAL } from "./energy.js";
import { Integrator as Core } from "./integrator.js";
import { type Options, optionFacts } from "./options.js";
import { reportOf } from "./report.js";
import { byName, type Run, type RunEvent, stateOf } from "./result.js";
import { intervals } from "./schedule.js";
import { resolveOptions } from "./simulation.js";
import { fingerprintOf, loadSnapshot, type Snapshot, snapshotOf } from "./snapshot.js";
import { changedStart, checkStart, type Start, startOf } from "./start.js";
import type { How } from "./stepping.js";

/** The options that need an end. */
const OF_WHOLE_RUNS = ["until", "every", "times", "verify"] as const;
const FORMAT = { format: "precess integrator", version: 1 };
const changeRules = { parameters: optionFacts.parameters, state: optionFacts.initial };

export type IntegratorOptions<V extends string = string, P extends string = string> = Omit<
  Options<V, P>,
  (typeof OF_WHOLE_RUNS)[number]
>;

export interface Changes<V extends string = string, P extends string = string> {
  readonly parameters?: Options<V, P>["parameters"];
  readonly state?: Options<V, P>["initial"];
}

interface Saved {
  readonly model: number;
  readonly options: IntegratorOptions;
  readonly snapshot: Snapshot;
}

const isSame = (a: Float64Array, b: Float64Array): boolean => a.every((value, i) => value === b[i]);

/** `set` has the checks of a start, whose messages speak of one. */
function inWordsOfSet<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = error.message.replace(/(?<=Set it in )initial|(?<=Change the )initial values/, "state");
    throw new InputError(message.replace(/cannot start here(.*) at the start/, "cannot go on from there$1"));
  }
}

/** A run without an end. However it is advanced, its states and events have the bits of one long run. */
export class Integrator<V extends string = string, P extends string = string> {
  // Truly private, so that printing an integrator does not print its engine's memory.
  #core: Core;
  /** The lists of a model with arrays, made once a frame. */
  private shown: Run<V>["state"] | undefined;
  private fingerprint: number | undefined;

  /** @internal */
  constructor(core: Core) {
    this.#core = core;
  }

  /** @internal */
  get core(): Core {
    return this.#core;
  }

  get t(): number {
    return this.core.log.t;
  }

  /** The variables at `t`. It is a copy: only `set` changes the run. */
  get state(): Run<V>["state"] {
    const { core } = this;
    const state = this.shown ?? (stateOf(core.system, core.shown(core.present)) as Run<V>["state"]);
    if (core.system.arrays) this.shown = state;
    return state;
  }

  /** The present value of each parameter. */
  get parameters(): Run<P>["state"] {
    const { system, parameters } = this.core;
    const named = system.arrays?.parameters.read(parameters) ?? byName(Object.keys(system.parameters), parameters);
    return named as Run<P>["state"];
  }

  /** Once an event has stopped the run, or it has failed, it stays where it is. */
  get status(): "running" | "stopped" | "failed" {
    return this.core.log.status;
  }

  /** @internal */
  get energy(): number {
    return energyAt(this.core.stepping.loop.balance, this.core.present, TOTAL);
  }

  /** What `simulate` would warn of, had it ended at `t`. */
  get warnings(): string[] {
    return reportOf(this.core).warnings;
  }

  /** Moves to a time, and returns the events on the way. The first move fixes the direction. Throws RunError on failure. */
  advanceTo(t: number): RunEvent<V>[] {
    const { core } = this;
    const { log, path, how } = core;
    if (!Number.isFinite(t)) throw new InputError(`advanceTo needs a finite time, but it got ${show(t)}.`);
    if (log.begun && path.direction * (t - log.t) < 0 && log.status === "running") {
      throw new InputError(
        `advanceTo(${t}) would turn back from t = ${log.t}. Give the time to reach, not a duration. To go back, restore an earlier save().`,
      );
    }
    if (how.step) intervals(path.from, t, how.step, "step");
    if (t !== log.t && log.status === "running") {
      core.advanceTo(t);
      this.shown = undefined;
    }
    this.checkFailure();
    return this.takeEvents() as RunEvent<V>[];
  }

  /** Changes parameters and variables at the present time. Wrong values are refused, and change nothing. */
  set(changes: Changes<V, P>): void {
    const { core } = this;
    const { system, log } = core;
    const given = checkAgainst<Changes>(changeRules, changes, "{ parameters: { M: 8.3 }, state: { px: 0.01 } }");
    const now = { parameters: core.parameters, state: core.present.slice() };
    now.state.set(core.shown(core.present).subarray(0, core.path.time));
    const next = inWordsOfSet(() => changedStart(system, now, given.parameters, given.state));
    if (isSame(next.parameters, now.parameters) && isSame(next.state, now.state)) return;
    if (log.status !== "running")
      throw new InputError(`the run has ${log.status}, so set cannot change it. Make a new integrator.`);
    system.equations.legendre?.toMomenta(next.parameters)(next.state.slice(), next.state);
    inWordsOfSet(() => checkStart(system, next));

    this.shown = undefined;
    core.leave();
    this.checkFailure();
    if (!isSame(next.parameters, now.parameters) && !core.setParameters(next.parameters)) {
      this.#core = Core.on(system, core.how, next.parameters);
      loadSnapshot(this.core, snapshotOf(core));
    }
    this.core.enter(next.state);
    this.checkFailure();
  }

  /** Plain JSON, from which `restore` goes on with the same bits. */
  save(): Sealed {
    const model = (this.fingerprint ??= fingerprintOf(this.core.system));
    return seal(FORMAT, { model, options: this.options(), snapshot: snapshotOf(this.core) } satisfies Saved);
  }

  private options(): Omit<Run["options"], "until"> {
    return { from: this.core.path.from, parameters: this.parameters as Options["parameters"], ...this.core.how };
  }

  private takeEvents(): RunEvent[] {
    const { log } = this.core;
    const { events } = log;
    log.events = [];
    return events;
  }

  private checkFailure(): void {
    if (this.status !== "failed") return;
    const { t, state, core } = this as Integrator;
    const { failure, ...report } = reportOf(core);
    throw new RunError(failure!, {
      ...{ status: "failed", t, state, events: this.takeEvents(), steps: core.steps, seconds: NaN, ...report },
      ...{ times: new Float64Array(), series: {}, options: { ...this.options(), until: t } },
    });
  }
}

function resolve(general: System, given: IntegratorOptions): [System, How, Start] {
  if (!isRecord(given)) throw new InputError("the options must be an object, such as { step: 0.05 }.");
  const unused = OF_WHOLE_RUNS.find((name) => Reflect.get(given, name) !== undefined);
  if (unused) throw new InputError(`an integrator does not use ${unused}. Leave it out, and call advanceTo(t).`);
  const { from, parameters, initial, ...how } = resolveOptions(general, { ...given, until: 0 });
  Reflect.deleteProperty(how, "until");
  const system = sized(general, parameters);
  return [system, how, startOf(system, { from, parameters, initial })];
}

/** Starts a run that has no end. Throws InputError if the options are wrong. */
export function integrator<V extends string, P extends string, O extends string>(
  system: System<V, P, O>,
  options: NoInfer<IntegratorOptions<V, P>> = {},
): Integrator<V, P> {
  return new Integrator(Core.at(...resolve(system, options as IntegratorOptions)));
}

/** Goes on from what `save` returned. Throws InputError if that is damaged, or of another model. */
export function restore<V extends string, P extends string, O extends string>(
  system: System<V, P, O>,
  saved: unknown,
): Integrator<V, P> {
  const fix = isObject(saved) ? "Give it what save() returned." : "Give it what save() returned, parsed if it is text.";
  const { model, options, snapshot } = unseal<Saved>(FORMAT, saved, "the second argument of restore", fix);
  if (system?.equations && model !== fingerprintOf(system))
    throw new InputError(`this run was saved from another model than ${system.name} as it is now. Give that model.`);
  const [whole, how, { parameters }] = resolve(system, options);
  const core = Core.on(whole, how, parameters);
  loadSnapshot(core, snapshot);
  return new Integrator(core);
}
