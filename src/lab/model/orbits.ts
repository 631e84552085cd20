import { compile } from "../../../codegen/index.js";
import { readConstant } from "../../../codegen/language/constant.js";
import { lyapunov, mayBeZero } from "../../analysis/lyapunov.js";
import { checkVaries, sized } from "../../arrays/sized.js";
import { InputError } from "../../errors.js";
import type { Model } from "../../model.js";
import type { Options } from "../../run/options.js";
import type { Run } from "../../run/result.js";
import { columnsOf, resolveOptions, Simulation } from "../../run/simulation.js";
import type { System } from "../../system.js";
import { brief } from "../../text/numbers.js";
import type { Fields } from "../address.js";
import { methodOptionsIn } from "../options.js";
import { modelIn, valueIn } from "./fields.js";
import { itemsIn, pairsIn } from "./lists.js";

const MOST_ORBITS = 100;
/** Each is a choice for the axes. */
const MOST_VARIABLES = 10_000;
/** Shared among the orbits whose paths are drawn. */
const SAMPLES = 40_000;
/** In all sections together. More would fill the memory and add nothing to the picture. */
const MOST_CROSSINGS = 200_000;
/** In all samples, and in all crossings: a large model gets fewer of them. */
const MOST_NUMBERS = 4_000_000;
/** Beside a section, the portrait shows the first orbit for so many turns: more would be a smear. */
const TURNS = 30;
const SLICE_MILLISECONDS = 100;
/** The steps and samples between two looks at the clock. */
const BUDGET = 32;

/** The values of a plan's columns, in their order. */
export type Row = readonly number[];

/** What the fields ask for. */
export interface OrbitPlan {
  readonly model: Model;
  readonly options: Options;
  /** With a name for each entry of an array. */
  readonly variables: readonly string[];
  /** What can be drawn: the time and the variables, and without a section the observables and the energy. */
  readonly columns: readonly string[];
  /** For each orbit, the text of what it changes in the model. The first changes nothing. */
  readonly changes: readonly string[];
}

/** A piece of one orbit. */
export interface OrbitPart {
  /** So far. Its samples have become the path, and its events named "section" the crossings. */
  readonly run: Run;
  readonly over: boolean;
  /** Why the run failed, if it did. */
  readonly failure?: string;
  readonly path: Row[];
  readonly crossings: Row[];
}

/** A number may be a constant formula such as 2*pi, as on the command line. */
function constantIn(where: string, text = ""): number {
  const value = valueIn(text);
  return typeof value === "string" && value !== "" ? readConstant(value, where) : (value as number);
}

/** Compiles the model of the fields and follows its orbits, a moment at a time. */
export class Orbits {
  readonly system: System;
  readonly plan: OrbitPlan;
  private readonly runs: Simulation[];
  /** The samples of the present slice. */
  private readonly rows: Row[] = [];
  /** The time at which the portrait ends. */
  private cut = Infinity;
  private crossings = 0;

  /** Throws InputError if the model, the options or any orbit's start is wrong. */
  constructor(fields: Fields) {
    const [model, changes] = [modelIn(fields), ["", ...itemsIn(fields.orbits, "\n")]];
    if (changes.length > MOST_ORBITS)
      throw new InputError(`orbits: the lab draws at most ${MOST_ORBITS}. Remove some.`);
    this.system = compile(model);
    const options = { until: constantIn("until", fields.until), ...methodOptionsIn(fields) };
    const system = sized(this.system);
    if (system.variables.length > MOST_VARIABLES) {
      throw new InputError(
        `the model has ${system.variables.length} variables, and the lab takes ${MOST_VARIABLES}. Use a smaller size, or precess simulate.`,
      );
    }
    const variables = [...system.variables];
    const columns = model.events?.section ? ["t", ...variables] : columnsOf(system);
    this.plan = { model, options, variables, columns, changes };
    const { until } = resolveOptions(system, options);
    // Beside a section only the start of one path is drawn, which needs closer samples.
    const [drawn, samples] = model.events?.section ? [1, MOST_CROSSINGS] : [changes.length, SAMPLES];
    this.runs = changes.map((_, i) => {
      const every = (i < drawn && Math.abs(until) / Math.floor(this.atMost(samples) / drawn)) || undefined;
      const keep = (row: Float64Array): unknown => i < drawn && this.rows.push([...row.subarray(0, columns.length)]);
      const own = this.optionsOf(i);
      try {
        for (const name of Object.keys(own.parameters!)) checkVaries(system, name);
        return new Simulation(this.system, { ...own, every }, keep);
      } catch (error) {
        throw i > 0 && error instanceof InputError ? new InputError(`orbits, line ${i}: ${error.message}`) : error;
      }
    });
  }

  next(orbit: number): OrbitPart {
    const simulation = this.runs[orbit];
    const deadline = performance.now() + SLICE_MILLISECONDS;
    let over: boolean;
    do over = !simulation.advance(BUDGET);
    while (!over && performance.now() < deadline);
    const outcome = simulation.outcome();
    const events = outcome.run.events.splice(0).filter(({ name }) => name === "section");
    this.cut = Math.min(this.cut, Math.abs(events[TURNS - 1 - this.crossings]?.t ?? Infinity));
    const path = this.rows.splice(0).filter(([t]) => Math.abs(t) <= this.cut);
    const crossings = events.map(({ t, state }) => [t, ...Object.values(state).flat(2)]);
    const part = { ...outcome, over, path, crossings };
    this.crossings += crossings.length;
    const room = this.atMost(MOST_CROSSINGS);
    if (over || this.crossings < room) return part;
    return { ...part, over: true, failure: `The section is full, at ${room} points. Use a shorter time.` };
  }

  /** The largest exponent, to the digits of its error, and what it means. It takes a run of its own, with a tangent. */
  exponent(orbit: number): [value: string, meaning: string] {
    const { exponents, errors, warnings } = lyapunov(this.system, this.optionsOf(orbit));
    const [[value], [error]] = [exponents, errors];
    if (!Number.isFinite(value + error)) return ["none", warnings[0] ?? ""];
    const unit = 10 ** (Math.floor(Math.log10(error)) - 1);
    const meaning = value > 0 ? "neighbours part" : "neighbours close in";
    return [
      `${brief(unit * Math.round(value / unit))} ± ${brief(error, 2)}`,
      mayBeZero(value, error) ? "cannot be told from 0" : meaning,
    ];
  }

  private atMost(rows: number): number {
    return Math.min(rows, Math.floor(MOST_NUMBERS / this.plan.columns.length));
  }

  private optionsOf(orbit: number): Options {
    const where = `orbits, line ${orbit}`;
    const values = Object.entries(pairsIn(where, itemsIn(this.plan.changes[orbit]), (text) => constantIn(where, text)));
    const isParameter = (name: string): boolean => Object.hasOwn(this.system.parameters, name.split("[")[0]);
    const among = (parameters: boolean): Record<string, number> =>
      Object.fromEntries(values.filter(([name]) => isParameter(name) === parameters));
    return { ...this.plan.options, parameters: among(true), initial: among(false) };
  }
}
