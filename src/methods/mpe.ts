// Multi-product expansion (Chin and Geiser 2011): a weighted sum of the same step taken in k substeps, for several k.
import { show } from "../check.js";
import { InputError } from "../errors.js";
import { type MethodOptions } from "./options.js";
import { brief } from "../text/numbers.js";
import { vectors } from "../solvers/vectors.js";
import type { System } from "../system.js";
import { iterationOptions } from "./iterated.js";
import { iterativeVerlet } from "./iterative-verlet.js";
import { lieVerlet } from "./lie-verlet.js";
import { type Method, orderAmong, type Step } from "./method.js";
import { midpoint } from "./midpoint.js";
import { moved } from "./parts.js";
import { verlet } from "./verlet.js";

const kernels = { verlet, "iterative-verlet": iterativeVerlet, "lie-verlet": lieVerlet, midpoint };
const kernelOptions = ["form", "terms", "solver", ...iterationOptions] as const;
/** Weights that add up to more than this, in size, earn a warning. */
const MOST_AMPLIFICATION = 1e4;

/** Weights that cancel the even error terms of a symmetric step taken k times, for each k. */
export function extrapolationWeights(sequence: readonly number[]): number[] {
  return sequence.map((k) =>
    sequence.filter((j) => j !== k).reduce((product, j) => (product * k ** 2) / (k ** 2 - j ** 2), 1),
  );
}

function sequenceOf({ sequence, order }: MethodOptions): readonly number[] {
  return sequence ?? Array.from({ length: order! / 2 }, (_, i) => i + 1);
}

/** The weights cancel even powers of the step, so the kernel's first odd one is left. */
function orderReached(options: MethodOptions, system?: System): number {
  const symmetric = kernels[options.kernel!].symmetricOrder(options, system);
  return Math.min(2 * sequenceOf(options).length, symmetric % 2 === 0 ? symmetric + 1 : symmetric);
}

function extrapolate(kernel: Step, sequence: readonly number[], size: number): Step {
  const weights = extrapolationWeights(sequence);
  const [point, change, base, total] = vectors(4, size);
  const substeps = (state: Float64Array, h: number, k: number, out: Float64Array): void => {
    kernel(state, h / k, out);
    for (let done = 1; done < k; done++) {
      kernel(moved(state, out, point), h / k, change);
      for (let i = 0; i < size; i++) out[i] += change[i];
    }
  };
  // The weights add up to 1, so they need only act on the small differences from one of the increments.
  return (state, h, increment) => {
    substeps(state, h, sequence[0], base);
    for (let i = 0; i < size; i++) increment[i] = 0;
    for (let j = 1; j < sequence.length; j++) {
      substeps(state, h, sequence[j], total);
      for (let i = 0; i < size; i++) increment[i] += weights[j] * (total[i] - base[i]);
    }
    for (let i = 0; i < size; i++) increment[i] += base[i];
  };
}

function complete(options: MethodOptions, system: System): MethodOptions {
  const { kernel = system.equations.forced ? "midpoint" : "verlet", sequence, order } = options;
  const unused = kernelOptions.find((name) => options[name] !== undefined && !kernels[kernel].options.includes(name));
  if (unused) {
    const users = Object.entries(kernels).filter(([, other]) => other.options.includes(unused));
    throw new InputError(
      `the kernel ${kernel} of mpe does not use ${unused}. Leave it out, or choose a kernel that does: ${users.map(([user]) => user).join(", ")}.`,
    );
  }
  if (sequence && order !== undefined && order !== 2 * sequence.length) {
    throw new InputError(
      `the sequence ${show(sequence)} gives mpe order ${2 * sequence.length}, but order is ${order}. Give only one of them.`,
    );
  }
  const own = sequence ? { kernel } : { order: orderAmong([4, 6, 8, 10], options), kernel };
  return { ...kernels[kernel].complete!({ ...options, ...own, method: kernel }, system), method: "mpe" };
}

function warnings(options: MethodOptions, system: System): string[] {
  const sequence = sequenceOf(options);
  const [asked, reached] = [2 * sequence.length, orderReached(options, system)];
  const amplification = extrapolationWeights(sequence).reduce((sum, weight) => sum + Math.abs(weight), 0);
  const remedy =
    reached === 1 && options.kernel!.endsWith("-verlet")
      ? "Use kernel verlet."
      : options.kernel === "lie-verlet"
        ? `Set terms to ${asked}, or use kernel verlet.`
        : "Leave iterations out, or raise it.";
  const found: string[] = [];
  if (reached < asked) {
    found.push(
      `mpe can count on order ${reached} only, not ${asked}: with these options its kernel ${options.kernel} is not symmetric. ${remedy}`,
    );
  }
  if (amplification > MOST_AMPLIFICATION) {
    found.push(
      `The sequence ${show(sequence)} multiplies rounding errors by ${brief(amplification, 2)}. Use fewer numbers, or spread them further.`,
    );
  }
  return found;
}

export const mpe: Method = {
  about: "multi-product expansion: extrapolation of a second-order kernel",
  options: ["step", "order", "sequence", "kernel", ...kernelOptions],
  complete,
  facts: (options) =>
    sequenceOf(options).length === 1
      ? kernels[options.kernel!].facts(options)
      : { order: orderReached(options), symplectic: false, symmetric: false },
  warnings,
  step(system, parameters, options) {
    const step = kernels[options.kernel!].step!(system, parameters, options);
    return extrapolate(step, sequenceOf(options), system.equations.size);
  },
};
