// The generalised Störmer–Verlet step (Hairer, Lubich and Wanner 2006). In its velocity form:
//   p½ = p − h/2·H_q(q, p½),   q′ = q + h/2·(H_p(q, p½) + H_p(q′, p½)),   p′ = p½ − h/2·H_q(q′, p½).
import type { MethodOptions } from "./options.js";
import type { System } from "../system.js";
import { iteratedOrder, iterationOptions, toRoundoff, withSolver } from "./iterated.js";
import { leapfrog } from "./leapfrog.js";
import type { Extrapolable, Step } from "./method.js";
import { formAmong, halvesOf, moved, shift, solvedBySubstitution } from "./parts.js";
import { implicitEuler, Stages } from "./stages.js";

/** Where the compiler has proved how many substitutions solve each stage. One each makes the classic explicit step. */
function explicitStep(system: System, parameters: Float64Array, options: MethodOptions): Step {
  const [outer, inner] = halvesOf(system, parameters, options);
  const time = system.variables.length;
  const [point, rates, before] = [0, 1, 2].map(() => new Float64Array(system.equations.size));
  const [outerEnd, innerEnd] = [outer.first + outer.count, inner.first + inner.count];

  return (state, h, increment) => {
    const half = h / 2;
    for (let i = 0; i <= time; i++) point[i] = state[i];
    if (outer.time) point[time] += half;
    for (let round = 0; round < outer.substitutions; round++) {
      outer.rates(point, rates);
      for (let i = outer.first; i < outerEnd; i++) point[i] = state[i] + (increment[i] = half * rates[i]);
    }
    if (outer.work) increment[outer.work] = half * rates[outer.work];
    for (let round = 0; round < inner.substitutions; round++) {
      const after = round === 0 ? before : rates;
      inner.rates(point, after);
      for (let i = inner.first; i < innerEnd; i++) point[i] = state[i] + (increment[i] = half * (before[i] + after[i]));
      if (inner.time) point[time] = state[time] + h;
      if (inner.work) increment[inner.work] = half * (before[inner.work] + after[inner.work]);
    }
    outer.rates(point, rates);
    for (let i = outer.first; i < outerEnd; i++) increment[i] += half * rates[i];
    if (outer.work) increment[outer.work] += half * rates[outer.work];
    increment[time] = h;
  };
}

function solvedStep(system: System, parameters: Float64Array, options: MethodOptions): Step {
  const [outer, inner] = halvesOf(system, parameters, options);
  const [outerStage, innerStage] = [outer, inner].map(
    (half) => new Stages(system, parameters, implicitEuler, half, options),
  );
  const [point, rates] = [0, 1].map(() => new Float64Array(system.equations.size));

  return (state, h, increment) => {
    for (let i = 0; i < increment.length; i++) increment[i] = 0;
    outerStage.advance(state, h / 2, increment);
    inner.rates(moved(state, increment, point), rates);
    shift(inner, h / 2, rates, increment);
    innerStage.advance(moved(state, increment, point), h / 2, increment, rates);
    outer.rates(moved(state, increment, point), rates);
    shift(outer, h / 2, rates, increment);
  };
}

function isExplicit(system: System, options: MethodOptions, substitutions: number): boolean {
  return options.solver === "fixed-point" && toRoundoff(options) && solvedBySubstitution(system, substitutions);
}

export const verlet: Extrapolable = {
  about: "Störmer–Verlet, explicit where H allows it",
  options: ["step", "form", "solver", ...iterationOptions],
  complete(options, system) {
    const form = formAmong(["velocity", "position"], options, system);
    return withSolver({ ...options, form }, system, system.variables.length / 2);
  },
  facts: (options) => ({
    order: Math.min(2, iteratedOrder(options)),
    symplectic: toRoundoff(options),
    symmetric: toRoundoff(options),
  }),
  symmetricOrder: (options, system) =>
    system && solvedBySubstitution(system, options.iterations ?? Infinity) ? Infinity : iteratedOrder(options, 1),
  hasStepper: (system, options) =>
    system.arrays !== undefined && options.form === "velocity" && isExplicit(system, options, 1),
  stepper: leapfrog,
  step(system, parameters, options) {
    return (isExplicit(system, options, Infinity) ? explicitStep : solvedStep)(system, parameters, options);
  },
};
