// What the analyses' checks of their input share.
import { sized } from "../arrays/sized.js";
import { isObject, type Rule } from "../check.js";
import { InputError } from "../errors.js";
import { Simulation } from "../run/simulation.js";
import { methodOptionNames, type MethodOptions, optionFacts, type Options } from "../run/options.js";
import type { Run } from "../run/result.js";
import { unknownName } from "../suggest.js";
import type { System } from "../system.js";

/** The system at the sizes that the options give. */
export function checkSystem(
  general: System,
  options: Pick<Options, "parameters"> | undefined,
  analysis: string,
  mostVariables = Infinity,
): System {
  if (!isObject(general?.equations)) {
    throw new InputError(`${analysis} takes a system: import one from precess/models, or call compile(model).`);
  }
  const system = sized(general, options?.parameters);
  if (system.variables.length > mostVariables) {
    throw new InputError(
      `${system.name} has ${system.variables.length} variables, and ${analysis} takes at most ${mostVariables}. Analyse a smaller version.`,
    );
  }
  return system;
}

export const startRules: Record<string, Rule> = { parameters: optionFacts.parameters, initial: optionFacts.initial };

/** A run's options, without those of its samples. */
export type RunOptions<V extends string, P extends string> = MethodOptions &
  Pick<Options<V, P>, "from" | "until" | "parameters" | "initial">;

export const runRules: Record<string, Rule> = {
  ...Object.fromEntries((["from", "until", ...methodOptionNames] as const).map((name) => [name, optionFacts[name]])),
  ...startRules,
};

/** Refuses what a run of the system itself would refuse, and fills in the choices that it would make. */
export function checkRun(system: System, options: Options): Run["options"] {
  return new Simulation(system, options).options;
}

export const periodRule: Rule = {
  expected: "a positive number, such as 6.28",
  accepts: (period) => Number.isFinite(period) && Number(period) > 0,
};

export const namesRule: Rule = {
  expected: 'a list of names, such as ["x", "y"]',
  accepts: (names) => Array.isArray(names) && [...names].every((name) => typeof name === "string"),
};

/** The names without repeats, with each array spelt out as its entries. */
export function checkNames(
  { variables, parameters, arrays }: System,
  names: readonly string[],
  kind: "variable" | "parameter or variable",
): string[] {
  const layouts = arrays && [arrays.variables, ...(kind === "variable" ? [] : [arrays.parameters])];
  const known = layouts?.flatMap(({ blocks }) => blocks.map(({ name }) => name)) ?? [
    ...variables,
    ...(kind === "variable" ? [] : Object.keys(parameters)),
  ];
  const entriesOf = (name: string): string[] => {
    for (const layout of layouts ?? []) {
      const block = layout.find(name);
      if (block) return Array.from({ length: block.length }, (_, i) => layout.nameAt(block.offset + i));
    }
    if (known.includes(name)) return [name];
    throw new InputError(unknownName(kind, name, known));
  };
  return [...new Set(names.flatMap(entriesOf))];
}
