// The air's drag on a spinning top: a torque −drag·ω·√|ω| about its axis.
import { measured } from "../../codegen/models/levitron-measured.js";
import { SECONDS_PER_UNIT } from "./units.js";

/** The density and the kinematic viscosity of air, in SI units. */
const AIR = { density: 1.2, viscosity: 1.5e-5 };

/** Von Kármán's laminar flow on both faces of the even disk that has this mass and inertia, in SI units. */
export function airDrag(mass: number, axialInertia: number): number {
  return 0.616 * Math.PI * AIR.density * ((2 * axialInertia) / mass) ** 2 * Math.sqrt(AIR.viscosity);
}

/**
 * For `levitron-vector`, whose axial inertia is c: the drag that slows it in seconds as the air slows the toy that
 * Simon, Heflinger and Ridgway measured.
 */
export function scaledDrag(c: number): number {
  const { mass, axialInertia } = measured.parameters;
  return ((c * airDrag(mass, axialInertia)) / axialInertia) * Math.sqrt(SECONDS_PER_UNIT);
}

/** How long the drag takes to slow a top from one spin to another. */
export function slowingTime(drag: number, axialInertia: number, from: number, to: number): number {
  return ((2 * axialInertia) / drag) * (1 / Math.sqrt(to) - 1 / Math.sqrt(from));
}
