// Velocity Verlet for a separable H, as a program. The force at the end of a step is that at the start of the next, so
// it is kept with the point at which it was found. That changes no bit, and a step from elsewhere just finds it anew.
import type { Engine } from "../engine/engine.js";
import { type Index, larger, type Parallel, some } from "../primitives.js";
import type { Kernel, System } from "../system.js";
import type { Stepper } from "./method.js";
import type { Path } from "./path.js";

interface Leapfrog {
  readonly path: Path;
  readonly velocity: Kernel;
  readonly force: Kernel;
  /** The place of the first momentum. */
  readonly middle: Index;
  /** 1 if the force depends on the time. */
  readonly driven: Index;
  readonly point: Float64Array;
  readonly rates: Float64Array;
}

/** @program */
export function stepLeapfrog(method: Leapfrog): void {
  const { path, middle, point, rates } = method;
  const { state, carry, increment, h, time, size } = path;
  const half = h / 2;
  // A run's first step may have other parameters than the step before it.
  let moved = path.steps === path.stepsAtOrigin ? 1 : 0;
  if (method.driven > 0) moved = larger(moved, point[time] === state[time] ? 0 : 1);
  for (let i: Parallel = 0; i < middle; i++) moved = larger(moved, point[i] === state[i] ? 0 : 1);
  if (some(moved > 0)) method.force(state, rates);

  for (let i: Parallel = middle; i < size; i++) {
    const kick = half * rates[i];
    increment[i] = kick;
    point[i] = state[i] + kick;
  }
  method.velocity(point, rates);
  for (let i: Parallel = 0; i < middle; i++) {
    const drift = h * rates[i];
    increment[i] = drift;
    point[i] = state[i] + (drift + carry[i]);
  }
  point[time] = path.from + (path.elapsed + h);
  method.force(point, rates);
  for (let i: Parallel = middle; i < size; i++) increment[i] += half * rates[i];
  increment[time] = h;
}

export function leapfrog(engine: Engine, path: Path, { equations, autonomous }: System): Stepper {
  const [velocity, force] = [equations.halves!.velocity, equations.halves!.force].map(({ rates }) =>
    engine.kernel(rates),
  );
  const [point, rates] = [0, 1].map(() => engine.scratch(path.size));
  const record = engine.record<Leapfrog>({
    path,
    velocity,
    force,
    point,
    rates,
    middle: path.time / 2,
    driven: Number(!autonomous),
  });
  return { step: engine.program({ stepLeapfrog }, record) };
}
