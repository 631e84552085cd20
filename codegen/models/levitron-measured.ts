// A top in a field that was measured at its floating point z = 0, in SI units. The defaults are the toy of Simon,
// Heflinger and Ridgway, "Spin stabilized magnetic levitation" (1997).
import { spinningTop } from "precess/codegen";

/** Tops that cannot be built. */
export const impossible = [
  { when: "mass < 0", advice: "Give a positive mass." },
  {
    when: "abs(axialInertia - transverseInertia) > transverseInertia",
    advice: "A body's axialInertia lies between 0 and twice its transverseInertia.",
  },
  {
    when: "(nx^2 + ny^2 + nz^2 - 1)^2 > 1e-8",
    advice:
      "The axis is not a unit vector. Lean the top with tilt, not nx, ny or nz. If it drifted, use a smaller step.",
  },
];

export const measured = {
  name: "levitron-measured",
  // On the axis Bz = B0 + S·z + K·z². The top's moment points against n, so U = moment·n·B and B = −∇Ψ.
  axisPotential: "-(B0*z + S*z^2/2 + K*z^3/3)",
  expansion: 1,
  parameters: {
    mass: 0.02135,
    moment: 0.65,
    axialInertia: 2.2e-6,
    transverseInertia: 1.32e-6,
    B0: 0.0136,
    S: -0.322,
    K: 1.12,
    g: 9.8,
    spin: 160,
    height: 0,
    tilt: 0.01,
    precession: 28,
    floor: -0.01,
  },
  body: {
    mass: "mass",
    gravity: "g",
    moment: "moment",
    axialInertia: "axialInertia",
    transverseInertia: "transverseInertia",
  },
};

export default { ...spinningTop(measured), singularities: impossible };
