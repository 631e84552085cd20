// Finds the stable windows along a parameter: a grid, halved wherever the verdict changes or may change unseen.
import type { ScanSample, Stability } from "./result.js";

const INTERVALS = 48;
/** A hint of a window is followed down to this share of the value, and a change of verdict down to the next. */
const HINT_RESOLUTION = 1e-6;
const EDGE_RESOLUTION = 1e-12;
/** Within this share of an edge, rounding errors may flip the verdict to and fro. */
const FLICKER = 1e-10;
/** Hints are followed no further once there are this many samples. */
const MOST_SAMPLES = 4000;

/** A range whose ends differ by more than this factor gets even ratios too. */
const WIDE = 100;
/** In a range that holds zero, values below this share of it count as zero. */
const NEAR_ZERO = 1e-6;
/** Frequencies that agree to this share are equal by symmetry, and their gap hints at nothing. */
const DEGENERATE = 1e-9;
/** A margin may curve, so it is carried on this much further than the next sample. */
const OVERSHOOT = 1.5;
/** An equilibrium has been replaced if it `jumps` by this share of the start, with this share of the best `margin` left. */
const SWITCH = { jumps: 1e-3, margin: 0.02 };

/** Even steps, and even ratios too on each side of zero that spans decades. */
function gridOf(from: number, to: number): number[] {
  const shares = Array.from({ length: INTERVALS - 1 }, (_, i) => (i + 1) / INTERVALS);
  const ratios = (outer: number, other: number): number[] => {
    const span = Math.sign(other) === Math.sign(outer) ? other / outer : NEAR_ZERO;
    return outer !== 0 && span < 1 / WIDE ? shares.map((share) => outer * span ** share) : [];
  };
  return [...shares.map((share) => from * (1 - share) + to * share), ...ratios(from, to), ...ratios(to, from)];
}

/** Between two different kinds of failure, such as no equilibrium and an unstable one, a window often lies. */
const kindOf = ({ equilibrium, frequencies, growthRates, decayRates }: ScanSample): string =>
  equilibrium ? `${frequencies.length} ${growthRates.length} ${decayRates.length}` : "none";

/** What must pass zero for the verdict to change. */
function marginsOf({ stable, frequencies, growthRates, decayRates, resonance }: ScanSample): number[] {
  // A rate dies as the square root of the distance to an edge, so only its square can be carried on in a line.
  if (!stable) return growthRates.slice(-1).map((rate) => rate * rate);
  // With a drive, even a damped mode is in resonance only where its frequency meets another.
  if (decayRates.length > 0 && !resonance) return decayRates.slice(0, 1);
  const gaps = [...frequencies, ...(resonance ? [resonance] : [])].map((frequency, k) => {
    const gap = frequency - (frequencies[k - 1] ?? 0);
    return gap > DEGENERATE * frequency ? gap : NaN;
  });
  return [...decayRates.slice(0, 1), ...gaps];
}

/** Whether a margin, carried on from `behind` through `near`, would vanish by `far`, allowing for its curving. */
function headsForZero(behind: ScanSample | undefined, near: ScanSample, far: ScanSample): boolean {
  if (!behind || kindOf(behind) !== kindOf(near)) return false;
  const reach = (OVERSHOOT * (far.value - near.value)) / (near.value - behind.value);
  const before = marginsOf(behind);
  return marginsOf(near).some((margin, k) => margin + reach * (margin - before[k]) < 0);
}

/**
 * The edges at which the equilibrium is still safely stable, but another becomes the nearest. That is seen in the
 * variables that do not start at 0, as only they have a size to go by. Where a mode has just vanished, as when a
 * trap is switched off, the equilibrium is not safe: it has spread into a family.
 */
export function switchesIn(samples: readonly ScanSample[], start: Readonly<Record<string, number>>): number[] {
  const usual = Math.min(...samples.filter(({ stable }) => stable).map(({ zeroModes }) => zeroModes));
  const safety = (sample: ScanSample): number =>
    sample.stable && sample.zeroModes === usual ? Math.min(...marginsOf(sample).filter(Boolean)) : 0;
  const safest = Math.max(...samples.map(safety).filter(Number.isFinite));
  const differ = ({ equilibrium: a }: ScanSample, { equilibrium: b }: ScanSample): boolean =>
    Object.entries(start).some(
      ([name, x]) => a && b && x !== 0 && Math.abs(a[name] - b[name]) > SWITCH.jumps * Math.abs(x),
    );
  const isSwitch = (a: ScanSample, b: ScanSample): boolean =>
    a.stable !== b.stable && safety(a) + safety(b) > SWITCH.margin * safest && differ(a, b);
  return samples.filter((sample, i) => i > 0 && isSwitch(samples[i - 1], sample)).map(({ value }) => value);
}

export interface Windows extends Pick<Stability, "windows"> {
  readonly samples: ScanSample[];
  /** False if hints of narrow windows were left that could not all be followed. */
  readonly complete: boolean;
}

/** `known` is a value that is worth a look, if it is in the range. */
export function scanWindows(sampleAt: (value: number) => ScanSample, from: number, to: number, known: number): Windows {
  const sizeAt = (value: number): number =>
    Math.max(Math.abs(value), Math.sign(from) === Math.sign(to) ? 0 : NEAR_ZERO * (to - from));
  const inside = [...gridOf(from, to), 0, known].filter((x) => x > from && x < to).sort((a, b) => a - b);
  const distinct = inside.filter((x, i) => (inside[i + 1] ?? to) - x > FLICKER * Math.abs(x));
  let samples = [from, ...distinct, to].map((value) => sampleAt(value));
  let complete = true;

  const needsMiddle = (i: number): boolean => {
    const [a, b] = [samples[i], samples[i + 1]];
    const width = (b.value - a.value) / sizeAt(b.value);
    const isSpent = samples.length >= MOST_SAMPLES;
    if (a.stable !== b.stable) return width > (isSpent ? FLICKER : EDGE_RESOLUTION);
    const isHinted =
      kindOf(a) !== kindOf(b)
        ? width > FLICKER
        : width > HINT_RESOLUTION && (headsForZero(samples[i - 1], a, b) || headsForZero(samples[i + 2], b, a));
    if (isHinted && isSpent) complete = false;
    return isHinted && !isSpent;
  };
  for (let count = 0; count < samples.length;) {
    count = samples.length;
    samples = samples.flatMap((sample, i) =>
      i + 1 < count && needsMiddle(i) ? [sample, sampleAt((sample.value + samples[i + 1].value) / 2)] : [sample],
    );
  }

  const windows: Windows["windows"] = [];
  samples.forEach(({ value, stable }, i) => {
    if (!stable) return;
    const last = windows.at(-1);
    if (last && (samples[i - 1].stable || value - last[1] < FLICKER * sizeAt(value))) last[1] = value;
    else windows.push([value, value]);
  });
  const isWide = ([low, high]: [number, number]): boolean => high - low >= Math.min(FLICKER * sizeAt(high), to - from);
  return { windows: windows.filter(isWide), samples, complete };
}
