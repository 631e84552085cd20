import { checkAgainst, isRecord, type Rule } from "../check.js";
import { InputError } from "../errors.js";

const choices = {
  method: [
    "euler",
    "rk4",
    "verlet",
    "iterative-verlet",
    "lie-verlet",
    "picard",
    "midpoint",
    "gauss",
    "mpe",
    "split",
    "taylor",
  ],
  form: ["velocity", "position", "appendix"],
  kernel: ["verlet", "iterative-verlet", "lie-verlet", "midpoint"],
  solver: ["fixed-point", "newton"],
  predictor: ["none", "euler", "rk4"],
} as const;

type Choice<Name extends keyof typeof choices> = (typeof choices)[Name][number];
export type MethodName = Choice<"method">;

/** How to integrate. An option that the method does not use is an error. */
export interface MethodOptions {
  /** By default `taylor`; with a step, `split`, or `gauss` where H does not split. */
  readonly method?: MethodName;
  /** Always positive. A span that it does not divide ends with one short step. */
  readonly step?: number;
  /** For `taylor`: each variable's error per step, relative to its own scale. */
  readonly tolerance?: number;
  readonly order?: number;
  readonly form?: Choice<"form">;
  readonly terms?: number;
  readonly kernel?: Choice<"kernel">;
  readonly sequence?: readonly number[];
  readonly solver?: Choice<"solver">;
  readonly predictor?: Choice<"predictor">;
  readonly iterations?: number;
  readonly solverTolerance?: number;
}

export interface Options<V extends string = string, P extends string = string> extends MethodOptions {
  readonly from?: number;
  /** May lie before `from`. */
  readonly until: number;
  /** The time between samples. By default there are only the two ends. */
  readonly every?: number;
  readonly parameters?: Readonly<Partial<Record<P, number>>>;
  readonly initial?: Readonly<Partial<Record<V, number>>>;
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

export const optionFacts: Readonly<Record<keyof Options, OptionFacts>> = {
  from: number("the starting time (0)", "a finite number"),
  until: number("the end time; before the start runs backwards", "a finite number"),
  every: number("the time between samples (the two ends only)", "a positive number, such as 0.1", positive),
  parameters: values("parameters by name"),
  initial: values("starting values by name"),
  method: choice("the method (taylor; with a step, split or gauss)", choices.method),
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
export const problemOptionNames: readonly string[] = ["from", "until", "every", "parameters", "initial"];
export const methodOptionNames = Object.keys(optionFacts).filter(
  (name) => !problemOptionNames.includes(name),
) as (keyof MethodOptions)[];

/** An option's name as a flag spells it: solver-tolerance. */
export const dashed = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** A copy of the options of a run, checked. */
export function checkOptions(options: unknown): Options {
  const checked = checkAgainst<Options>(optionFacts, options, "{ until: 10 }");
  if (checked.until === undefined) throw new InputError("until is missing: give the time at which the run ends.");
  return checked;
}
