import { compile } from "../../../codegen/index.js";
import { InputError } from "../../errors.js";
import type { Model } from "../../model.js";
import { resolveOptions, Simulation } from "../../run/simulation.js";
import type { Options } from "../../run/options.js";
import type { System } from "../../system.js";
import type { Fields } from "../address.js";
import { methodOptionsIn, numberIn } from "../options.js";
import { advanceFor, type Slice } from "../slice.js";
import { modelIn } from "./fields.js";
import { itemsIn, pairsIn } from "./lists.js";

const MOST_ORBITS = 100;
/** Shared among the orbits whose paths are drawn. */
const SAMPLES = 40_000;
/** In all sections together. More would fill the memory and add nothing to the picture. */
const MOST_CROSSINGS = 200_000;
/** Beside a section, the portrait shows the first orbit for so many turns: more would be a smear. */
const TURNS = 30;
const SLICE_MILLISECONDS = 100;

/** The variables' values, in their order. */
export type State = readonly number[];

/** What the fields ask for. */
export interface OrbitPlan {
  readonly model: Model;
  readonly options: Options;
  readonly variables: readonly string[];
  /** For each orbit, the text of what it changes in the model. The first changes nothing. */
  readonly changes: readonly string[];
}

/** A piece of one orbit. Its run has no events: those named "section" have become the crossings. */
export interface OrbitPart extends Slice {
  readonly path: State[];
  readonly crossings: State[];
}

/** Compiles the model of the fields and follows its orbits, a moment at a time. */
export class Orbits {
  readonly system: System;
  readonly plan: OrbitPlan;
  private readonly runs: Simulation[];
  /** The samples of the present slice. */
  private readonly rows: Float64Array[] = [];
  /** The time at which the portrait ends. */
  private cut = Infinity;
  private crossings = 0;

  /** Throws InputError if the model, the options or any orbit's start is wrong. */
  constructor(fields: Fields) {
    const [model, changes] = [modelIn(fields), ["", ...itemsIn(fields.orbits, "\n")]];
    if (changes.length > MOST_ORBITS)
      throw new InputError(`orbits: the lab draws at most ${MOST_ORBITS}. Remove some.`);
    const system = (this.system = compile(model));
    const options = { until: numberIn(fields.until), ...methodOptionsIn(fields) };
    this.plan = { model, options, variables: system.variables, changes };
    const { until } = resolveOptions(system, options);
    const drawn = model.events?.section ? 1 : changes.length;
    this.runs = changes.map((_, i) => {
      const every = (i < drawn && Math.abs(until) / Math.floor(SAMPLES / drawn)) || undefined;
      const keep = (row: Float64Array): unknown => i < drawn && this.rows.push(row.slice());
      const own = this.optionsOf(i);
      try {
        return new Simulation(system, { ...own, every }, keep);
      } catch (error) {
        throw i > 0 && error instanceof InputError ? new InputError(`orbits, line ${i}: ${error.message}`) : error;
      }
    });
  }

  next(orbit: number): OrbitPart {
    const slice = advanceFor(this.runs[orbit], SLICE_MILLISECONDS);
    const { variables } = this.system;
    const events = slice.run.events.splice(0).filter(({ name }) => name === "section");
    this.cut = Math.min(this.cut, Math.abs(events[TURNS - 1 - this.crossings]?.t ?? Infinity));
    const rows = this.rows.splice(0).filter(([t]) => Math.abs(t) <= this.cut);
    const path = rows.map((row) => [...row.subarray(1, variables.length + 1)]);
    const crossings = events.map(({ state }) => variables.map((name) => state[name]));
    const part = { ...slice, path, crossings };
    this.crossings += crossings.length;
    if (slice.over || this.crossings < MOST_CROSSINGS) return part;
    return { ...part, over: true, failure: `The section is full, at ${MOST_CROSSINGS} points. Use a shorter time.` };
  }

  private optionsOf(orbit: number): Options {
    const values = Object.entries(pairsIn(`orbits, line ${orbit}`, itemsIn(this.plan.changes[orbit]), numberIn));
    const among = (parameters: boolean): Record<string, number> =>
      Object.fromEntries(values.filter(([name]) => Object.hasOwn(this.system.parameters, name) === parameters));
    return { ...this.plan.options, parameters: among(true), initial: among(false) };
  }
}
