// A step over large arrays is mostly traffic to memory. So a method may take the steps between two looks at the energy
// in place, as one burst, which is then checked and committed like a single step.
import { ACCEPTED, endOfSteps } from "../methods/path.js";
import type { Burst } from "../methods/method.js";
import { type Index, larger, type Parallel, smaller, some } from "../primitives.js";
import { ENERGY_STRIDE, weighEnergy } from "./energy.js";
import { advance, commit, type Loop } from "./loop.js";

/** For a loop without indicators. */
export interface Bursts {
  readonly loop: Loop;
  readonly burst: Burst;
}

/** Commits so many steps, unless they end on something that is not finite. */
function tryBurst(bursts: Bursts, count: Index): void {
  const { loop } = bursts;
  const { path } = loop;
  const { size, next, nextCarry, steps } = path;
  bursts.burst(count);
  path.end = endOfSteps(path, count);
  next[path.time] = path.from + path.end;
  nextCarry[path.time] = 0;
  let spoilt = 0;
  for (let i: Parallel = 0; i < size; i++) spoilt = larger(spoilt, next[i] - next[i] === 0 ? 0 : 1);
  path.verdict = ACCEPTED;
  path.steps += count - 1;
  weighEnergy(loop.balance);
  const good = spoilt === 0 && path.verdict === ACCEPTED;
  if (good) commit(loop);
  if (!good) path.steps = steps;
}

/**
 * Has the effect of `advance`, bit for bit.
 * @program
 */
export function advanceInBursts(bursts: Bursts, budget: Index): void {
  const { loop } = bursts;
  const { path } = loop;
  const { stride } = loop.balance;
  let left: Index = budget;
  while (left > 0) {
    const { steps } = path;
    path.h = path.direction * path.trial;
    const toLook = steps < ENERGY_STRIDE ? 1 : stride * (Math.floor(steps / stride) + 1) - steps;
    // One step short of the target, whatever the rounding.
    const toHalt = smaller(Math.floor((loop.target - path.elapsed) / path.h) - 1, loop.review - steps);
    const count: Index = larger(1, smaller(smaller(toLook, toHalt), left));
    loop.halted = 0;
    if (count > 1) tryBurst(bursts, count);
    if (some(path.steps === steps)) advance(loop, count);
    left = some(loop.halted > 0) ? 0 : left - count;
  }
}
