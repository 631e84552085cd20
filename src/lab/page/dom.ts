import { element } from "../../report/browser/element.js";

export const byId = <E extends HTMLElement = HTMLElement>(id: string): E => document.getElementById(id) as E;

/** Leaves an unchanged text alone, so that a screen reader does not repeat it and a selection survives. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** A command line, which wraps only between its flags. */
export function showCommand(target: HTMLElement, command: string, flags: readonly string[]): void {
  target.replaceChildren(command, ...flags.flatMap((flag) => [" ", element("span", {}, flag)]));
}

/** The value of one of the theme's colours, for a canvas. */
export function colour(name: string): string {
  const probe = document.body.appendChild(element("span"));
  probe.style.color = `var(--${name})`;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

/** Calls back when a picture in this element must be drawn anew: its size or the theme has changed. */
export function whenStale(host: HTMLElement, redraw: () => void): void {
  new ResizeObserver(redraw).observe(host);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
}
