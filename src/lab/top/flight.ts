import { InputError, RunError } from "../../errors.js";
import { integrator, type Integrator, type IntegratorOptions } from "../../run/frames.js";
import type { MethodOptions } from "../../run/options.js";
import type { System } from "../../system.js";
import { type Pose, shape } from "./pose.js";

/** Some thirty poses to a nod of the axis. */
const EVERY = 0.02;
const SLICE_MILLISECONDS = 20;
/** A top that has been flung upwards is followed for no longer than this. */
const LONGEST_DROP = 10;

/** The same top, with its axis as a vector, and in Euler angles for the methods that need them. */
export interface Tops {
  readonly vector: System;
  readonly euler?: System;
}

export interface Update extends Pick<Integrator, "t" | "status" | "warnings"> {
  /** Why the run failed, if it did. */
  readonly failure?: string;
  /** The next poses. Those after the end of the run show the drop to the base. */
  readonly poses: Pose[];
}

function poseOf({ t, state, energy }: Integrator, { canonical, parameters }: System): Pose {
  if (canonical) {
    const { q1, q2, q3, q4, q5, p6 } = state;
    const axis = [Math.sin(q4) * Math.cos(q5), Math.sin(q4) * Math.sin(q5), Math.cos(q4)] as const;
    return { t, centre: [q1, q2, q3], axis, spin: p6 / parameters.c, energy };
  }
  const { x, y, z, nx, ny, nz, Lx, Ly, Lz } = state;
  return { t, centre: [x, y, z], axis: [nx, ny, nz], spin: (Lx * nx + Ly * ny + Lz * nz) / parameters.c, energy };
}

/** One flight of the top: in the variables without a pole, unless the method needs canonical ones. */
export class TopFlight {
  readonly system: System;
  readonly top: Integrator;
  private readonly poses: Pose[];
  private frames = 0;

  constructor({ vector, euler }: Tops, options: IntegratorOptions) {
    try {
      this.top = integrator((this.system = vector), options);
    } catch (error) {
      if (!(error instanceof InputError && euler)) throw error;
      this.top = integrator((this.system = euler), options);
    }
    this.poses = [poseOf(this.top, this.system)];
  }

  /** Flies towards a time for a moment. */
  next(until: number): Update {
    const { top } = this;
    const deadline = performance.now() + SLICE_MILLISECONDS;
    const failure = this.follow(top, () => top.t < until && performance.now() < deadline);
    if (top.status === "stopped") this.drop();
    return { t: top.t, status: top.status, warnings: top.warnings, failure, poses: this.poses.splice(0) };
  }

  /** The model stops once the top is lost, well above the base. Its field is wrong down there, so the top falls freely. */
  private drop(): void {
    const { t, state, parameters } = this.top;
    const free = integrator(this.system, {
      from: t,
      initial: state,
      parameters: { ...parameters, M: 0, floor: shape.tip },
    });
    this.follow(free, () => free.t < t + LONGEST_DROP);
  }

  /** Takes poses while a condition holds. Returns why the run failed, if it did. */
  private follow(top: Integrator, holds: () => boolean): string | undefined {
    try {
      while (top.status === "running" && holds()) {
        top.advanceTo(++this.frames * EVERY);
        this.poses.push(poseOf(top, this.system));
      }
    } catch (error) {
      if (error instanceof RunError) return error.message;
      throw error;
    }
  }
}

/** What a worker answers to fly a top. */
export type FlightCalls = {
  /** Returns the method's options with their defaults, and whether the top flies in Euler angles. */
  readonly start: (options: IntegratorOptions) => { readonly how: MethodOptions; readonly inAngles: boolean };
  readonly next: (until: number) => Update;
};

export function flightCalls(tops: () => Tops): FlightCalls {
  let flight: TopFlight;
  return {
    start(options) {
      flight = new TopFlight(tops(), options);
      return { how: flight.top.core.how, inAngles: flight.system.canonical };
    },
    next: (until) => flight.next(until),
  };
}
