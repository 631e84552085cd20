import { InputError } from "../../errors.js";
import { SECONDS_PER_UNIT } from "../../levitron/units.js";
import { Simulation } from "../../run/simulation.js";
import type { Options } from "../../run/options.js";
import type { Run } from "../../run/result.js";
import type { System } from "../../system.js";
import { advanceFor, type Slice } from "../slice.js";
import { type Pose, shape } from "./pose.js";

const AN_HOUR = 3600 / SECONDS_PER_UNIT;
/** Some thirty samples to a nod of the axis. */
const EVERY = 0.02;
const SLICE_MILLISECONDS = 20;

export type TopOptions = Omit<Options, "until">;

/** The same top, with its axis as a vector, and in Euler angles for the methods that need them. */
export interface Tops {
  readonly vector: System;
  readonly euler?: System;
}

export interface Update extends Slice {
  /** The next samples. Those after the end of the run show the drop to the base. */
  readonly poses: Pose[];
}

function poseOf(system: System, row: Float64Array): Pose {
  const [t, x, y, z, a, b, c, , , , Lx, Ly, Lz] = row;
  const axis: Pose["axis"] = system.canonical
    ? [Math.sin(a) * Math.cos(b), Math.sin(a) * Math.sin(b), Math.cos(a)]
    : [a, b, c];
  // The last of the Euler momenta is the one about the axis.
  const spin = (system.canonical ? Lz : Lx * a + Ly * b + Lz * c) / system.parameters.c;
  return { t, centre: [x, y, z], axis, spin, energy: row[row.length - 1] };
}

/** One flight of the top: in the variables without a pole, unless the method needs canonical ones. */
export class TopFlight {
  system: System;
  private readonly flight: Simulation;
  private readonly poses: Pose[] = [];

  constructor({ vector, euler }: Tops, options: TopOptions) {
    this.system = vector;
    try {
      this.flight = this.begin({ ...options, until: AN_HOUR });
    } catch (error) {
      if (!(error instanceof InputError && euler)) throw error;
      this.system = euler;
      this.flight = this.begin({ ...options, until: AN_HOUR });
    }
  }

  /** Flies towards a time for a moment. */
  next(until: number): Update {
    const slice = advanceFor(this.flight, SLICE_MILLISECONDS, until);
    if (slice.over && slice.run.status === "stopped") this.drop(slice.run);
    return { ...slice, poses: this.poses.splice(0) };
  }

  /** The model stops once the top is lost, well above the base. Its field is wrong down there, so the top falls freely. */
  private drop({ t, state, options }: Run): void {
    const parameters = { ...options.parameters, M: 0, floor: shape.tip };
    const first = this.poses.length;
    this.begin({ from: t, until: t + 10, initial: state, parameters }).advance(2000);
    // It repeats the run's last sample, with the energy of a top without a magnet.
    this.poses.splice(first, 1);
  }

  private begin(options: Options): Simulation {
    return new Simulation(this.system, { ...options, every: EVERY }, (row) =>
      this.poses.push(poseOf(this.system, row)),
    );
  }
}

/** What a worker answers to fly a top. */
export type FlightCalls = {
  /** Returns whether the top flies in Euler angles. */
  readonly start: (options: TopOptions) => boolean;
  readonly next: (until: number) => Update;
};

export function flightCalls(tops: () => Tops): FlightCalls {
  let flight: TopFlight;
  return {
    start: (options) => (flight = new TopFlight(tops(), options)).system.canonical,
    next: (until) => flight.next(until),
  };
}
