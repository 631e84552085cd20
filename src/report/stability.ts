// The page of an equilibrium's small motions.
import type { Rates, Scan, StabilityAnalysis, StabilityOptions } from "../analysis/stability/result.js";
import { brief } from "../run/result.js";
import type { System } from "../system.js";
import { assignments, settings, shortened } from "./facts.js";
import { toHtml } from "./html.js";
import { type Chart, extent, type Section, type Series } from "./page.js";

type Kind = keyof Rates;

/** The most points of a chart. */
const POINTS = 40_000;
/** Rates that differ by more than this factor get a logarithmic axis. */
const SPREAD = 20;
/** A logarithmic axis ends at this share of the slowest mode's usual frequency. */
const FLOOR = 1e-3;

/** A line for each rank of mode. It breaks where their number changes, since ranks then mean other modes. */
function branches({ samples }: Scan, kind: Kind): Series {
  const ranks = Math.min(extent(samples.map((sample) => sample[kind].length))[1], POINTS / samples.length);
  const points: number[][] = [];
  for (let rank = 0; rank < ranks; rank++) {
    for (const [i, { value, [kind]: modes }] of samples.entries()) {
      if (modes.length !== samples[i - 1]?.[kind].length) points.push([NaN, NaN]);
      if (rank < modes.length) points.push([value, modes[rank]]);
    }
  }
  const [x, y] = [0, 1].map((k) => Float64Array.from(points, (point) => point[k]));
  return { x, y };
}

function missing({ samples }: Scan): NonNullable<Chart["spans"]> {
  const spans: { label: string; from: number; to: number }[] = [];
  for (const [i, { value, equilibrium }] of samples.entries()) {
    if (equilibrium) continue;
    if (samples[i - 1]?.equilibrium === null) spans.at(-1)!.to = value;
    else spans.push({ label: "no equilibrium", from: value, to: value });
  }
  return spans;
}

function scanSection(scan: Scan, windows: readonly (readonly number[])[]): Section {
  const [frequencies, rates] = [branches(scan, "frequencies"), branches(scan, "growthRates")];
  // Samples crowd at the edges of windows, so the slowest mode's usual rate is taken from the upper quartile.
  const lowest = scan.samples.flatMap((sample) => sample.frequencies.slice(0, 1)).sort((a, b) => b - a);
  const slowest = lowest[lowest.length >> 2];
  const log = extent(frequencies.y)[1] > SPREAD * slowest;
  // A mode that slows to a halt leaves by the bottom of a logarithmic axis, and does not stretch it.
  const shown = frequencies.y.map((frequency) => (log && frequency < FLOOR * slowest ? NaN : frequency));
  const common = {
    kind: "chart",
    x: { label: scan.name, range: extent([scan.from, scan.to]) },
    spans: [...windows.map(([from, to]) => ({ label: "stable", from, to })), ...missing(scan)],
  } as const;
  const calm = {
    x: Float64Array.from(scan.samples, ({ value }) => value),
    y: Float64Array.from(scan.samples, ({ stable }) => (stable ? 0 : NaN)),
  };
  const decay = branches(scan, "decayRates");
  const decayChart: Chart = {
    ...common,
    title: "Decay rates",
    caption: "A small disturbance dies away as exp(−rate × t). Stability is lost where the slowest reaches zero.",
    y: { label: "decay rate" },
    series: [decay],
  };
  return {
    title: `Along ${scan.name}`,
    figures: [
      {
        ...common,
        title: "Frequencies",
        caption:
          "The modes that oscillate and do not grow. Without friction, stability is lost where two meet, or one reaches zero.",
        y: { label: "angular frequency", log },
        series: [{ x: frequencies.x, y: shown }],
      },
      {
        ...common,
        title: "Growth rates",
        caption: "A small disturbance grows as exp(rate × t).",
        y: { label: "growth rate" },
        series: [rates, calm],
      },
      ...(decay.x.some(Number.isFinite) ? [decayChart] : []),
    ],
  };
}

function modeSection({ result, scan }: StabilityAnalysis): Section {
  const { equilibrium, frequencies, growthRates, decayRates } = result;
  const rows = [
    ...growthRates.map((rate) => ["grows", brief(rate), ""]),
    ...frequencies.map((rate) => ["oscillates", brief(rate), brief((2 * Math.PI) / rate)]),
    ...decayRates.map((rate) => ["decays", brief(rate), ""]),
  ];
  const dots = (label: string, rates: readonly number[], before: number): Series => ({
    label,
    x: Float64Array.from(rates, (_, i) => before + i + 1),
    y: Float64Array.from(rates),
    style: "dots",
  });
  const [slowest, fastest] = extent(frequencies, growthRates, decayRates);
  const chart: Chart = {
    kind: "chart",
    title: "Modes",
    x: { label: "mode", whole: true },
    y: { label: "angular frequency or rate", log: fastest > SPREAD * slowest },
    series: [
      dots("frequency", frequencies, 0),
      dots("growth rate", growthRates, frequencies.length),
      dots("decay rate", decayRates, frequencies.length + growthRates.length),
    ].filter(({ x }) => x.length > 0),
  };
  return {
    title: "At the given values",
    text: equilibrium ? `The equilibrium is ${assignments(equilibrium)}.` : "No equilibrium was found.",
    figures: rows.length > 0 && !scan ? [chart] : [],
    tables: rows.length > 0 ? [{ header: ["mode", "angular frequency or rate", "period"], rows }] : [],
  };
}

function summary({ result: { equilibrium, verdict, windows }, scan }: StabilityAnalysis): string {
  if (!scan && verdict === "undecided") return "A linear analysis cannot decide whether the equilibrium is stable.";
  if (!scan) return equilibrium ? `The equilibrium is linearly ${verdict}.` : "No equilibrium was found.";
  if (windows.length === 0) return `Not stable for any ${scan.name} from ${brief(scan.from)} to ${brief(scan.to)}.`;
  const ranges = windows.map(([from, to]) => `from ${brief(from)} to ${brief(to)}`);
  return `Linearly stable for ${scan.name} ${shortened(ranges).join(", ")}.`;
}

export function stabilityHtml(
  system: System,
  { parameters, initial, period }: StabilityOptions,
  analysis: StabilityAnalysis,
  command: string,
): string {
  const { scan, result, zeroModes } = analysis;
  return toHtml({
    title: `Stability of ${system.name}`,
    summary: summary(analysis),
    command,
    facts: [
      ...settings(system, { parameters, initial }),
      ...(period ? [["Period of the drive", brief(period)] as const] : []),
      ...(zeroModes > 0 ? [["Zero modes", `${zeroModes}, about which a linear analysis says nothing`] as const] : []),
    ],
    warnings: result.warnings,
    sections: [...(scan ? [scanSection(scan, result.windows)] : []), modeSection(analysis)],
  });
}
