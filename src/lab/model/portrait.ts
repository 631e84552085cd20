// The phase portrait and the Poincaré section.
import type { Fields } from "../address.js";
import { byId } from "../page/dom.js";
import { drawTraces, type Locator, type Point } from "../page/traces.js";
import { namesIn } from "./lists.js";
import type { State } from "./orbits.js";

/** Samples further apart than this share of the picture do not show the path between them. */
const REACH = 0.08;

export interface Portrait {
  readonly variables: readonly string[];
  readonly hasSection: boolean;
  readonly paths: State[][];
  readonly crossings: State[][];
}

const wrapped = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

/** Returns the portrait's locator. */
export function drawOrbits(orbits: Portrait, { across, up, angles }: Fields): Locator {
  const isAngle = (name: string): boolean => namesIn(angles).includes(name);
  const [x, y] = [across, up].map((name) => {
    const i = orbits.variables.indexOf(name);
    return isAngle(name) ? (state: State) => wrapped(state[i]) : (state: State) => state[i];
  });
  const project = (states: readonly State[]): Point[] => states.map((state) => [x(state), y(state)]);
  const label = (name: string): string => (isAngle(name) ? `${name} mod 2π` : name);
  const labels = { x: label(across), y: label(up) };
  byId("section-figure").hidden = !orbits.hasSection;
  if (orbits.hasSection) drawTraces(byId("section"), { ...labels, traces: orbits.crossings.map(project), reach: 0 });
  return drawTraces(byId("portrait"), { ...labels, traces: orbits.paths.map(project), reach: REACH });
}
