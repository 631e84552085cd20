// Where a run is, and where its next step leads: the plain data that methods and the run loop share.
import type { Engine } from "../engine/engine.js";
import { type Index, larger } from "../primitives.js";
import type { System } from "../system.js";

/** The verdicts on a step that has been tried. */
export const ACCEPTED = 0;
/** It is tried again with the new `trial`. */
export const REJECTED = 1;
/** No step is possible that the time could resolve. */
export const STALLED = 2;
export const STATE_NOT_FINITE = 3;
export const ENERGY_NOT_FINITE = 4;

/** Trying a step changes nothing of the present but the controller's memory, and trying it again gives the same bits. */
export interface Path {
  /** The length of a state, and the place of the time in it. */
  readonly size: Index;
  readonly time: Index;
  from: number;
  /** 1 or −1. */
  direction: number;

  readonly state: Float64Array;
  /** What rounding has dropped from the state, to be added with the next increment (Kahan 1965). */
  readonly carry: Float64Array;
  /** The time since the start, which keeps its digits when `from` is large. */
  elapsed: number;
  steps: number;
  /** Fixed steps are counted from the start or the latest impact, so that rounding does not pile up in the time. */
  origin: number;
  stepsAtOrigin: number;

  /** The controller's memory: the length to try, the size below which each variable is 0, and the field's rounding error. */
  trial: number;
  readonly floors: Float64Array;
  readonly noise: Float64Array;

  /** The step being tried: its signed length, the elapsed time at its end, and its results. */
  h: number;
  end: number;
  verdict: number;
  /** 1 if a break of the field has shortened it. */
  kinked: number;
  nextTrial: number;
  readonly increment: Float64Array;
  readonly next: Float64Array;
  readonly nextCarry: Float64Array;
  /** The time in which the variable of the step's polynomial grows by 1. */
  unit: number;
}

export function newPath(engine: Engine, { equations: { size }, variables }: System): Path {
  return engine.record<Path>({
    size,
    time: variables.length,
    from: 0,
    direction: 1,
    state: engine.array(size),
    carry: engine.array(size),
    elapsed: 0,
    steps: 0,
    origin: 0,
    stepsAtOrigin: 0,
    trial: 0,
    floors: engine.array(size),
    noise: engine.array(size),
    h: 0,
    end: 0,
    verdict: ACCEPTED,
    kinked: 0,
    nextTrial: 0,
    increment: engine.scratch(size),
    next: engine.scratch(size),
    nextCarry: engine.scratch(size),
    unit: 0,
  });
}

/** With more variables than this in arrays, a fixed step is mostly passes over memory, and each of them counts. */
export const MANY_ENTRIES = 256;

/** The least size that still has all its digits after being multiplied by a tolerance. */
export const SMALLEST = 1e-280;
/** Below this, a variable that started at 0 has no scale of its own yet, as ahead of a wave in a chain. */
export const UNBORN = 1e-100;
/** Far shorter than any span in any units. */
const BRIEFEST = 1e-60;

export function startPath(path: Path, start: Float64Array): void {
  path.state.set(start);
  path.carry.fill(0);
  for (let i = 0; i < start.length; i++) path.floors[i] = start[i] === 0 ? UNBORN : SMALLEST;
  path.from = start[path.time];
  path.elapsed = path.steps = path.origin = path.stepsAtOrigin = path.kinked = 0;
  // No step may depend on where the run ends, so the first guess is only a number. The controllers correct it quickly.
  path.trial = 1;
}

/** The elapsed time after so many more fixed steps of the length `path.h`. */
export function endOfSteps(path: Path, count: number): number {
  return path.origin + (path.steps + count - path.stepsAtOrigin) * path.h;
}

/** The shortest step that changes the elapsed time. */
export function resolutionOf(path: Path): number {
  return Number.EPSILON * larger(Math.abs(path.elapsed), BRIEFEST);
}

/** Makes the step being tried about so long that its end is exactly `h` from its start. */
export function setLength(path: Path, length: number): void {
  path.end = path.elapsed + path.direction * length;
  path.h = path.end - path.elapsed;
}
