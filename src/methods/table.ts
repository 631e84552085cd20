import { InputError } from "../errors.js";
import type { MethodName, MethodOptions } from "./options.js";
import type { System } from "../system.js";
import { dop853 } from "./dop853.js";
import { euler } from "./euler.js";
import { gauss } from "./gauss.js";
import { iterativeVerlet } from "./iterative-verlet.js";
import { lieVerlet } from "./lie-verlet.js";
import type { Method, MethodOption } from "./method.js";
import { midpoint } from "./midpoint.js";
import { mpe } from "./mpe.js";
import { picard } from "./picard.js";
import { rk4 } from "./rk4.js";
import { split } from "./split.js";
import { taylor } from "./taylor.js";
import { verlet } from "./verlet.js";

/** Every method. The help, the validation and the tests read this table. */
export const methods = {
  euler,
  rk4,
  verlet,
  "iterative-verlet": iterativeVerlet,
  "lie-verlet": lieVerlet,
  picard,
  midpoint,
  gauss,
  mpe,
  split,
  taylor,
  dop853,
};

/** With more convolutions than this, a series no longer fits the processor's cache, and takes long to compile. */
const MOST_CONVOLUTIONS = 1000;

function defaultMethod({ equations }: System, { step }: MethodOptions): MethodName {
  if (step !== undefined) return equations.splitting ? "split" : "gauss";
  return equations.nonlinearity > MOST_CONVOLUTIONS ? "dop853" : "taylor";
}

/** The options with a method chosen and its defaults filled in, if they fit it. */
export function chooseMethod(system: System, options: MethodOptions): MethodOptions & { readonly method: MethodName } {
  const name = options.method ?? defaultMethod(system, options);
  const method: Method = methods[name];
  const given = Object.keys(options).filter((option) => option !== "method") as MethodOption[];
  const unused = given.find((option) => !method.options.includes(option));
  if (unused) {
    const users = Object.entries(methods).filter(([, other]) => other.options.includes(unused));
    const chosen = options.method ? "" : ` (the default ${options.step === undefined ? "without" : "with"} a step)`;
    throw new InputError(
      `${name}${chosen} does not use ${unused}. Leave it out, or choose a method that does: ${users.map(([user]) => user).join(", ")}.`,
    );
  }
  if (method.options.includes("step") && options.step === undefined) {
    throw new InputError(`${name} needs a step. Give one, such as 0.01, or use taylor, which chooses its own.`);
  }
  const named = { method: name, ...options };
  return { ...(method.complete?.(named, system) ?? named), method: name };
}
