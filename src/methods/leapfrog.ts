// Velocity Verlet for a separable H, as programs. The force at the end of a step is that at the start of the next, so
// it is kept with the point at which it was found. That changes no bit, and a step from elsewhere just finds it anew.
import type { Engine } from "../engine/engine.js";
import { type Index, larger, type Parallel, some } from "../primitives.js";
import type { Kernel, System } from "../system.js";
import type { Stepper } from "./method.js";
import { endOfSteps, type Path } from "./path.js";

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

/** Sees to it that `rates` has the forces at the start of the step. */
function findForces(method: Leapfrog): void {
  const { path, middle, point } = method;
  const { state, time } = path;
  let moved = 0;
  if (method.driven > 0) moved = point[time] === state[time] ? 0 : 1;
  for (let i: Parallel = 0; i < middle; i++) moved = larger(moved, point[i] === state[i] ? 0 : 1);
  if (some(moved > 0)) method.force(state, method.rates);
}

/** @program */
export function stepLeapfrog(method: Leapfrog): void {
  const { path, middle, point, rates } = method;
  const { state, carry, increment, h, time, size } = path;
  const half = h / 2;
  findForces(method);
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
  // The time of a whole step is that of the next state, so that a driven force is kept too.
  point[time] = path.from + (h === path.direction * path.trial ? endOfSteps(path, 1) : path.elapsed + h);
  method.force(point, rates);
  for (let i: Parallel = middle; i < size; i++) increment[i] += half * rates[i];
  increment[time] = h;
}

/**
 * For an autonomous system whose velocities are multiples of their momenta.
 * One pass ends a step and takes the next one's kick and drift.
 * @program
 */
export function burstLeapfrog(method: Leapfrog, count: Index): void {
  const { path, middle, point, rates } = method;
  const { state, carry, next, nextCarry, h, time } = path;
  const half = h / 2;
  findForces(method);
  // The first half of `rates` gets the inverse masses.
  for (let i: Parallel = middle; i < time; i++) point[i] = 1;
  method.velocity(point, rates);
  for (let i: Parallel = 0; i < middle; i++) {
    const p = state[middle + i];
    const drift = h * (rates[i] * (p + half * rates[middle + i])) + carry[i];
    const q = state[i] + drift;
    next[i] = q;
    nextCarry[i] = drift - (q - state[i]);
    next[middle + i] = p;
    nextCarry[middle + i] = carry[middle + i];
  }
  // The forces at the two ends of a step.
  let before = rates;
  let after = path.increment;
  for (let step: Index = 1; step < count; step++) {
    method.force(next, after);
    for (let i: Parallel = 0; i < middle; i++) {
      const k: Index = middle + i;
      const kick = half * after[k];
      const oldP = next[k];
      const oldQ = next[i];
      const kicks = half * before[k] + kick + nextCarry[k];
      const p = oldP + kicks;
      const drift = h * (rates[i] * (p + kick)) + nextCarry[i];
      const q = oldQ + drift;
      next[k] = p;
      nextCarry[k] = kicks - (p - oldP);
      next[i] = q;
      nextCarry[i] = drift - (q - oldQ);
    }
    const spare = before;
    before = after;
    after = spare;
  }
  method.force(next, after);
  for (let i: Parallel = 0; i < middle; i++) {
    const k: Index = middle + i;
    const kicks = half * before[k] + half * after[k] + nextCarry[k];
    const p = next[k] + kicks;
    nextCarry[k] = kicks - (p - next[k]);
    next[k] = p;
    rates[k] = after[k];
    point[i] = next[i];
  }
}

export function leapfrog(engine: Engine, path: Path, { equations, autonomous }: System): Stepper {
  const { velocity, force } = equations.halves!;
  const record = engine.record<Leapfrog>({
    path,
    velocity: engine.kernel(velocity.rates),
    force: engine.kernel(force.rates),
    point: engine.scratch(path.size).fill(NaN),
    rates: engine.scratch(path.size),
    middle: path.time / 2,
    driven: Number(!autonomous),
  });
  const step = engine.program({ stepLeapfrog }, record);
  const burst = velocity.diagonal && autonomous ? engine.program({ burstLeapfrog }, record) : undefined;
  return { step, burst, forget: () => record.point.fill(NaN) };
}
