// What all figures share. Each is one SVG with its legend inside, so that it stands alone when saved.
import * as Plot from "@observablehq/plot";
import type { Scale } from "./scale.js";

const FONT = { size: 12, family: 'system-ui, -apple-system, "Segoe UI", Roboto, Arial, sans-serif' };
export const [TEXT, MUTED, RULE, PANEL] = ["text", "muted", "rule", "panel"].map((name) => `var(--${name})`);

const ruler = document.createElement("canvas").getContext("2d")!;
ruler.font = `${FONT.size}px ${FONT.family}`;
export const widthOf = (text: string): number => ruler.measureText(text).width;

/** An SVG that knows its scales. */
type Drawing = SVGSVGElement & Plot.Plot;

export function plot(options: Plot.PlotOptions): Drawing {
  const svg = Plot.plot(options) as Drawing;
  // The page's policy allows only its own style sheet.
  svg.querySelector("style")?.remove();
  svg.removeAttribute("class");
  svg.setAttribute("font-size", `${FONT.size}`);
  svg.setAttribute("font-family", FONT.family);
  return svg;
}

/** Marks whose x and y are pixels. */
export function sheet(width: number, height: number, marks: Plot.Markish[]): SVGSVGElement {
  const pixels = { type: "identity", axis: null } as const;
  return plot({ width, height, margin: 0, x: pixels, y: pixels, color: { type: "identity" }, marks });
}

/** Puts each of the others below the first. */
export function stack(svg: SVGSVGElement, ...others: readonly SVGSVGElement[]): SVGSVGElement {
  let height = svg.height.baseVal.value;
  for (const other of others) {
    const group = svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "g"));
    group.setAttribute("transform", `translate(0,${height})`);
    group.append(...other.childNodes);
    height += other.height.baseVal.value;
  }
  svg.setAttribute("height", `${height}`);
  svg.setAttribute("viewBox", `0 0 ${svg.width.baseVal.value} ${height}`);
  return svg;
}

export interface Frame {
  readonly x: Scale;
  readonly y: Scale;
  readonly width: number;
  /** Of the area within the axes. By default it is square. */
  readonly height?: number;
  readonly color?: Plot.ScaleOptions;
}

export const MARGIN = { top: 24, right: 24, bottom: 38, left: 50 };
const LARGEST_SQUARE = 440;

/** Marks between two labelled axes. */
export function framed({ x, y, width, height, color = { type: "identity" } }: Frame, marks: Plot.Markish[]): Drawing {
  const room = width - MARGIN.left - MARGIN.right;
  const up = y.ticks(Math.max(2.5, (height ?? Math.min(room, LARGEST_SQUARE)) / 55));
  const left = Math.max(MARGIN.left, ...up.map((tick) => widthOf(y.format(tick)) + 10));
  const across = Math.min(width - left - MARGIN.right, height ? Infinity : LARGEST_SQUARE);
  const spare = (width - left - MARGIN.right - across) / 2;
  const along = x.ticks(Math.max(2.5, across / 85));
  const ticks = { tickSize: 3, label: null, color: MUTED };
  return plot({
    width,
    height: (height ?? across) + MARGIN.top + MARGIN.bottom,
    marginTop: MARGIN.top,
    marginBottom: MARGIN.bottom,
    marginLeft: left + spare,
    marginRight: MARGIN.right + spare,
    x: { type: "linear", domain: x.domain },
    y: { type: "linear", domain: y.domain },
    color,
    marks: [
      Plot.gridX(along, { stroke: RULE, strokeOpacity: 0.6 }),
      Plot.gridY(up, { stroke: RULE, strokeOpacity: 0.6 }),
      ...marks,
      Plot.frame({ stroke: MUTED, strokeOpacity: 0.6 }),
      Plot.axisX(along, { ...ticks, tickFormat: x.format }),
      Plot.axisY(up, { ...ticks, tickFormat: y.format }),
      Plot.text([x.label], { frameAnchor: "bottom", dy: MARGIN.bottom - 4, fill: TEXT, ariaDescription: "x label" }),
      Plot.text([y.label], { frameAnchor: "top-left", dy: 4 - MARGIN.top, fill: TEXT, ariaDescription: "y label" }),
    ],
  });
}

/** Says what the nearest point is, under the pointer. */
export function tip(x: Float64Array, y: Float64Array, describe: (index: number) => string): Plot.Markish {
  const indices = Array.from(x, (_, i) => i);
  const look = { fill: PANEL, stroke: RULE, pathFilter: "none" };
  return Plot.tip(indices, Plot.pointer({ x, y, title: indices, format: { title: describe }, ...look }));
}
