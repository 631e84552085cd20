import type { Given } from "../arrays/names.js";
import { checkAgainst, isRecord, type Rule } from "../check.js";
import { InputError } from "../errors.js";
import { choices, type MethodName, type MethodOptions } from "../methods/options.js";
import { methods } from "../methods/table.js";

export type { MethodName, MethodOptions };

export interface Options<V extends string = string, P extends string = string> extends MethodOptions {
  readonly from?: number;
  /** May lie before `from`. */
  readonly until: number;
  /** The time between samples. By default there are only the two ends. */
  readonly every?: number;
  /** In place of `every`: samples at just these times, in the order of the run. */
  readonly times?: readonly number[];
  readonly parameters?: Given<P>;
  readonly initial?: Given<V>;
  /** Estimates the error at the end from a second, more accurate run: see `stateError`. */
  readonly verify?: boolean;
}

/** What an option means and accepts. The validation, the command line and the lab all read this. */
export interface OptionFacts extends Rule {
  readonly about: string;
  readonly type: "number" | "choice" | "list" | "values";
}

const isNumber = (value: unknown): value is number => Number.isFinite(value);
const isCount = (value: unknown, most: number): boolean =>
  Number.isInteger(value) && Number(value) >= 1 && Number(value) <= most;

function number(about: string, expected: string, holds: (value: number) => boolean = () => true): OptionFacts {
  return { about, type: "number", expected, accepts: (value) => isNumber(value) && holds(value) };
}

function count(about: string, most: number): OptionFacts {
  return number(about, `a whole number from 1 to ${most}`, (value) => isCount(value, most));
}

function choice(about: string, among: readonly string[]): OptionFacts {
  const accepts = (value: unknown): boolean => among.includes(value as string);
  return { about, type: "choice", expected: `one of ${among.join(", ")}`, accepts, choices: among };
}

function values(about: string): OptionFacts {
  return { about, type: "values", expected: "an object of numbers by name", accepts: isRecord };
}

const positive = (value: number): boolean => value > 0;

export const optionFacts: Readonly<Record<Exclude<keyof Options, "verify">, OptionFacts>> = {
  from: number("the starting time (0)", "a finite number"),
  until: number("the end time; before the start runs backwards", "a finite number"),
  every: number("the time between samples (the two ends only)", "a positive number, such as 0.1", positive),
  times: {
    about: "the times of the samples, in place of every",
    type: "list",
    expected: "a list of finite numbers, such as [0.5, 1, 4]",
    accepts: (list) =>
      (Array.isArray(list) || list instanceof Float64Array) && list.length > 0 && [...list].every(isNumber),
  },
  parameters: values("parameters by name"),
  initial: values("starting values by name"),
  method: choice("the method (taylor or dop853; with a step, split or gauss)", Object.keys(methods)),
  step: number("the fixed step", "a positive number, such as 0.01, even for a run backwards", positive),
  tolerance: number(
    "the relative error per step (1e-12)",
    "from 1e-20 to 0.1, such as 1e-12",
    (x) => x >= 1e-20 && x <= 0.1,
  ),
  order: count("the order (6)", 20),
  form: choice("the form of the Verlet step (velocity)", choices.form),
  terms: count("the terms of the Lie series (2)", 40),
  kernel: choice("the step that mpe extrapolates (verlet)", choices.kernel),
  sequence: {
    about: "the numbers of substeps that mpe combines, in place of an order",
    type: "list",
    expected: "a list of up to 10 different whole numbers from 1 to 1000, such as [1, 2, 4]",
    accepts: (list) =>
      Array.isArray(list) &&
      isCount(list.length, 10) &&
      new Set(list).size === list.length &&
      [...list].every((k) => isCount(k, 1000)),
  },
  solver: choice("how implicit stages are solved (fixed-point)", choices.solver),
  predictor: choice("the first guess of an iteration (none)", choices.predictor),
  iterations: count("iterate exactly this often", 1000),
  solverTolerance: number(
    "iterate until the update's norm is this small",
    "a positive number, such as 1e-12",
    positive,
  ),
};

/** The options that say what to integrate. The others say how. */
export const problemOptionNames: readonly string[] = ["from", "until", "every", "times", "parameters", "initial"];
export const methodOptionNames = Object.keys(optionFacts).filter(
  (name) => !problemOptionNames.includes(name),
) as (keyof MethodOptions)[];

/** An option's name as a flag spells it: solver-tolerance. */
export const dashed = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** Only a single run takes this. */
const verify: Rule = { expected: "true or false", accepts: (value) => typeof value === "boolean" };

/** A copy of the options of a run, checked. */
export function checkOptions(options: unknown): Options {
  const checked = checkAgainst<Options>({ ...optionFacts, verify }, options, "{ until: 10 }");
  if (checked.until === undefined) throw new InputError("until is missing: give the time at which the run ends.");
  return checked;
}
