// From a model's numbers to an axis that can be read, whatever their size. Plot sees only the axis's own units.
import { brief } from "../../run/result.js";
import { type Axis, extent } from "../page.js";

export interface Scale {
  /** With the offset and the power of ten that the ticks leave out. */
  readonly label: string;
  readonly domain: readonly [number, number];
  /** The place of a value in the domain. */
  readonly at: (value: number) => number;
  /** The inverse of `at`. */
  readonly valueAt: (place: number) => number;
  /** About so many. */
  readonly ticks: (count: number) => number[];
  readonly format: (tick: number) => string;
}

/** The room left around the data, as a share of its range. */
const PADDING = 0.04;

export const typeset = (value: number, digits = 12): string => brief(value, digits).replaceAll("-", "−");
const power = (exponent: number): string =>
  `10${[...`${exponent}`].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻").join("")}`;

/** The multiples of 1, 2 or 5 times a power of ten. */
function roundSteps([from, to]: readonly number[], count: number, finest = 0): { ticks: number[]; decimals: number } {
  const rough = Math.max((to - from) / count, finest);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((digit) => rough < 1.5 * digit * decade) ?? 10);
  const first = Math.ceil(from / step);
  const ticks = Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
  if (ticks.length < 2 && rough > finest) return roundSteps([from, to], count + 1, finest);
  return { ticks, decimals: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)) };
}

function padded(from: number, to: number, padding: number): [number, number] {
  const room = from < to ? padding * (to - from) : Math.abs(from) / 10 || 1;
  return [from - room, to + room];
}

function linear({ label, whole }: Axis, [least, greatest]: readonly number[], padding: number): Scale {
  const [size, span] = [Math.max(Math.abs(least), Math.abs(greatest)), greatest - least];
  const shared = span > 0 ? Math.floor(Math.log10(size / span)) : 0;
  const offset = shared >= 4 ? Number(least.toPrecision(shared)) : 0;
  const magnitude = Math.floor(Math.log10(Math.max(Math.abs(least - offset), Math.abs(greatest - offset)) || 1));
  const exponent = magnitude < -3 || magnitude > 4 ? magnitude : 0;
  // In two halves, as the smallest powers of ten are not doubles.
  const at = (value: number): number => (value - offset) / 10 ** (exponent >> 1) / 10 ** (exponent - (exponent >> 1));
  const domain = whole ? ([least - 0.5, greatest + 0.5] as const) : padded(at(least), at(greatest), padding);
  const shift = offset ? ` ${offset > 0 ? "−" : "+"} ${typeset(Math.abs(offset), 17)}` : "";
  let decimals = 0;
  return {
    label: label + shift + (exponent ? ` (×${power(exponent)})` : ""),
    domain,
    at,
    valueAt: (place) => place * 10 ** exponent + offset,
    ticks(count) {
      const steps = roundSteps(domain, count, whole ? 1 : 0);
      decimals = steps.decimals;
      return steps.ticks;
    },
    format: (tick) => (tick === 0 ? "0" : tick.toFixed(decimals).replace("-", "−")),
  };
}

function logarithmic({ label }: Axis, [least, greatest]: readonly number[], hasZero: boolean, padding: number): Scale {
  const [low, high] = [Math.log10(least), Math.log10(greatest)];
  // An axis spans at least half a decade, so that it has ticks.
  const widening = Math.max(0, 0.7 - (high - low)) / 2;
  const [from, to] = [low - widening, high + widening];
  const zero = from - (to - from) / 8;
  const domain = padded(hasZero ? zero : from, to, padding);
  const lowest = hasZero ? from - (to - from) / 30 : domain[0];
  return {
    label,
    domain,
    at: (value) => (value === 0 ? zero : Math.log10(value)),
    valueAt: (place) => (hasZero && place === zero ? 0 : 10 ** place),
    ticks(count) {
      const decades = roundSteps([Math.floor(lowest), domain[1]], count, 1).ticks;
      const digits = to - from < 2.2 ? [1, 2, 5] : [1];
      const ticks = decades.flatMap((decade) => digits.map((digit) => decade + Math.log10(digit)));
      return [...(hasZero ? [zero] : []), ...ticks.filter((tick) => tick >= lowest && tick <= domain[1])];
    },
    format(tick) {
      if (hasZero && tick === zero) return "0";
      if (from > -3.5 && to < 4.5) return `${Number((10 ** tick).toPrecision(1))}`;
      const digit = Math.round(10 ** (tick - Math.floor(tick)));
      return (digit > 1 ? `${digit}×` : "") + power(Math.floor(tick));
    },
  };
}

/** An axis for the given data. A logarithmic one needs a positive value, and is linear without. */
export function scaleOf(axis: Axis, data: readonly Float64Array[], padding = PADDING): Scale {
  const [least, greatest] = axis.range ?? extent(...data);
  if (!(axis.log && least >= 0 && greatest > 0)) {
    return linear(axis, least <= greatest ? [least, greatest] : [0, 1], padding);
  }
  return logarithmic(axis, extent(...data.map((values) => values.filter((value) => value > 0))), least === 0, padding);
}

/** Scales for the axes of a curve. Ranges of like size are made equal, so that a circle stays a circle. */
export function balancedScales(axes: readonly { label: string; values: Float64Array }[]): Scale[] {
  const ranges = axes.map(({ values }) => extent(values));
  const halves = ranges.map(([least, greatest]) => greatest / 2 - least / 2);
  return axes.map(({ label, values }, i) => {
    const half = Math.max(...halves.filter((other) => other <= 4 * halves[i]));
    const middle = ranges[i][0] + halves[i];
    return scaleOf({ label, range: half > halves[i] ? [middle - half, middle + half] : undefined }, [values]);
  });
}
