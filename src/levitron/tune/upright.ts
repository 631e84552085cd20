// A top that floats upright on the axis of a level base: its height, and the spins at which it is stable.
import { startOf } from "../../run/start.js";
import { signChanges } from "../../solvers/polynomial.js";
import { findRoot } from "../../solvers/root.js";
import type { Kernel, System } from "../../system.js";

export type Window = readonly [from: number, to: number];
/** Those of `levitron-magnet`. */
export type Parameters = Readonly<Record<string, number>>;

/** What the base does to the top at each height. */
interface Forces {
  /** The magnetic force, upwards. */
  readonly lift: (height: number) => number;
  /** By how much the lift falls with the height. */
  readonly stiffness: (height: number) => number;
  /** The torque on a top that lies on its side, which would turn it over. */
  readonly torque: (height: number) => number;
}

/** The search for the greatest lift starts this many sizes of the base above it, and comes down in so many steps. */
const [FAR, STEPS] = [4, 400];

/** Reads the forces from the model's own equations. */
function forcesOf(system: System, parameters: Parameters): Forces {
  const start = startOf(system, { parameters: { ...parameters, tilt: 0 } });
  const { field, jacobian } = system.equations;
  const [z, nx, nz, pz, Ly] = ["z", "nx", "nz", "pz", "Ly"].map((name) => system.variables.indexOf(name));
  const vertical = jacobian.rows.findIndex((row, k) => row === pz && jacobian.columns[k] === z);
  const [ratesAt, derivativesAt] = [field(start.parameters), jacobian.values(start.parameters)];
  const out = new Float64Array(Math.max(start.state.length, jacobian.rows.length));
  const read = (kernel: Kernel, state: Float64Array, height: number, entry: number): number => {
    state[z] = height;
    kernel(state, out);
    return out[entry];
  };
  const [upright, onItsSide] = [start.state, start.state.with(nx, 1).with(nz, 0)];
  const { mass, g } = { ...system.parameters, ...parameters };
  return {
    lift: (height) => read(ratesAt, upright, height, pz) + mass * g,
    stiffness: (height) => -read(derivativesAt, upright, height, vertical),
    torque: (height) => read(ratesAt, onItsSide, height, Ly),
  };
}

export class Upright {
  /** Below this the lift grows with the height, which is unstable, or the top would touch the base. */
  readonly lowest: number;
  private readonly system: System;
  private readonly far: number;

  /** `clearance` is the height at which the top touches the base. */
  constructor(system: System, parameters: Parameters, clearance: number) {
    this.system = system;
    this.far = FAR * Math.max(parameters.outerRadius, clearance);
    const forces = forcesOf(system, parameters);
    const step = (this.far - clearance) / STEPS;
    const heights = Array.from({ length: STEPS }, (_, i) => this.far - (i + 1) * step);
    const below = heights.find((height) => forces.stiffness(height) < 0);
    this.lowest = below === undefined ? clearance : findRoot(forces.stiffness, below, below + step);
  }

  /** The greatest mass that the base lifts. */
  heaviest(parameters: Parameters): number {
    return forcesOf(this.system, parameters).lift(this.lowest) / parameters.g;
  }

  /** Where the top floats, or null if it is too heavy or far too light. */
  height(parameters: Parameters): number | null {
    const forces = forcesOf(this.system, parameters);
    const excess = (z: number): number => forces.lift(z) - parameters.mass * parameters.g;
    return excess(this.lowest) > 0 && excess(this.far) < 0 ? findRoot(excess, this.lowest, this.far) : null;
  }

  /**
   * A small sideways motion of frequency λ obeys (m·λ² + k)·(a·λ² − L·λ + torque) = (lift/2)², where k is half the
   * stiffness, a the transverse inertia and L the angular momentum. The top is stable if all four λ are real, and so
   * where L(λ) has its first maximum above L and its minima below.
   */
  spins(parameters: Parameters): Window | null {
    const height = this.height(parameters);
    if (height === null) return null;
    const { mass: m, transverseInertia: a, axialInertia } = parameters;
    const forces = forcesOf(this.system, parameters);
    const [k, torque, coupling] = [forces.stiffness(height) / 2, forces.torque(height), (forces.lift(height) / 2) ** 2];
    const spinAt = (square: number): number =>
      (a * square + torque - coupling / (m * square + k)) / Math.sqrt(square) / axialInertia;
    // dL/dλ = 0, as a cubic in λ². Its roots lie below torque/a.
    const cubic = [
      k * (coupling - k * torque),
      a * k * k - 2 * m * k * torque + 3 * m * coupling,
      m * (2 * a * k - m * torque),
      a * m * m,
    ];
    const turns = torque > 0 ? signChanges(cubic, torque / a).map(spinAt) : [];
    if (turns.length < 2) return null;
    const [fastest] = turns.splice(-2, 1);
    return [Math.max(...turns), fastest];
  }

  isStable(parameters: Parameters): boolean {
    const spins = this.spins(parameters);
    return spins !== null && parameters.spin >= spins[0] && parameters.spin <= spins[1];
  }
}
