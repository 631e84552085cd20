// Tells when a fast mode that the motion does not excite, and not the motion itself, keeps the steps short.
import type { Engine } from "../engine/engine.js";
import type { Equations, Kernel } from "../system.js";
import type { Loop } from "./loop.js";

/** A difference quotient moves each variable by up to this share of its size. */
const NUDGE = 1e-7;
/** The power iteration turns towards the fastest mode for so many rounds, and measures its growth over as many more. */
const ROUNDS = 8;
/** The step times the rate of a mode that limits it. Beyond this range, the quotient has met a jump. */
const [LEAST_SPAN, MOST_SPAN] = [0.5, 1000];
/** A slow variable's rate changes by less than this share of itself in a step. */
const SLOW = 0.05;
/** The controller lets a fast mode stir the variables by up to so many tolerances, and never by more than the next. */
const STIRRING = 1000;
const MOST_STIRRING = 0.01;

export interface Verdict {
  /** The time in which the fastest mode changes. */
  readonly timeScale: number;
  /** False if the system has come to rest. */
  readonly moves: boolean;
}

export class Stiffness {
  private readonly field: Kernel;
  private readonly rates: Float64Array;
  private readonly point: Float64Array;
  private readonly nudged: Float64Array;

  constructor(
    engine: Engine,
    equations: Equations,
    private readonly loop: Loop,
    private readonly tolerance: number,
  ) {
    this.field = engine.kernel(equations.field);
    [this.rates, this.point, this.nudged] = [0, 1, 2].map(() => engine.scratch(equations.size));
  }

  /** Undefined unless the run is stiff at the start of its step, where steps are about so long. */
  judge(step: number): Verdict | undefined {
    const { path, balance } = this.loop;
    const { rates } = this;
    const sizes = Array.from({ length: path.time }, (_, i) => Math.max(-balance.lowest[i], balance.highest[i]) || 1);
    const stirring = Math.min(STIRRING * this.tolerance, MOST_STIRRING);
    this.field(path.state, rates);
    const moves = sizes.map((size, i) => (step * rates[i]) / size);
    const bends = this.turn(moves, sizes, step);
    if (!bends.every((bend, i) => step * Math.abs(bend) <= SLOW * Math.abs(moves[i]) + stirring)) return undefined;

    let [mode, growth] = [sizes.map((_, i) => Math.cos(i)), 1];
    for (let round = 0; round < 2 * ROUNDS; round++) {
      mode = this.turn(mode, sizes);
      const length = largest(mode);
      mode = mode.map((entry) => entry / length);
      if (round >= ROUNDS) growth *= length ** (1 / ROUNDS);
    }
    const limits = step * growth > LEAST_SPAN && step * growth < MOST_SPAN;
    return limits ? { timeScale: 1 / growth, moves: largest(moves) > stirring } : undefined;
  }

  /** The field's derivative along a change of the variables and of the time, with each variable in units of its size. */
  private turn(change: readonly number[], sizes: readonly number[], wait = 0): number[] {
    const { state, time } = this.loop.path;
    const { point, nudged, rates } = this;
    const share = Math.min(1, NUDGE / largest(change));
    point.set(state);
    sizes.forEach((size, i) => (point[i] += share * change[i] * size));
    point[time] += share * wait;
    this.field(point, nudged);
    return sizes.map((size, i) => (nudged[i] - rates[i]) / (share * size));
  }
}

const largest = (values: readonly number[]): number => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
