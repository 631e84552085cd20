// The jumps of the energy that a step passes. One in time is work. One in a variable would need an impulse that the
// field does not have, so the run fails there, unless an event supplies the impulse.
import type { Engine } from "../engine/engine.js";
import { StepFailure } from "../errors.js";
import type { Path } from "../methods/path.js";
import { type Index, some } from "../primitives.js";
import type { Jumps, Kernel, System } from "../system.js";
import { energyAt } from "./energy.js";
import type { Log } from "./log.js";
import { brief } from "./result.js";
import type { Stepping } from "./stepping.js";

/** What the quiet loop needs, to see whether a step ends on another branch of the energy's formula. */
export interface Branches {
  readonly path: Path;
  /** See Jumps in system.ts. If `watched` is 0, the energy has one branch, and they are never called. */
  readonly inTime: Kernel;
  readonly inVariables: Kernel;
  readonly watched: Index;
  readonly value: Float64Array;
  /** Before this step, the branches in variables are not looked at. */
  resumes: number;
}

export function newBranches(engine: Engine, path: Path, { equations: { jumps, energy } }: System): Branches {
  const [inTime, inVariables] = [jumps?.inTime, jumps?.inVariables].map((factory) => engine.kernel(factory ?? energy));
  const watched = jumps ? 1 : 0;
  return engine.record<Branches>({ path, inTime, inVariables, watched, value: engine.scratch(1), resumes: 0 });
}

const differ = (a: number, b: number): boolean => a < b || a > b;

export function changesBranch(branches: Branches): boolean {
  const { path, value } = branches;
  branches.inTime(path.state, value);
  const inTime = value[0];
  branches.inTime(path.next, value);
  let changes = inTime < value[0] || inTime > value[0];
  if (some(path.steps >= branches.resumes)) {
    branches.inVariables(path.state, value);
    const inVariables = value[0];
    branches.inVariables(path.next, value);
    changes = changes || inVariables < value[0] || inVariables > value[0];
  }
  return changes;
}

/**
 * A search divides its interval at this share, so that it does not land on a round number, where a formula may be 0/0.
 */
const DIVISION = 0.4987654321;
/**
 * A fixed step that passes more changes of branch than this is far too long for them, as the energy's account will
 * show.
 */
const MOST_CHANGES = 16;
/**
 * A jump is greater than the change on both of its sides over so many times its own width, and than so many roundings.
 */
const CONTRAST = 2 ** 16;
const ROUNDINGS = 64;
/** Two branches meet if they agree to this share, as they do when a constant is typed with ten digits. */
const MISMATCH = 1e-9;
/** An event has just fired if that was within this share of the time, or of the step. */
const JUST = 2 ** -30;
/**
 * Among many bodies, some pair changes branch in every step. After a harmless step, this share of the run goes unseen.
 */
const RESPITE = 1 / 4;

/** The energy's formula at an offset in the step. */
interface Look {
  readonly offset: number;
  readonly state: Float64Array;
  readonly inTime: number;
  readonly inVariables: number;
}

export interface Passage {
  readonly work: number;
  /** The last offset before a jump that ends the run, and why it does. */
  readonly end?: { readonly offset: number; readonly failure: StepFailure };
}

export class JumpFinder {
  private readonly jumps: Jumps;
  private readonly terms: Kernel;
  private readonly momenta: Kernel | undefined;
  private readonly conditions: (Kernel | undefined)[];
  private readonly probe: Float64Array;
  private readonly out: Float64Array;

  constructor(
    engine: Engine,
    private readonly system: System,
    private readonly stepping: Stepping,
  ) {
    const { jumps, conditions, size } = system.equations;
    this.jumps = jumps!;
    this.terms = engine.kernel(this.jumps.terms);
    this.momenta = this.jumps.momenta && engine.kernel(this.jumps.momenta);
    this.conditions = conditions.events.map(({ condition }) => condition && engine.kernel(condition));
    this.probe = engine.scratch(size);
    this.out = engine.scratch(Math.max(2, stepping.loop.indicators.count));
  }

  /** What the step being tried passes up to an offset. */
  upTo(offset: number, log: Log): Passage {
    const { path, loop } = this.stepping;
    const last = this.look(offset);
    let [look, work, hasKink] = [this.look(0), 0, false];
    let reference = look;
    for (let count = 0; count < MOST_CHANGES && this.differ(look, last); count++) {
      const [before, after] = this.bracket(look, last);
      // Just on its surface, a formula such as sin(x)/abs(x) has no value.
      if (Number.isFinite(this.valueAt(before.state))) reference = before;
      look = after;
      const size = this.sizeOf(this.terms, reference, after);
      const isKicked = this.momenta && this.sizeOf(this.momenta, reference, after) !== 0;
      const isDriven = differ(before.inTime, after.inTime);
      if ((isKicked || (size !== 0 && !isDriven)) && !this.isImpact(reference, after, log)) {
        const failure = isKicked ? this.momentumFailure() : this.energyFailure(reference, after);
        return { work, end: { offset: reference.offset, failure } };
      }
      work += size;
      hasKink ||= isDriven && size === 0;
    }
    if (this.system.arrays && look.offset !== 0) loop.branches.resumes = (1 + RESPITE) * path.steps;
    // At a kink the power jumps, and a fixed step would miss the work by far more than it misses the motion.
    return { work: hasKink && work === 0 && !loop.adaptive ? this.imbalanceAt(last.state) : work };
  }

  private look(offset: number): Look {
    const { path } = this.stepping;
    return this.lookAt((offset === path.h ? path.next : this.stepping.at(offset)).slice(), offset);
  }

  private lookAt(state: Float64Array, offset: number): Look {
    const { inTime, inVariables, resumes, path } = this.stepping.loop.branches;
    return {
      ...{ offset, state, inTime: this.evaluate(inTime, state)[0] },
      inVariables: path.steps >= resumes ? this.evaluate(inVariables, state)[0] : 0,
    };
  }

  private evaluate(kernel: Kernel, state: Float64Array): Float64Array {
    this.probe.set(state);
    kernel(this.probe, this.out);
    return this.out;
  }

  private valueAt(state: Float64Array, terms = this.terms): number {
    return this.evaluate(terms, state)[0];
  }

  private differ(a: Look, b: Look): boolean {
    return differ(a.inTime, b.inTime) || differ(a.inVariables, b.inVariables);
  }

  /** The looks just on each side of a place where the first one's branch ends. */
  private bracket(before: Look, after: Look): [Look, Look] {
    const { elapsed, h } = this.stepping.path;
    const resolution = Number.EPSILON * Math.max(Math.abs(elapsed) / 4, Math.abs(h));
    while (Math.abs(after.offset - before.offset) > 2 * resolution) {
      const middle = this.look(before.offset + DIVISION * (after.offset - before.offset));
      if (this.differ(before, middle)) after = middle;
      else before = middle;
    }
    return [before, after];
  }

  /** A state on the line through two, far beyond the first. */
  private beyond({ state }: Look, other: Look): Float64Array {
    return state.map((value, i) => value + CONTRAST * (value - other.state[i]));
  }

  /** The jump of some terms between two close looks, or 0 if they are continuous there. */
  private sizeOf(terms: Kernel, before: Look, after: Look): number {
    const blur = (near: Look, other: Look): number => {
      const value = this.valueAt(near.state, terms);
      const far = this.lookAt(this.beyond(near, other), NaN);
      const [farValue, rounding] = this.evaluate(terms, far.state);
      const change = this.differ(near, far) ? 0 : Math.abs(farValue - value);
      return (change || 0) + (ROUNDINGS * Number.EPSILON * rounding || 0) + MISMATCH * Math.abs(value);
    };
    const size = this.valueAt(after.state, terms) - this.valueAt(before.state, terms);
    return Math.abs(size) > blur(before, after) + blur(after, before) ? size : 0;
  }

  /** Whether an event that stops the run or changes its state fires between two looks, or has just fired there. */
  private isImpact(before: Look, after: Look, log: Log): boolean {
    const { path, loop } = this.stepping;
    const { events } = this.system.equations.conditions;
    if (events.length === 0) return false;
    const [behind, ahead] = [this.beyond(before, after), this.beyond(after, before)].map((state) =>
      this.evaluate(loop.indicators.kernel, state).slice(),
    );
    const t = after.state[path.time];
    const latest = log.events.at(-1);
    const isRecent = latest && Math.abs(t - latest.t) <= JUST * Math.max(Math.abs(t), Math.abs(path.h));
    return events.some(({ set, stop, bothWays }, i) => {
      if (!(set || Number(stop) === log.counts[i] + 1) || !(behind[i] * ahead[i] <= 0)) return false;
      const condition = this.conditions[i];
      return isRecent || ((bothWays || ahead[i] > 0) && (!condition || this.evaluate(condition, after.state)[0] > 0));
    });
  }

  /** The change of the energy since the start of the step, less the work that the method has found. */
  private imbalanceAt(state: Float64Array): number {
    const { path, loop } = this.stepping;
    const { balance } = loop;
    this.probe.set(state);
    const change = energyAt(balance, this.probe) - energyAt(balance, path.state);
    return change - (state[balance.work] - path.state[balance.work]);
  }

  private get where(): string {
    const { parts } = this.jumps;
    return parts.length > 3 ? `${parts.slice(0, 3).join(", ")} or their like` : parts.join(" or ");
  }

  private momentumFailure(): StepFailure {
    return new StepFailure(
      `the formula of a momentum ∂L/∂v jumps here, through ${this.where}, so the velocities must jump, and Lagrange's equations do not say how. Smooth it, as sign(x) to tanh(x/1e-3) or abs(v) to hypot(v, 1e-3), or give the new velocities in an event with set, or write the hamiltonian.`,
    );
  }

  private energyFailure(before: Look, after: Look): StepFailure {
    // One look may lie just on the surface, where sign is half way.
    const size = this.valueAt(this.beyond(after, before)) - this.valueAt(this.beyond(before, after));
    return new StepFailure(
      `the energy jumps by ${brief(size, 2)} here, through ${this.where}, and no force says what that does to the motion. Make it continuous: shift one branch to meet the other, or smooth the jump, as sign(x) to tanh(x/1e-3). For a hard wall, write an event with set. For a force that jumps, write its integral in H, or the force itself under forces.`,
    );
  }
}
