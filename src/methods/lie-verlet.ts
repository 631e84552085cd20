// The higher-order expansion of Geiser and Lüskow: exp(hB/2)·exp(hA)·exp(hB/2), with each Lie series cut after some terms.
// A moves the coordinates and B the momenta. Unless H is separable neither flow is Hamiltonian, so the step is not symplectic.
import { ScriptEngine } from "../engine/engine.js";
import { InputError } from "../errors.js";
import type { MethodOptions } from "./options.js";
import { completeRow, newSeries } from "../solvers/series.js";
import type { System } from "../system.js";
import { iterationOptions, toRoundoff } from "./iterated.js";
import type { Extrapolable, Step } from "./method.js";
import { formAmong, halvesOf, moved, type Part, solvedBySubstitution } from "./parts.js";
import { implicitEuler, implicitStep } from "./stages.js";

function seriesStep(system: System, parameters: Float64Array, options: MethodOptions): Step {
  const { size, fieldSeries } = system.equations;
  const terms = options.terms!;
  const motion = new Float64Array((terms + 1) * size);
  const series = newSeries(new ScriptEngine(parameters), fieldSeries, motion, terms - 1);
  const [outer, inner] = halvesOf(system, parameters, options);
  const point = motion.subarray(0, size);

  /** The series of the whole field, with the other half frozen after each order. */
  const flow = ({ first, count, time, work }: Part, state: Float64Array, h: number, increment: Float64Array): void => {
    moved(state, increment, point);
    for (let k = 0; k < terms; k++) {
      completeRow(series, k, h);
      for (let i = 0; i < size; i++) {
        const moves = (i >= first && i < first + count) || (i > 0 && (i === time || i === work));
        if (!moves) motion[(k + 1) * size + i] = 0;
      }
    }
    for (let i = 0; i < size; i++) {
      let change = 0;
      for (let k = terms; k > 0; k--) change += motion[k * size + i];
      increment[i] += change;
    }
  };
  return (state, h, increment) => {
    for (let i = 0; i < size; i++) increment[i] = 0;
    flow(outer, state, h / 2, increment);
    flow(inner, state, h, increment);
    flow(outer, state, h / 2, increment);
  };
}

/** The paper's iterative MPE freezes the derivatives at the last iterate, which leaves xᵢ = x + h·f(xᵢ₋₁). */
const isFrozen = (options: MethodOptions): boolean => !toRoundoff(options);

export const lieVerlet: Extrapolable = {
  about: "Verlet with each shift expanded as a Lie series",
  options: ["step", "form", "terms", ...iterationOptions],
  complete(options, system) {
    const { terms = 2, predictor } = options;
    const expanded = { ...options, form: formAmong(["velocity", "position"], options, system), terms };
    if (isFrozen(options)) return { ...expanded, predictor: predictor ?? "none" };
    if (predictor === undefined) return expanded;
    throw new InputError(
      "lie-verlet does not use predictor unless it iterates. Leave it out, or give iterations or solverTolerance.",
    );
  },
  facts: (options) => ({
    order: isFrozen(options) ? 1 : Math.min(2, options.terms!),
    symplectic: false,
    symmetric: false,
  }),
  symmetricOrder: (options, system) =>
    isFrozen(options) ? 1 : system && solvedBySubstitution(system, 1) ? Infinity : options.terms!,
  step: (system, parameters, options) =>
    isFrozen(options)
      ? implicitStep(system, parameters, implicitEuler, options)
      : seriesStep(system, parameters, options),
};
