// The iterative Verlet step of Geiser and Lüskow. Each iterate (qᵢ, pᵢ) is a guess of the step's end:
//   p½ = p − h/2·H_q(qᵢ₋₁, pᵢ₋₁)
//   as printed:        qᵢ = q + h·H_p(q, p½),      pᵢ = p½ − h/2·H_q(qᵢ, p½)
//   in the appendix:   qᵢ = q + h·H_p(qᵢ₋₁, p½),   pᵢ = p½ − h/2·H_q(qᵢ, pᵢ₋₁)
// The appendix omits the first half kick from pᵢ, which is restored here. Both kicks tend to the step's end, so the order is 1.
import type { MethodOptions } from "./options.js";
import { type FixedPoint, Iteration } from "../solvers/iteration.js";
import { vectors } from "../solvers/vectors.js";
import type { System } from "../system.js";
import { iterationOptions, predictorOf, remedyFor, withFourIterations } from "./iterated.js";
import type { Extrapolable, Step } from "./method.js";
import { formAmong, halvesOf, moved, shift, solvedBySubstitution } from "./parts.js";

function iterativeStep(system: System, parameters: Float64Array, options: MethodOptions): Step {
  const [momenta, coordinates] = halvesOf(system, parameters, options);
  const time = system.variables.length;
  const { size } = system.equations;
  const [unknowns, start, next, point, rates] = vectors(5, size);
  const appendix = options.form === "appendix";
  const span = new Float64Array(1);

  /** The state with the coordinates and the time of one increment, and the momenta of another. */
  const mixed = (ofCoordinates: Float64Array, ofMomenta: Float64Array): Float64Array => {
    for (let i = 0; i < momenta.first; i++) point[i] = start[i] + ofCoordinates[i];
    for (let i = momenta.first; i < time; i++) point[i] = start[i] + ofMomenta[i];
    point[time] = start[time] + ofCoordinates[time];
    return point;
  };
  const equation: FixedPoint = {
    unknowns,
    image(out) {
      const h = span[0];
      for (let i = 0; i < size; i++) next[i] = 0;
      momenta.rates(moved(start, unknowns, point), rates);
      shift(momenta, h / 2, rates, next);
      coordinates.rates(mixed(appendix ? unknowns : next, next), rates);
      shift(coordinates, h, rates, next);
      momenta.rates(mixed(next, appendix ? unknowns : next), rates);
      shift(momenta, h / 2, rates, next);
      for (let i = 0; i < size; i++) out[i] = next[i];
    },
  };
  const iteration = new Iteration(equation, options, remedyFor(options));
  const predictor = predictorOf(system, parameters, options);

  return (state, h, increment) => {
    span[0] = h;
    for (let i = 0; i < size; i++) {
      start[i] = state[i];
      unknowns[i] = 0;
    }
    predictor?.(state, h, unknowns);
    iteration.solve();
    for (let i = 0; i < size; i++) increment[i] = unknowns[i];
  };
}

export const iterativeVerlet: Extrapolable = {
  about: "the iterative Verlet step of Geiser and Lüskow, as printed",
  options: ["step", "form", ...iterationOptions],
  complete: (options, system) =>
    withFourIterations({ ...options, form: formAmong(["velocity", "appendix"], options, system) }),
  facts: () => ({ order: 1, symplectic: false, symmetric: false }),
  // On a separable H the first iterate is the Verlet step, and only the later ones spoil it.
  symmetricOrder: ({ iterations, predictor }, system) =>
    system && iterations === 1 && predictor === "none" && solvedBySubstitution(system, 1) ? Infinity : 1,
  step: iterativeStep,
};
