// Holds what an example printed against what the manual shows. A figure must agree in the digits that are shown, and
// "…" stands for further digits after a figure, or elsewhere for anything, such as a time that varies.
import { expect } from "vitest";

const FIGURE = /(?<![\p{L}\d_.])[-−]?\d+(?:\.\d+)?…?(?:e[-+]?\d+)?/gu;
/** A figure shown with no point, as in "−1", is exact up to a solver's error. */
const SOLVER_ERROR = 1e-9;

const valueOf = (figure) => Number(figure.replace("−", "-").replace("…", ""));

function agrees(printed, shown) {
  const [, decimals = "", cut, exponent] = /\d+(?:\.(\d+))?(…)?(?:e(.*))?/.exec(shown);
  const unit = 10 ** (Number(exponent ?? 0) - decimals.length);
  const allowed = cut ? unit : decimals || exponent ? unit / 2 : SOLVER_ERROR;
  return Math.abs(valueOf(printed) - valueOf(shown)) <= allowed * (1 + 1e-6);
}

function lineAgrees(printed, shown) {
  const words = (text) =>
    text
      .replace(/[.*+?^${}()|[\]\\]/g, "\\$&")
      .replace(/\s+/g, "\\s+")
      .replaceAll("…", ".*?");
  const pattern = shown.trim().split(FIGURE).map(words).join(`(${FIGURE.source})`);
  const figures = new RegExp(`^${pattern}$`, "u").exec(printed.trim())?.slice(1);
  return figures?.every((figure, i) => agrees(figure, shown.match(FIGURE)[i])) ?? false;
}

/** The first of the shown items that is not among the printed ones, in their order. */
function firstMissing(printed, shown, agree) {
  let place = -1;
  return shown.find((item) => (place = printed.findIndex((other, i) => i > place && agree(other, item))) < 0);
}

/** The manual may leave lines out. */
export function expectPrinted(printed, shown) {
  const lines = (text) => text.split("\n").filter((line) => line.trim());
  expect(firstMissing(lines(printed), lines(shown), lineAgrees), `a line is not in:\n${printed}`).toBeUndefined();
}

/** For a comment, whose words are the writer's own. */
export function expectFigures(printed, shown) {
  const figures = (text) => text.match(FIGURE) ?? [];
  expect(firstMissing(figures(printed), figures(shown), agrees), `a figure is not in:\n${printed}`).toBeUndefined();
}
