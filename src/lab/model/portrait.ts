// The phase portrait and the Poincaré section.
import type { Fields } from "../address.js";
import { byId } from "../page/dom.js";
import { drawTraces, type Locator, type Point } from "../page/traces.js";
import { namesIn } from "./lists.js";
import type { OrbitPlan, Row } from "./orbits.js";

/** Samples further apart than this share of the picture do not show the path between them. */
const REACH = 0.08;

export interface Portrait extends Pick<OrbitPlan, "variables" | "columns"> {
  readonly hasSection: boolean;
  readonly paths: Row[][];
  readonly crossings: Row[][];
}

const wrapped = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

/** Returns the portrait's locator. */
export function drawOrbits(orbits: Portrait, { across, up, angles }: Fields): Locator {
  const isAngle = (name: string): boolean => [name, name.split("[")[0]].some((own) => namesIn(angles).includes(own));
  const [x, y] = [across, up].map((name) => {
    const i = orbits.columns.indexOf(name);
    return isAngle(name) ? (row: Row) => wrapped(row[i]) : (row: Row) => row[i];
  });
  const project = (rows: readonly Row[]): Point[] => rows.map((row) => [x(row), y(row)]);
  const label = (name: string): string => (isAngle(name) ? `${name} mod 2π` : name);
  const labels = { x: label(across), y: label(up) };
  if (orbits.hasSection) drawTraces(byId("section"), { ...labels, traces: orbits.crossings.map(project), reach: 0 });
  return drawTraces(byId("portrait"), { ...labels, traces: orbits.paths.map(project), reach: REACH });
}
