// Whether an equilibrium lies where the motion has no single linear part: on a wall, or on a jump of the field or of
// its slope.
import type { System } from "../../system.js";
import { isStationary, type Search } from "./newton.js";
import type { Expansion, ReducedField } from "./reduced.js";

/** The two sides are looked at so far away, as a share of each variable's size: beyond rounding, and still linear. */
const ASIDE = 1e-12;
/** The size of a variable that has been 0 all along. */
const UNSIZED = 1e-30;
/** Scaled Hessians have entries near 1. Over so short a way, a continuous one changes by far less than this. */
const JUMP = 1e-3;

function slopesDiffer(here: Expansion, there: Expansion): boolean {
  return here.hessian.some((row, i) =>
    row.some((x, j) => Math.abs(here.weights[i] * (x - there.hessian[i][j]) * here.scales[j]) > JUMP),
  );
}

export function isOnKink(system: System, field: ReducedField, { state, sizes }: Search): boolean {
  const { guardedField, conditions, size } = system.equations;
  const reach = sizes.map((x, i) => (i < system.variables.length ? ASIDE * (x || UNSIZED) : 0));
  // A direction without a pattern crosses every surface through the equilibrium.
  const sides = [1, -1].map((sign) => state.map((x, i) => x + sign * reach[i] * (2 + Math.sin(i))));
  const vanishing = (valuesAt: (state: Float64Array) => Float64Array): boolean[] => {
    const [middle, ...ends] = [state, ...sides].map((point) => [...valuesAt(point)]);
    return middle.map((x, k) => ends.some((end) => Math.abs(x) < Math.abs(end[k] - x)));
  };

  const isOnBoundary = vanishing((point) => field.evaluate("indicators", point));
  if (conditions.events.some(({ set }, k) => set && isOnBoundary[k])) return true;
  if (!guardedField?.breaks) return false;
  const { breaks, guards, values } = guardedField;
  const [kernel, row] = [values(field.parameters), new Float64Array(size + breaks + guards + 1)];
  if (!vanishing((point) => (kernel(point, row, 0), row.subarray(size, size + breaks))).includes(true)) return false;

  // A break may be harmless, as that of the drag v·|v| is.
  const [above, below] = sides.map((point) => field.expand(point));
  const blur = reach.map((x) => x / Number.EPSILON);
  const isContinuous = isStationary(above, blur) && isStationary(below, blur);
  return !isContinuous || slopesDiffer(above!, below!) || slopesDiffer(below!, above!);
}
