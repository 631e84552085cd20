// Velocity Verlet for a separable H, as programs. The force at the end of a step is that at the start of the next, so
// it is kept with the point at which it was found. That changes no bit, and a step from elsewhere just finds it anew.
import type { Engine } from "../engine/engine.js";
import { type Index, larger, type Parallel, some, type Unrolled } from "../primitives.js";
import type { Kernel, System } from "../system.js";
import type { Stepper } from "./method.js";
import { endOfSteps, MANY_ENTRIES, type Path } from "./path.js";

interface Leapfrog {
  readonly path: Path;
  readonly velocity: Kernel;
  readonly force: Kernel;
  /** The place of the first momentum. */
  readonly middle: Index;
  /** 1 if the force depends on the time. */
  readonly driven: Index;
  /** The momenta before this place are added up without compensation. */
  readonly plainUpTo: Index;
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
  for (let i: Parallel = middle; i < method.plainUpTo; i++) carry[i] = 0;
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
 * Only the coordinates have compensated sums: those of the momenta would cost time, to save far less
 * than a method of order 2 loses anyway.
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
    nextCarry[middle + i] = 0;
  }
  // The forces at the two ends of a step.
  let before = rates;
  let after = path.increment;
  for (let step: Index = 1; step < count; step++) {
    method.force(next, after);
    // One loop would wait on its long chain of operations. The first leaves the kicked momenta in `before`.
    for (let i: Unrolled = middle; i < time; i++) {
      const kick = half * after[i];
      const p = next[i] + (half * before[i] + kick);
      next[i] = p;
      before[i] = p + kick;
    }
    for (let i: Unrolled = 0; i < middle; i++) {
      const old = next[i];
      const drift = h * (rates[i] * before[middle + i]) + nextCarry[i];
      const q = old + drift;
      next[i] = q;
      nextCarry[i] = drift - (q - old);
    }
    const spare = before;
    before = after;
    after = spare;
  }
  method.force(next, after);
  for (let i: Parallel = 0; i < middle; i++) {
    const k: Index = middle + i;
    next[k] += half * before[k] + half * after[k];
    rates[k] = after[k];
    point[i] = next[i];
  }
}

export function leapfrog(engine: Engine, path: Path, { equations, autonomous }: System): Stepper {
  const { velocity, force } = equations.halves!;
  const bursts = velocity.diagonal && autonomous && path.time > MANY_ENTRIES;
  const record = engine.record<Leapfrog>({
    path,
    velocity: engine.kernel(velocity.rates),
    force: engine.kernel(force.rates),
    point: engine.scratch(path.size).fill(NaN),
    rates: engine.scratch(path.size),
    middle: path.time / 2,
    plainUpTo: bursts ? path.time : 0,
    driven: Number(!autonomous),
  });
  const step = engine.program({ stepLeapfrog }, record);
  const burst = bursts ? engine.program({ burstLeapfrog }, record) : undefined;
  return { step, burst, forget: () => record.point.fill(NaN) };
}
