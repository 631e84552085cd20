// The top of levitron-measured.ts, slowed by the air until it falls.
import { spinningTop } from "precess/codegen";
import { impossible, measured } from "./levitron-measured.js";

const top = spinningTop({
  ...measured,
  name: "levitron-toy",
  // Von Kármán's laminar flow on both faces of a disk: 0.616·π·ρ·R⁴·√ν, with R² = 2·axialInertia/mass, and for air
  // ρ = 1.2 kg/m³ and ν = 1.5e-5 m²/s.
  parameters: { ...measured.parameters, drag: 3.820032472508589e-10 },
  body: { ...measured.body, drag: "drag" },
});

export default { ...top, singularities: impossible };
