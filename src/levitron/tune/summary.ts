// A tuning in a builder's units, as the command, its page and the lab show it.
import type { Chart, Fact, Page } from "../../report/page.js";
import { brief } from "../../run/result.js";
import { grams, millimetres, rpm, RPM_PER_RADIAN_A_SECOND } from "../units.js";
import type { Answer, Tuning } from "./tune.js";

export function headline({ aim, height }: Tuning): string {
  return `Aim for ${grams(aim.mass)} g at ${rpm(aim.spin)} rpm. The top floats at ${millimetres(height)} mm.`;
}

export function factsOf({ aim, height, mass, spin, slope, temperature, flightTime, parameters }: Tuning): Fact[] {
  const { outerRadius, moment, axialInertia, transverseInertia } = parameters;
  const inertias = [axialInertia, transverseInertia].map((inertia) => inertia.toExponential(2));
  return [
    ["aim for", `${grams(aim.mass)} g at ${rpm(aim.spin)} rpm`],
    ["height", `${millimetres(height)} mm`],
    ["weight", `${mass.map(grams).join(" to ")} g`],
    ["spin", `${spin.map(rpm).join(" to ")} rpm`],
    [
      "slope",
      `up to ${brief((slope[1] * 180) / Math.PI, 2)}°, or ${brief(2000 * outerRadius * slope[1], 2)} mm across the base`,
    ],
    ["temperature", `${temperature.map((degrees) => degrees.toFixed(1)).join(" to ")} °C`],
    ["flight", `at most ${Math.round(flightTime)} s; a real top has more drag`],
    ["the top", `moment ${brief(moment, 3)} A·m², inertias ${inertias[0]} (axial) and ${inertias[1]} kg·m²`],
  ];
}

export function regionChart({ aim, region }: Tuning): Chart {
  const inGrams = (masses: readonly number[]): Float64Array => Float64Array.from(masses, (mass) => 1000 * mass);
  const inRpm = (spins: readonly number[]): Float64Array =>
    Float64Array.from(spins, (spin) => RPM_PER_RADIAN_A_SECOND * spin);
  const [y, upper] = [0, 1].map((edge) => inRpm(region.map(({ spin }) => spin[edge])));
  return {
    kind: "chart",
    title: "Where it flies",
    caption:
      "Below the region the top flips over. Above it and to its left it slides off, and to its right it is not lifted.",
    x: { label: "weight, g" },
    y: { label: "spin, rpm" },
    series: [
      { label: "flies", x: inGrams(region.map(({ mass }) => mass)), y, upper },
      { label: "aim", x: inGrams([aim.mass]), y: inRpm([aim.spin]), style: "dots" },
    ],
  };
}

export function tuningPage({ tuning, warnings }: Answer, command: string): Page {
  const page = { title: "Your Levitron", command };
  if (!tuning) return { ...page, summary: warnings[0], facts: [], warnings: [], sections: [] };
  const text = "Each window above holds while all else is as aimed for, on a gentle launch.";
  const sections = [{ title: "Weight and spin", text, figures: [regionChart(tuning)] }];
  return { ...page, summary: headline(tuning), facts: factsOf(tuning).slice(2), warnings, sections };
}
