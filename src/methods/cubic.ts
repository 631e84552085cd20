// Hermite's cubic through the ends of a step, for methods that have no polynomial of their own.
import type { Engine } from "../engine/engine.js";
import type { Parallel } from "../primitives.js";
import type { Equations, Kernel } from "../system.js";
import type { Polynomial } from "./method.js";
import type { Path } from "./path.js";

/** The order of a nonlinear indicator's series along the cubic. */
const INDICATOR_ORDER = 12;

interface Cubic {
  readonly path: Path;
  readonly field: Kernel;
  readonly motion: Float64Array;
  readonly first: Float64Array;
  readonly last: Float64Array;
}

/** @program */
export function traceCubic(cubic: Cubic): void {
  const { path, motion, first, last } = cubic;
  const { size, state, next, h } = path;
  cubic.field(state, first);
  cubic.field(next, last);
  path.unit = h;
  for (let i: Parallel = 0; i < size; i++) {
    const change = next[i] - state[i];
    motion[i] = state[i];
    motion[i + size] = h * first[i];
    motion[i + 2 * size] = 3 * change - h * (2 * first[i] + last[i]);
    motion[i + 3 * size] = h * (first[i] + last[i]) - 2 * change;
  }
}

export function newCubic(engine: Engine, path: Path, { field }: Equations): Polynomial {
  const [first, last] = [0, 1].map(() => engine.scratch(path.size));
  const motion = engine.scratch((INDICATOR_ORDER + 1) * path.size);
  const cubic = engine.record<Cubic>({ path, field: engine.kernel(field), motion, first, last });
  return { motion, degree: 3, order: INDICATOR_ORDER, trace: engine.program({ traceCubic }, cubic) };
}
