// Live curves of very many points, in the frame that the reports use.
import type { Markish, ScaleFunctions } from "@observablehq/plot";
import { colorOf } from "../../report/browser/chart.js";
import { framed, MARGIN } from "../../report/browser/frame.js";
import { scaleOf } from "../../report/browser/scale.js";
import { extent } from "../../report/page.js";

export type Point = readonly [x: number, y: number];
/** The point that lies under a pointer, if it is inside the axes. */
export type Locator = (event: MouseEvent) => Point | undefined;

export interface Traces {
  readonly x: string;
  readonly y: string;
  /** Each in its own colour, and the first on top. */
  readonly traces: readonly (readonly Point[])[];
  /** Neighbours are joined if they are at most this share of the picture apart. By default always. */
  readonly reach?: number;
  /** One scale for both axes, about the origin. */
  readonly square?: boolean;
}

/** One path for a whole trace, without what would fall on the same pixel: an element a point is too slow for a section. */
function pathOf(pixels: readonly Point[], reach: number): string {
  const dots = new Set<string>();
  let [path, left, top] = ["", NaN, NaN];
  for (const [u, v] of pixels) {
    const distance = Math.hypot(u - left, v - top);
    if (distance < 1) continue;
    const pixel = `${Math.round(u)} ${Math.round(v)}`;
    if (distance <= reach) path += `L${u.toFixed(1)} ${v.toFixed(1)}`;
    else if (!dots.has(pixel)) path += `M${u.toFixed(1)} ${v.toFixed(1)}h0`;
    else {
      left = NaN;
      continue;
    }
    dots.add(pixel);
    [left, top] = [u, v];
  }
  return path;
}

/** Fills the host with the picture. */
export function drawTraces(host: HTMLElement, { traces, reach = Infinity, square, ...labels }: Traces): Locator {
  const [width, height] = [host.clientWidth, host.clientHeight - MARGIN.top - MARGIN.bottom];
  const sizes = [width - MARGIN.left - MARGIN.right, height];
  // A browser may lay the page out with no room for a moment, as it does to capture it.
  if (Math.min(...sizes) <= 0) return () => undefined;
  let ranges = [0, 1].map((axis) => extent(...traces.map((trace) => trace.map((point) => point[axis]))));
  if (square) {
    const perPixel = Math.max(...ranges.flat().map(Math.abs)) / Math.min(...sizes);
    ranges = sizes.map((size) => [-size * perPixel, size * perPixel]);
  }
  const scales = [labels.x, labels.y].map((label, axis) => scaleOf({ label, range: ranges[axis] }, []));
  const [x, y] = scales;
  const marks = traces.map((trace, k): Markish => (_index, toPixel: ScaleFunctions) => {
    const pixels = trace.map((point): Point => [toPixel.x!(x.at(point[0])), toPixel.y!(y.at(point[1]))]);
    const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
    path.setAttribute("d", pathOf(pixels, reach * Math.min(...sizes)));
    path.setAttribute("class", reach === 0 ? "trace dots" : "trace");
    path.style.stroke = colorOf(k);
    return path;
  });
  const svg = Object.assign(framed({ x, y, width, height }, marks.reverse()), {
    role: "img",
    ariaLabel: `${labels.y} against ${labels.x}`,
  });
  host.replaceChildren(svg);

  return ({ clientX, clientY }) => {
    const { left, top } = host.getBoundingClientRect();
    const places: number[] = [svg.scale("x")!.invert!(clientX - left), svg.scale("y")!.invert!(clientY - top)];
    if (scales.some(({ domain: [from, to] }, axis) => places[axis] < from || places[axis] > to)) return undefined;
    return [x.valueAt(places[0]), y.valueAt(places[1])];
  };
}
