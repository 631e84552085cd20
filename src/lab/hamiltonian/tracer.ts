import { compile } from "../../../codegen/index.js";
import { InputError } from "../../errors.js";
import { Simulation, resolveOptions } from "../../run/simulation.js";
import type { Options } from "../../run/options.js";
import type { System } from "../../system.js";
import { advanceFor, type Slice } from "../slice.js";
import type { Study } from "./study.js";

/** Shared among the orbits whose paths are drawn. */
const SAMPLES = 40_000;
/** In all sections together. More would fill the memory and add nothing to the picture. */
const MOST_CROSSINGS = 200_000;
/** Beside a section, the portrait shows the first orbit for so many turns: more would be a smear. */
const TURNS = 30;
const SLICE_MILLISECONDS = 100;

/** The variables' values, in their order. */
export type State = readonly number[];

/** A piece of one orbit. Its run has no events: they have become the crossings. */
export interface Stretch extends Slice {
  readonly path: State[];
  readonly crossings: State[];
}

/** Compiles a study's model and follows its orbits, a moment at a time. */
export class Tracer {
  readonly system: System;
  private readonly flights: Simulation[];
  /** The samples of the present slice. */
  private readonly rows: Float64Array[] = [];
  /** The time at which the portrait ends. */
  private cut = Infinity;
  private crossings = 0;

  /** Throws InputError if the model, the options or any orbit's start is wrong. */
  constructor({ model, options, orbits }: Study) {
    const system = (this.system = compile(model));
    const { until } = resolveOptions(system, options);
    const drawn = model.events ? 1 : orbits.length;
    this.flights = orbits.map((values, i) => {
      const every = (i < drawn && Math.abs(until) / Math.floor(SAMPLES / drawn)) || undefined;
      const keep = (row: Float64Array): unknown => i < drawn && this.rows.push(row.slice());
      try {
        return new Simulation(system, { ...options, every, ...this.sort(values) }, keep);
      } catch (error) {
        throw i > 0 && error instanceof InputError ? new InputError(`orbits, line ${i}: ${error.message}`) : error;
      }
    });
  }

  next(orbit: number): Stretch {
    const slice = advanceFor(this.flights[orbit], SLICE_MILLISECONDS);
    const { variables } = this.system;
    const events = slice.run.events.splice(0);
    this.cut = Math.min(this.cut, Math.abs(events[TURNS - 1 - this.crossings]?.t ?? Infinity));
    const rows = this.rows.splice(0).filter(([t]) => Math.abs(t) <= this.cut);
    const path = rows.map((row) => [...row.subarray(1, variables.length + 1)]);
    const crossings = events.map(({ state }) => variables.map((name) => state[name]));
    const stretch = { ...slice, path, crossings };
    this.crossings += crossings.length;
    if (slice.over || this.crossings < MOST_CROSSINGS) return stretch;
    return { ...stretch, over: true, failure: `The section is full, at ${MOST_CROSSINGS} points. Use a shorter time.` };
  }

  private sort(values: Study["orbits"][number]): Pick<Options, "parameters" | "initial"> {
    const among = (parameters: boolean): Record<string, number> =>
      Object.fromEntries(
        Object.entries(values).filter(([name]) => Object.hasOwn(this.system.parameters, name) === parameters),
      );
    return { parameters: among(true), initial: among(false) };
  }
}
