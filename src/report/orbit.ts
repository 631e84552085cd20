// The page of a periodic orbit.
import type { Orbit, OrbitOptions } from "../analysis/orbit.js";
import { sized } from "../arrays/sized.js";
import { Simulation } from "../run/simulation.js";
import { brief } from "../run/result.js";
import type { System } from "../system.js";
import { assignments, settings } from "./facts.js";
import { toHtml } from "./html.js";
import type { Chart, Section } from "./page.js";
import { RunReport } from "./run.js";

/** Samples along the orbit, and points on the unit circle. */
const [SAMPLES, CIRCLE] = [2000, 120];
/** Half the width of the picture of the unit circle. */
const REACH = 2;

function multiplierSection({ multipliers }: Orbit): Section {
  const angles = Float64Array.from({ length: CIRCLE + 1 }, (_, k) => (2 * Math.PI * k) / CIRCLE);
  const sizeOf = (multiplier: readonly number[]): number => Math.hypot(...multiplier);
  const dots = (label: string, points: readonly (readonly number[])[]): Chart["series"] => {
    const [x, y] = [0, 1].map((k) => Float64Array.from(points, (point) => point[k]));
    return points.length > 0 ? [{ label, x, y, style: "dots" }] : [];
  };
  const far = multipliers.filter((z) => sizeOf(z) > REACH).map((z) => z.map((part) => (REACH * part) / sizeOf(z)));
  const chart: Chart = {
    kind: "chart",
    title: "Floquet multipliers",
    caption: "A disturbance grows if its multiplier lies outside the circle.",
    x: { label: "real part", range: [-REACH, REACH] },
    y: { label: "imaginary part", range: [-REACH, REACH] },
    square: true,
    series: [
      { label: "unit circle", x: angles.map(Math.cos), y: angles.map(Math.sin) },
      ...dots(
        "multiplier",
        multipliers.filter((z) => sizeOf(z) <= REACH),
      ),
      ...dots("further out in this direction", far),
    ],
  };
  const rows = multipliers.map((z) => [...z, sizeOf(z)].map((value) => brief(value)));
  return { title: "Stability", figures: [chart], tables: [{ header: ["real part", "imaginary part", "size"], rows }] };
}

function pathSection(system: System, parameters: OrbitOptions["parameters"], { state, period }: Orbit): Section {
  const report = new RunReport(sized(system, parameters));
  const options = { parameters, initial: state!, until: period, every: period / SAMPLES, tolerance: Number.EPSILON };
  const run = new Simulation(system, options, report.sink);
  while (run.advance(Infinity));
  return { ...report.path({ events: [] }), title: "Orbit", text: `It starts at ${assignments(state!)}.` };
}

export function orbitHtml(system: System, { parameters }: OrbitOptions, orbit: Orbit, command: string): string {
  const { state, period, verdict, residual, warnings } = orbit;
  const stability = verdict === "undecided" ? "Its stability is undecided." : `It is linearly ${verdict}.`;
  return toHtml({
    title: `Periodic orbit of ${system.name}`,
    summary: state
      ? `The orbit closes after ${brief(period)}, to within ${brief(residual, 2)}. ${stability}`
      : "None was found.",
    command,
    facts: settings(system, { parameters }),
    warnings,
    sections: state ? [pathSection(system, parameters, orbit), multiplierSection(orbit)] : [],
  });
}
