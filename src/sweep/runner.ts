// Runs batches of starts with the same options: in lanes where the method and the machine allow, or else one by one.
import { systemInMemory } from "../../codegen/emit/memory.js";
import { readModel } from "../../codegen/language/read.js";
import { onEngine, onWasm } from "../engine/choose.js";
import { Lanes } from "../engine/lanes.js";
import type { WasmEngine } from "../engine/wasm.js";
import type { Model } from "../model.js";
import { LANES } from "../primitives.js";
import { Integrator, MOST_STEPS } from "../run/integrator.js";
import type { Log } from "../run/log.js";
import type { Run } from "../run/result.js";
import type { Start } from "../run/start.js";
import { isCompiled } from "../run/stepping.js";
import type { System } from "../system.js";
import { type Outcome, outcomeOf } from "./outcome.js";
import type { Plan } from "./plan.js";

export type { Outcome };
export type Runner<T = Outcome> = (starts: readonly Start[]) => T[];
/** Takes what is wanted from the run of the start with this index, once it has ended. */
type Finish<T> = (integrator: Integrator, index: number) => T;

/** A run with more cells than this would fill the processor's cache in lanes, and take long to compile for them. */
const MOST_CELLS = 2 ** 15;

/** The system of a sweep, without the observables and the events that leave no trace in its files. */
export function sweptSystem(model: Model, { columns, events }: Pick<Plan, "columns" | "events"> = {}): System {
  const whole = readModel(model);
  return systemInMemory({
    ...whole,
    observables: whole.observables.filter(({ name }) => columns?.includes(name)),
    events: whole.events.filter(({ stop, set }) => events !== undefined || stop || set),
  });
}

/** Whether the run has begun and has steps to take. */
function begin(integrator: Integrator, { parameters, state }: Start, { from, until }: Run["options"]): boolean {
  if (!integrator.start(state) || !parameters.every(Number.isFinite)) return false;
  integrator.horizon = until;
  integrator.begin(Math.sign(until - from) || 1);
  integrator.aimAt(until);
  return integrator.log.status === "running" && until !== from;
}

function oneByOne<T>(system: System, options: Run["options"], finish: Finish<T>): Runner<T> {
  return (starts) =>
    starts.map((start, index) => {
      const { parameters } = start;
      const integrator = onEngine(
        parameters,
        isCompiled(system, options),
        (engine) => new Integrator(engine, system, options, parameters),
      );
      if (begin(integrator, start, options)) integrator.advanceTo(options.until);
      const outcome = finish(integrator, index);
      integrator.engine.release();
      return outcome;
    });
}

/** The lanes take the quiet steps. One integrator begins each run, and takes it over for any step that halts its lane. */
function inLanes<T>(engine: WasmEngine, integrator: Integrator, options: Run["options"], finish: Finish<T>): Runner<T> {
  const lanes = new Lanes(engine);
  const advance = lanes.program(integrator.stepping.advance);
  const halted = lanes.field(integrator.stepping.loop, "halted");

  return (starts) => {
    const outcomes: T[] = [];
    const runs: ({ index: number; log: Log } | undefined)[] = [];
    let waiting = 0;
    const refill = (lane: number): void => {
      runs[lane] = undefined;
      for (; waiting < starts.length && !runs[lane]; waiting++) {
        engine.setParameters(starts[waiting].parameters);
        if (begin(integrator, starts[waiting], options)) runs[lane] = { index: waiting, log: integrator.log };
        else outcomes[waiting] = finish(integrator, waiting);
      }
      if (runs[lane]) lanes.enter(lane);
    };
    const attend = (lane: number, { index, log }: { index: number; log: Log }): void => {
      lanes.leave(lane);
      integrator.adopt(log);
      let ended: boolean;
      do ended = integrator.advanceTo(options.until, 1);
      while (!ended && !integrator.isBetweenSteps);
      if (!ended) return lanes.enter(lane);
      outcomes[index] = finish(integrator, index);
      refill(lane);
    };

    for (let lane = 0; lane < LANES; lane++) refill(lane);
    for (let busy; (busy = runs.findIndex(Boolean)) >= 0;) {
      // A spare lane copies a busy one, so that it never halts the others by itself.
      if (runs.includes(undefined)) lanes.leave(busy);
      runs.forEach((run, lane) => run ?? lanes.enter(lane));
      do advance(MOST_STEPS);
      while (!halted.includes(1));
      runs.forEach((run, lane) => run && halted[lane] === 1 && attend(lane, run));
    }
    return outcomes;
  };
}

export const createRunner = (system: System, options: Run["options"]): Runner => runnerOf(system, options, outcomeOf);

export function runnerOf<T>(system: System, options: Run["options"], finish: Finish<T>): Runner<T> {
  const parameters = Float64Array.from(Object.values(system.parameters));
  const build = (engine: WasmEngine): Runner<T> | undefined => {
    const integrator = new Integrator(engine, system, options, parameters);
    return engine.slab.top > MOST_CELLS ? undefined : inLanes(engine, integrator, options, finish);
  };
  // Loops over arrays fill the vectors already.
  const hasLanes = !system.arrays && isCompiled(system, options) && system.equations.field.lanesBinary !== undefined;
  return (hasLanes ? onWasm(parameters, build, true) : undefined) ?? oneByOne(system, options, finish);
}
