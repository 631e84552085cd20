import { compile } from "../../../codegen/index.js";
import { cylinder, magnetTop, remanence } from "../../../codegen/models/levitron-magnet.js";
import type { System } from "../../system.js";

/**
 * `levitron-magnet` over a square plate with a round hole. `outerRadius` is half the square's side. Near its axis a
 * square's potential is round up to the term in r⁴·cos 4φ, which is left out: only the window of slope feels it.
 */
export function squareBase(): System {
  return compile(
    magnetTop({
      definitions: {
        // The potential on the axis of the poles on one face, for a remanence of 2. With atan of a quotient, the
        // compiler would add a second form for h = 0, and its derivatives would take ten times as long.
        "face(s, h)": "(4*s*asinh(s/hypot(s, h)) - 2*h*atan2(s^2, h*hypot(s, s, h)))/pi",
        plate: "face(outerRadius, z) - face(outerRadius, z + thickness)",
      },
      axisPotential: `${remanence}/2*(plate - ${cylinder("innerRadius")})`,
      expansion: 2,
    }),
  );
}
