// A top over a thick ring magnet, in SI units. The axes belong to the base: z is the height above its upper face.
import { type Model, spinningTop } from "precess/codegen";
import type { Top } from "../top.js";
import { impossible } from "./levitron-measured.js";

/** The potential on the axis of a solid cylinder, from the poles on its two faces, for a remanence of 2. */
export const cylinder = (radius: string): string => `(sqrt(${radius}^2 + z^2) - sqrt(${radius}^2 + (z + thickness)^2))`;

/** A magnet's strength, which is given at 20 °C. */
const warmed = (strength: string, loss: string): string => `${strength}*(1 - ${loss}*(temperature - 20))`;

export const remanence = warmed("remanence", "baseLoss");

/** This top over any base whose field is in these parameters. */
export function magnetTop(base: Omit<Top, "parameters" | "body">): Model {
  const level = spinningTop({
    ...base,
    parameters: {
      innerRadius: 0.0225,
      outerRadius: 0.05,
      thickness: 0.02,
      remanence: 0.38,
      slope: 0,
      temperature: 20,
      baseLoss: 0.002,
      topLoss: 0.002,
      mass: 0.0206,
      moment: 0.8,
      axialInertia: 2.2e-6,
      transverseInertia: 1.32e-6,
      g: 9.81,
      spin: 160,
      height: 0.054,
      tilt: 0.01,
      precession: 30,
      floor: 0.04,
    },
    body: {
      mass: "mass",
      gravity: "g*cos(slope)",
      moment: warmed("moment", "topLoss"),
      axialInertia: "axialInertia",
      transverseInertia: "transverseInertia",
    },
  });
  return {
    ...level,
    // On a base that rises towards +x, part of the weight pulls sideways.
    hamiltonian: `${level.hamiltonian} + mass*g*sin(slope)*x`,
    singularities: [
      ...impossible,
      { when: "innerRadius > outerRadius", advice: "The hole must be smaller than the ring." },
      { when: "thickness < 0", advice: "Give a positive thickness." },
    ],
  };
}

export default magnetTop({
  name: "levitron-magnet",
  axisPotential: `${remanence}/2*(${cylinder("outerRadius")} - ${cylinder("innerRadius")})`,
  expansion: 2,
});
