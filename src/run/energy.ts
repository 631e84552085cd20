// The energy's account: H − H(start) − work done should stay 0.
import type { Engine } from "../engine/engine.js";
import { ACCEPTED, ENERGY_NOT_FINITE, MANY_ENTRIES, type Path } from "../methods/path.js";
import { type Index, larger, type Parallel, smaller, some } from "../primitives.js";
import type { Kernel, System } from "../system.js";

/** A run with a fixed step looks at the energy after every step up to this one, then after each multiple, and at its end. */
export const ENERGY_STRIDE = 7;
/** Over many entries of arrays, a look costs several steps, and the errors of many bodies average out. */
const STRIDE_OF_MANY = 127;

/** The entries of the energy's kernel. */
export const TOTAL = 0;
const SIZE = 1;
export const VARYING = 2;

export interface Balance {
  readonly path: Path;
  readonly kernel: Kernel;
  readonly values: Float64Array;
  /** The place of the work in a state, or 0 if it has none. */
  readonly work: Index;
  stride: number;
  /** 1 if `values` are those at the end of the step being tried. */
  due: number;
  initial: number;
  /** The work done at instants, by impacts and jumps. */
  impulses: number;
  /** The largest |H − H(start)|, the largest error of the account, and the largest sum of the sizes of H's terms. */
  drift: number;
  error: number;
  size: number;
  /** The range of each entry of the state. */
  readonly lowest: Float64Array;
  readonly highest: Float64Array;
}

export function newBalance(engine: Engine, path: Path, { equations, arrays }: System, adaptive: boolean): Balance {
  return engine.record<Balance>({
    path,
    due: 0,
    initial: 0,
    impulses: 0,
    drift: 0,
    error: 0,
    size: 0,
    kernel: engine.kernel(equations.energy),
    values: engine.scratch(3),
    work: path.size > path.time + 1 ? path.time + 1 : 0,
    stride: adaptive ? 1 : arrays && path.time > MANY_ENTRIES ? STRIDE_OF_MANY : ENERGY_STRIDE,
    lowest: engine.array(path.size),
    highest: engine.array(path.size),
  });
}

/** One entry of the energy's kernel at a state. */
export function energyAt(balance: Balance, state: Float64Array, entry = VARYING): number {
  balance.kernel(state, balance.values);
  return balance.values[entry];
}

export function startBalance(balance: Balance): void {
  const { state, floors } = balance.path;
  balance.initial = energyAt(balance, state);
  balance.size = balance.values[SIZE];
  // The work needs no more digits than the energy has.
  if (balance.work > 0) floors[balance.work] = larger(floors[balance.work], balance.size);
  balance.impulses = balance.drift = balance.error = 0;
  balance.lowest.set(state);
  balance.highest.set(state);
}

export function weighEnergy(balance: Balance): void {
  const { path, stride } = balance;
  const steps = path.steps + 1;
  const due = steps <= ENERGY_STRIDE || steps === stride * Math.floor(steps / stride);
  balance.due = due ? 1 : 0;
  if (some(due)) {
    balance.kernel(path.next, balance.values);
    if (due && path.verdict === ACCEPTED && !(Math.abs(balance.values[VARYING]) < Infinity))
      path.verdict = ENERGY_NOT_FINITE;
  }
}

/** The error of the account at a state, whose energy is in `values`. */
function errorAt(balance: Balance, state: Float64Array, impulses: number): number {
  let work = impulses;
  if (balance.work > 0) work += state[balance.work];
  return Math.abs(balance.values[VARYING] - balance.initial - work);
}

export function commitEnergy(balance: Balance): void {
  const { values, lowest, highest } = balance;
  const { size, state } = balance.path;
  if (balance.due > 0) {
    balance.drift = larger(balance.drift, Math.abs(values[VARYING] - balance.initial));
    balance.error = larger(balance.error, errorAt(balance, state, balance.impulses));
    balance.size = larger(balance.size, values[SIZE]);
    for (let i: Parallel = 0; i < size; i++) {
      lowest[i] = smaller(lowest[i], state[i]);
      highest[i] = larger(highest[i], state[i]);
    }
  }
}

export interface Account {
  readonly drift: number;
  readonly error: number;
  readonly size: number;
}

/** The account so far, with a last look at a state, which some work that is not yet counted has led to. It changes nothing. */
export function accountAt(balance: Balance, state: Float64Array, work: number): Account {
  const drift = larger(balance.drift, Math.abs(energyAt(balance, state) - balance.initial));
  return {
    drift,
    error: larger(balance.error, errorAt(balance, state, balance.impulses + work)),
    size: larger(balance.size, balance.values[SIZE]),
  };
}
