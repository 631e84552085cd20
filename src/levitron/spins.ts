import levitron from "../../generated/levitron-vector/index.js";
import { type Stability, stability } from "../analysis/stability.js";
import { scanWindows } from "../analysis/stability/scan.js";

/** A slider needs no finer edges than this, and the last digits take most of a full scan's time. */
const RESOLUTION = 0.002;

/** The stable ranges of spin, or null if the top has nowhere to float. */
export function stableSpins({ M, from, to }: { M: number; from: number; to: number }): Stability["windows"] | null {
  const upright = { M, tilt: 0 };
  const { equilibrium } = stability(levitron, { parameters: upright });
  if (!equilibrium) return null;
  const known = new Map<number, Stability>();
  const analyse = (spin: number): Stability => {
    // The upright equilibrium is the same at every spin, so each search can start on it.
    if (!known.has(spin))
      known.set(spin, stability(levitron, { parameters: { ...upright, height: equilibrium.z, spin } }));
    return known.get(spin)!;
  };
  return scanWindows(
    (value) => ({ value, zeroModes: 0, ...analyse(RESOLUTION * Math.round(value / RESOLUTION)) }),
    from,
    to,
    from,
  ).windows;
}
