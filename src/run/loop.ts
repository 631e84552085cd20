// The quiet part of a run: steps in which nothing happens. It is written once, for one run and for lanes.
import { ACCEPTED, endOfSteps, type Path, REJECTED, STALLED, STATE_NOT_FINITE } from "../methods/path.js";
import { type Action, type Index, larger, type Parallel, smaller, some } from "../primitives.js";
import { type Balance, commitEnergy, weighEnergy } from "./energy.js";
import { commitIndicators, type Indicators, lookAtEnd } from "./indicators.js";
import { type Branches, changesBranch } from "./jumps.js";

export interface Loop {
  readonly path: Path;
  /** See Stepper. With a fixed step, `adaptive` is 0 and `plan` is never called. */
  readonly step: Action;
  readonly plan: Action;
  readonly adaptive: Index;
  readonly indicators: Indicators;
  /** Looks at the indicators along the step, if `follows` is 1. */
  readonly follow: Action;
  readonly follows: Index;
  readonly balance: Balance;
  readonly branches: Branches;
  /** The state inside the step, from `lookInside`. */
  readonly inside: Float64Array;
  /** The loop halts on the step that reaches this elapsed time, or this count of steps. */
  target: number;
  review: number;
  /** 1 if it has halted. That step has been tried, but not committed. */
  halted: number;
  /** The tries that a break or an impact has shortened. */
  kinks: number;
}

/**
 * Finds the end of the step from its increment, and looks at the indicators and the energy there.
 * @program
 */
export function land(loop: Loop): void {
  const { path } = loop;
  const { size, state, carry, increment, next, nextCarry } = path;
  let spoilt = 0;
  for (let i: Parallel = 0; i < size; i++) {
    const change = increment[i] + carry[i];
    const value = state[i] + change;
    next[i] = value;
    nextCarry[i] = change - (value - state[i]);
    // 1 unless the value is finite.
    spoilt = larger(spoilt, smaller(1, value - value));
  }
  next[path.time] = path.from + path.end;
  nextCarry[path.time] = 0;
  lookAtEnd(loop.indicators, next);
  weighEnergy(loop.balance);
  if (spoilt > 0 && path.verdict !== REJECTED && path.verdict !== STALLED) path.verdict = STATE_NOT_FINITE;
}

/** @program */
export function commit(loop: Loop): void {
  const { path } = loop;
  const { size, state, carry, next, nextCarry } = path;
  for (let i: Parallel = 0; i < size; i++) {
    state[i] = next[i];
    carry[i] = nextCarry[i];
  }
  path.elapsed = path.end;
  path.steps += 1;
  path.trial = path.nextTrial;
  commitIndicators(loop.indicators);
  commitEnergy(loop.balance);
}

/**
 * Tries up to so many steps, and commits them until one needs the integrator, because
 * - it cannot be taken,
 * - an indicator may change sides in it,
 * - the energy may jump in it,
 * - it reaches the target, or
 * - the run's progress is due for review.
 * @program
 */
export function advance(loop: Loop, budget: Index): void {
  const { path, indicators } = loop;
  let left: Index = budget;
  while (left > 0) {
    if (loop.adaptive > 0) {
      loop.plan();
      loop.kinks += path.kinked;
    }
    if (loop.adaptive === 0) {
      path.h = path.direction * path.trial;
      path.end = endOfSteps(path, 1);
      path.verdict = ACCEPTED;
      loop.step();
    }
    if (some(path.verdict === ACCEPTED)) {
      land(loop);
      if (loop.follows > 0) {
        if (some(indicators.suspect > 0)) loop.follow();
      }
    }
    let due = indicators.eventful > 0 || path.direction * (path.end - loop.target) >= 0 || path.steps >= loop.review;
    if (loop.branches.watched > 0) {
      const changes = changesBranch(loop.branches);
      due = due || changes;
    }
    const halts = path.verdict === ACCEPTED ? due : path.verdict !== REJECTED;
    loop.halted = halts ? 1 : 0;
    if (path.verdict === ACCEPTED && !halts) commit(loop);
    left = some(halts) ? 0 : left - 1;
  }
}

/**
 * The state after a shorter step of the length `path.h`, which has the method's own accuracy.
 * @program
 */
export function lookInside(loop: Loop): void {
  const { path, inside } = loop;
  const { size, state, carry, increment } = path;
  loop.step();
  for (let i: Parallel = 0; i < size; i++) inside[i] = state[i] + (increment[i] + carry[i]);
  inside[path.time] = path.from + (path.elapsed + path.h);
}
