// Puts a method, the indicators and the energy's account together as one loop, on one engine.
import type { Engine } from "../engine/engine.js";
import { newCubic } from "../methods/cubic.js";
import { withFloors } from "../methods/floors.js";
import type { Method, Stepper } from "../methods/method.js";
import type { MethodName, MethodOptions } from "../methods/options.js";
import { ACCEPTED, newPath, type Path } from "../methods/path.js";
import { methods } from "../methods/table.js";
import type { Action } from "../primitives.js";
import { newSeries } from "../solvers/series.js";
import type { System } from "../system.js";
import { advanceInBursts, type Bursts } from "./bursts.js";
import { energyAt, newBalance } from "./energy.js";
import { type Follower, followIndicators, newIndicators } from "./indicators.js";
import { newBranches } from "./jumps.js";
import { indicatorOrder, Looks } from "./looks.js";
import { advance, commit, land, lookInside, type Loop } from "./loop.js";
import { Stiffness } from "./stiffness.js";

export type How = MethodOptions & { readonly method: MethodName };

function hasStepper(system: System, how: How): boolean {
  const method: Method = methods[how.method];
  return method.stepper !== undefined && (method.hasStepper?.(system, how) ?? true);
}

/** Whether a run can be all kernels and programs, and so can run in WebAssembly. */
export function isCompiled(system: System, how: How): boolean {
  return hasStepper(system, how) && system.equations.field.binary !== undefined;
}

function stepperOf(engine: Engine, path: Path, system: System, how: How, parameters: Float64Array): Stepper {
  const method: Method = methods[how.method];
  if (hasStepper(system, how)) return method.stepper!(engine, path, system, how);
  const step = method.step!(system, parameters, how);
  return { step: () => step(path.state, path.h, path.increment) };
}

export class Stepping {
  readonly path: Path;
  readonly loop: Loop;
  /** Only if there are events, or singularities and adaptive steps. */
  readonly looks: Looks | undefined;
  /** Only friction and rates can make a run stiff. */
  readonly stiffness: Stiffness | undefined;
  readonly advance: (budget: number) => void;
  readonly land: Action;
  readonly commit: Action;
  readonly forget: Stepper["forget"];
  /** The field at the start of the step, if the step is a straight leap. */
  slope: Float64Array | undefined;
  private readonly lookInside: Action;

  constructor(engine: Engine, system: System, how: How, parameters: Float64Array) {
    const path = (this.path = newPath(engine, system));
    const { step, adaptive, burst, forget } = stepperOf(engine, path, system, how, parameters);
    const indicators = newIndicators(engine, system.equations.conditions, adaptive !== undefined);
    let follow = step;
    const { events } = system.equations.conditions;
    if (adaptive ? indicators.count > 0 : events.length > 0) {
      const { indicatorSeries } = system.equations;
      const polynomial = adaptive ?? newCubic(engine, path, system.equations);
      const follower = engine.record<Follower>({
        path,
        indicators,
        series: newSeries(engine, indicatorSeries, polynomial.motion, indicatorOrder(indicatorSeries, polynomial)),
        trace: polynomial.trace ?? step,
        traces: Number(polynomial.trace !== undefined),
      });
      follow = engine.program({ followIndicators }, follower);
      this.looks = new Looks(engine, indicatorSeries, polynomial, path.size);
    }
    const loop = (this.loop = engine.record<Loop>({
      path,
      step,
      indicators,
      follow,
      target: 0,
      review: 0,
      halted: 0,
      kinks: 0,
      plan:
        adaptive && system.arrays ? withFloors(engine, path, system.arrays, adaptive.plan) : (adaptive?.plan ?? step),
      adaptive: Number(adaptive !== undefined),
      follows: Number(this.looks !== undefined),
      balance: newBalance(engine, path, system, adaptive !== undefined),
      branches: newBranches(engine, path, system),
      inside: engine.scratch(path.size),
    }));
    if (adaptive && system.equations.forced)
      this.stiffness = new Stiffness(engine, system.equations, loop, how.tolerance!);
    this.advance =
      burst && indicators.count === 0
        ? engine.program({ advanceInBursts }, engine.record<Bursts>({ loop, burst }))
        : engine.program({ advance }, loop);
    this.forget = forget;
    this.land = engine.program({ land }, loop);
    this.commit = engine.program({ commit }, loop);
    this.lookInside = engine.program({ lookInside }, loop);
  }

  /** The state at an offset inside the step being tried. It is valid until the next call, and changes nothing else. */
  at(offset: number): Float64Array {
    const { path, slope } = this;
    const { inside } = this.loop;
    if (offset === 0) return path.state;
    if (slope) {
      inside.forEach((_, i) => (inside[i] = path.state[i] + (offset * slope[i] + path.carry[i])));
      return inside;
    }
    const { h } = path;
    path.h = offset;
    try {
      this.lookInside();
    } finally {
      path.h = h;
    }
    return inside;
  }

  /** Takes the work of the step being tried to be its change of energy, where the power cannot be integrated. */
  assumeBalance(): void {
    const { path } = this;
    const { balance } = this.loop;
    if (balance.work === 0) return;
    path.increment[balance.work] = energyAt(balance, path.next) - energyAt(balance, path.state);
    path.verdict = ACCEPTED;
    this.land();
  }

  /** Makes the step being tried end at an offset. */
  shorten(offset: number): void {
    const { path } = this;
    path.increment.fill(0);
    if (this.slope) path.increment.set(this.slope.map((rate) => offset * rate));
    else this.at(offset);
    [path.h, path.end] = [offset, path.elapsed + offset];
    this.land();
  }
}
