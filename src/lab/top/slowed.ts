// The standard top in air. No built-in model is that, so it is compiled when the switch is first turned on.
import { compile, spinningTop } from "../../../codegen/index.js";
import { ringPotential, standard } from "../../../codegen/models/levitron.js";
import { scaledDrag } from "../../levitron/drag.js";
import type { System } from "../../system.js";
import type { Tops } from "./flight.js";

const parameters = { ...standard, drag: scaledDrag(standard.c) };
let vector: System | undefined;

/** Euler angles would add nothing: the methods that need them take no drag. */
export function slowedTops(): Tops {
  vector ??= compile(
    spinningTop({ name: "levitron-drag", potential: ringPotential, parameters, body: { drag: "drag" } }),
  );
  return { vector };
}
