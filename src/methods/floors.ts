// The entries of an array are one quantity. One that starts at 0, as ahead of a wave or before a first contact, has no
// scale of its own, and to follow its first tiny values to the tolerance would take endless steps. It borrows a scale.
import type { Engine } from "../engine/engine.js";
import { type Action, type Index, larger, type Parallel } from "../primitives.js";
import type { Arrays } from "../system.js";
import { type Path, UNBORN } from "./path.js";

/** Such an entry's floor, as a share of the largest entry. Its error is then far below the rounding of that one. */
export const BORROWED = 1e-8;

interface Floors {
  readonly path: Path;
  readonly plan: Action;
  /** The place past each of `count` variables or arrays. */
  readonly ends: Float64Array;
  readonly count: Index;
}

/** @program */
export function planOverArrays(record: Floors): void {
  const { state, floors } = record.path;
  let from: Index = 0;
  for (let block = 0; block < record.count; block++) {
    const to: Index = record.ends[block];
    let largest = 0;
    for (let i: Parallel = from; i < to; i++) largest = larger(largest, Math.abs(state[i]));
    const floor = larger(UNBORN, BORROWED * largest);
    for (let i: Parallel = from; i < to; i++) floors[i] = floors[i] < UNBORN ? floors[i] : floor;
    from = to;
  }
  record.plan();
}

/** An adaptive method's `plan`, which first sets those floors. */
export function withFloors(engine: Engine, path: Path, { variables: { blocks } }: Arrays, plan: Action): Action {
  const ends = engine.scratch(blocks.length);
  ends.set(blocks.map(({ offset, length }) => offset + length));
  return engine.program({ planOverArrays }, engine.record<Floors>({ path, plan, ends, count: blocks.length }));
}
