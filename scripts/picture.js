// Draws the README's picture from five built-in models: npm run build && node scripts/picture.js
import { writeFileSync } from "node:fs";
import { solve as ball } from "precess/models/bouncing-ball";
import { solve as duffing } from "precess/models/duffing";
import { solve as chain } from "precess/models/fput";
import { solve as star } from "precess/models/henon-heiles";
import { solve as top } from "precess/models/levitron-vector";

/** A panel's side, the gap to the next, and the room for its caption. The picture is shown at a quarter of this size. */
const [SIDE, GAP, CAPTION] = [600, 100, 160];
/** These and the captions' grey can be read on white and on black. */
const colours = ["#2b8cc9", "#e0701a", "#17a67e", "#c470a8"];

const pairs = (xs, ys) => Array.from(xs, (x, i) => [x, ys[i]]);
const crossings = ({ events }, x, y) => events.map(({ state }) => [state[x], state[y]]);

const flight = top({ until: 110, every: 0.1, parameters: { tilt: 0.05 } }).series;
const sections = [-0.15, 0.1, 0.2, 0.55].map((y0) => star({ until: y0 < 0 ? 9000 : 1500, parameters: { y0 } }));
const bounces = ball({ until: 3.6, every: 0.004 });
const modes = chain({ until: 11_000, every: 40 });
const panels = [
  { caption: ["a floating top", "Poisson brackets"], lines: [pairs(flight.x, flight.y)] },
  { caption: ["order and chaos", "a Hamiltonian"], dots: sections.map((run) => crossings(run, "y", "py")) },
  { caption: ["an attractor", "a Lagrangian, friction"], dots: [crossings(duffing({ until: 12_000 }), "x", "v")] },
  { caption: ["a bouncing ball", "impacts"], lines: [pairs(bounces.times, bounces.series.z)] },
  {
    caption: ["a chain's modes", "arrays and sums"],
    lines: ["E1", "E2", "E3"].map((name) => pairs(modes.times, modes.series[name])),
  },
];

function draw({ caption, lines, dots }, place) {
  const traces = lines ?? dots;
  const [across, up] = [0, 1].map((axis) => {
    const values = traces.flat().map((point) => point[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return (value) => Math.round((SIDE * (value - least)) / (most - least));
  });
  const paths = traces.map((trace, k) => {
    const points = trace.map(([x, y]) => `${across(x)} ${SIDE - up(y)}`);
    const path = lines ? `M${points.join(" ")}` : `M${points.join("h0M")}h0`;
    return `<path stroke="${colours[k]}" stroke-width="${lines ? 4 : 6}" d="${path}"/>`;
  });
  const words = caption.map(
    (text, row) =>
      `<text x="${SIDE / 2}" y="${SIDE + 80 + 60 * row}" fill="#7d8590" font-weight="${row ? 400 : 700}">${text}</text>`,
  );
  return `<g transform="translate(${GAP / 2 + place * (SIDE + GAP)} 10)">\n${[...paths, ...words].join("\n")}\n</g>`;
}

const [width, height] = [panels.length * (SIDE + GAP), SIDE + CAPTION + 10];
const look = 'fill="none" stroke-linecap="round" stroke-linejoin="round" font-family="sans-serif" font-size="50"';
writeFileSync(
  new URL("../docs/models.svg", import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width / 4}" ${look} text-anchor="middle">\n${panels.map(draw).join("\n")}\n</svg>\n`,
);
