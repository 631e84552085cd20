// What forces and rates leave of a Hamiltonian's structure. Their formulas may vanish at the given parameters, or lie
// along the leaf, as the damping of a spin does. So the field is examined at a few states about the start.
import type { Start } from "../../run/start.js";
import type { System } from "../../system.js";
import { times, timesInSize } from "../linear/matrices.js";
import { irregular } from "../linear/uncertain.js";
import { ReducedField } from "./reduced.js";

const PROBES = 4;
/** A sum this much smaller than its terms is zero. */
const VANISHED = 1e-10;
/** Friction shows in the Hessian as an asymmetry. However weak, it counts if it is more than this. */
const ROUNDING = 64 * Number.EPSILON;

export interface Structure {
  /** No flow changes a Casimir. */
  readonly keepsCasimirs: boolean;
  /** The field is that of some H, so modes come in mirrored pairs and none decays. */
  readonly isHamiltonian: boolean;
}

/** States within half of each variable's size of the start, or within 1/2 where it is 0. The time is kept. */
export function statesNear({ variables }: System, state: Float64Array): Float64Array[] {
  const next = irregular();
  const moved = (x: number, i: number): number => (i < variables.length ? x + ((x || 1) * next()) / 2 : x);
  return Array.from({ length: PROBES }, () => state.map(moved));
}

export function structureOf(system: System, { parameters, state }: Start): Structure {
  const hasBrackets = system.equations.brackets.rows.length > 0;
  if (!system.equations.forced) return { keepsCasimirs: hasBrackets, isHamiltonian: true };
  const field = new ReducedField(system, parameters);
  const probes = statesNear(system, state).flatMap((point) => field.expand(point) ?? []);
  const keepsCasimirs = probes.every(({ state, tangent, rates }) => {
    const [whole, sizes] = [field.evaluate("field", state), timesInSize(tangent, rates)];
    return times(tangent, rates).every((rate, i) => Math.abs(whole[i] - rate) <= VANISHED * sizes[i]);
  });
  const isSymmetric = probes.every(({ hessian, scales }) =>
    hessian.every((row, i) => row.every((x, j) => scales[i] * Math.abs(x - hessian[j][i]) * scales[j] <= ROUNDING)),
  );
  return {
    keepsCasimirs: keepsCasimirs && hasBrackets,
    isHamiltonian: keepsCasimirs && system.canonical && probes.length > 0 && isSymmetric,
  };
}

/** The number of Casimirs that the motion keeps. */
export function casimirsAt(system: System, { parameters, state }: Start, { keepsCasimirs }: Structure): number {
  const { leaf } = new ReducedField(system, parameters, keepsCasimirs);
  return system.variables.length - leaf.coordinatesAt(state).coordinates.length;
}
