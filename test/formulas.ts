// Random models made of pulses, kinks, jumps, 0/0 and overflow, each with equations of motion that are written by hand
// and integrated in fine steps. Nothing here uses the compiler or the runtime.
import fc from "fast-check";

const { abs, atan, cos, exp, expm1, floor, hypot, log1p, max, min, sign, sin, sqrt, tanh, PI } = Math;

const logistic = (u) => (1 + tanh(u / 2)) / 2;
const sech = (u) => 1 / Math.cosh(u);
const bump = (u) => max(0, 1 - u * u);

/** A formula that is 0/0 at 0, with its Taylor coefficient of each order for use near there. */
function removable(text, value, slope, coefficient) {
  const series = (u, order) => {
    let sum = 0;
    for (let k = 16; k >= order; k--) sum = sum * u + coefficient(k) * k ** order;
    return sum;
  };
  return [text, ...[value, slope].map((far, order) => (u) => (abs(u) < 0.1 ? series(u, order) : far(u)))];
}
const factorials = Array.from({ length: 20 }).reduce((list, _, k) => [...list, list[k] * (k + 1)], [1]);
const alternating = (shift) => (k) => (k % 2 ? 0 : (-1) ** (k / 2) / factorials[k + shift]);

/** By kind: a formula in U and N, its value and its slope. These change where U is within a few units of 0. */
const local = {
  pulse: [
    ["exp(-U^2)", (u) => exp(-u * u), (u) => -2 * u * exp(-u * u)],
    ["exp(-U^8)", (u) => exp(-(u ** 8)), (u) => -8 * u ** 7 * exp(-(u ** 8))],
    ["2^(-U^2)", (u) => 2 ** (-u * u), (u) => -2 * u * Math.LN2 * 2 ** (-u * u)],
    ["1/cosh(U)^2", (u) => sech(u) ** 2, (u) => -2 * sech(u) ** 2 * tanh(u)],
    ["1/(1 + U^12)", (u) => 1 / (1 + u ** 12), (u) => (-12 * u ** 11) / (1 + u ** 12) ** 2],
    ["(1 + U^2/N)^(-N)", (u, n) => (1 + (u * u) / n) ** -n, (u, n) => -2 * u * (1 + (u * u) / n) ** (-n - 1)],
    [
      "(tanh(U + 1) - tanh(U - 1))/2",
      (u) => (tanh(u + 1) - tanh(u - 1)) / 2,
      (u) => (sech(u + 1) ** 2 - sech(u - 1) ** 2) / 2,
    ],
    [
      "atan(U + 1) - atan(U - 1)",
      (u) => atan(u + 1) - atan(u - 1),
      (u) => 1 / (1 + (u + 1) ** 2) - 1 / (1 + (u - 1) ** 2),
    ],
    ["U/sqrt(1 + U^2)", (u) => u / hypot(1, u), (u) => hypot(1, u) ** -3],
    [
      "cos(3*U)*exp(-U^2)",
      (u) => cos(3 * u) * exp(-u * u),
      (u) => -(3 * sin(3 * u) + 2 * u * cos(3 * u)) * exp(-u * u),
    ],
  ],
  kink: [
    ["max(0, 1 - U^2)^3", (u) => bump(u) ** 3, (u) => -6 * u * bump(u) ** 2],
    ["max(0, 1 - U^2)^1.5", (u) => bump(u) ** 1.5, (u) => -3 * u * sqrt(bump(u))],
    ["max(0, 1 - abs(U))", (u) => max(0, 1 - abs(u)), (u) => (abs(u) < 1 ? -sign(u) : 0)],
    ["min(1, max(U, -1))", (u) => min(1, max(u, -1)), (u) => Number(abs(u) < 1)],
    ["exp(-abs(U))", (u) => exp(-abs(u)), (u) => -sign(u) * exp(-abs(u))],
    [
      "if(abs(U) < pi, (1 + cos(U))/2, 0)",
      (u) => (abs(u) < PI) * cos(u / 2) ** 2,
      (u) => ((abs(u) < PI) * -sin(u)) / 2,
    ],
    [
      "if(U^2 < 1, exp(1 - 1/(1 - U^2)), 0)",
      (u) => exp(1 - 1 / bump(u)),
      (u) => (-2 * u * exp(1 - 1 / bump(u))) / bump(u) ** 2 || 0,
    ],
  ],
  jump: [
    ["heaviside(U)", (u) => Number(u > 0), () => 0],
    ["U/abs(U)", sign, () => 0],
    ["if(abs(U) < 1, 1, 0)", (u) => Number(abs(u) < 1), () => 0],
    ["heaviside(U + 1) - heaviside(U - 1)", (u) => Number(abs(u) < 1), () => 0],
    ["heaviside(1 - U^2)", (u) => Number(abs(u) < 1), () => 0],
  ],
  "0/0": [
    removable(
      "sin(U)/U",
      (u) => sin(u) / u,
      (u) => (cos(u) - sin(u) / u) / u,
      alternating(1),
    ),
    removable(
      "(1 - cos(U))/U^2",
      (u) => (1 - cos(u)) / u ** 2,
      (u) => (sin(u) - (2 - 2 * cos(u)) / u) / u ** 2,
      alternating(2),
    ),
    removable(
      "log(1 + U^2)/U^2",
      (u) => log1p(u * u) / u ** 2,
      (u) => 2 / (u + u ** 3) - (2 * log1p(u * u)) / u ** 3,
      (k) => (k % 2 ? 0 : (-1) ** (k / 2) / (k / 2 + 1)),
    ),
    removable(
      "(1 - exp(-U^2))/U^2",
      (u) => -expm1(-u * u) / u ** 2,
      (u) => (2 * exp(-u * u)) / u + (2 * expm1(-u * u)) / u ** 3,
      (k) => (k % 2 ? 0 : (-1) ** (k / 2) / factorials[k / 2 + 1]),
    ),
  ],
  overflow: [
    ["1/(1 + exp(-U))", logistic, (u) => sech(u / 2) ** 2 / 4],
    ["exp(U)/(1 + exp(U))", logistic, (u) => sech(u / 2) ** 2 / 4],
    ["sinh(U)/cosh(U)", tanh, (u) => sech(u) ** 2],
    ["exp(U)/(1 + exp(U))^2", (u) => sech(u / 2) ** 2 / 4, (u) => (-(sech(u / 2) ** 2) * tanh(u / 2)) / 4],
    ["exp(-exp(U))", (u) => exp(-exp(u)), (u) => -exp(u - exp(u))],
    [
      "log(1 + exp(U)) - log(1 + exp(U - 1))",
      (u) => min(1, max(u, 0)) + log1p(exp(-abs(u))) - log1p(exp(-abs(u - 1))),
      (u) => logistic(u) - logistic(u - 1),
    ],
  ],
};

/** These repeat, and those with N are the sharper the larger it is. */
const periodic = {
  pulse: [
    ["sin(U)^N", (u, n) => sin(u) ** n, (u, n) => n * sin(u) ** (n - 1) * cos(u)],
    ["((1 + cos(U))/2)^N", (u, n) => cos(u / 2) ** (2 * n), (u, n) => -n * cos(u / 2) ** (2 * n - 1) * sin(u / 2)],
    ["exp(N*(cos(U) - 1))", (u, n) => exp(n * (cos(u) - 1)), (u, n) => -n * sin(u) * exp(n * (cos(u) - 1))],
    [
      "1/(1 + N*sin(U)^2)",
      (u, n) => 1 / (1 + n * sin(u) ** 2),
      (u, n) => (-n * sin(2 * u)) / (1 + n * sin(u) ** 2) ** 2,
    ],
    [
      "abs(sin(U))^(N + 0.5)",
      (u, n) => abs(sin(u)) ** (n + 0.5),
      (u, n) => (n + 0.5) * abs(sin(u)) ** (n - 1.5) * sin(u) * cos(u),
    ],
  ],
  kink: [
    ["abs(sin(U))", (u) => abs(sin(u)), (u) => sign(sin(u)) * cos(u)],
    ["abs(mod(U, 2) - 1)", (u) => abs(u - 2 * floor(u / 2) - 1), (u) => sign(u - 2 * floor(u / 2) - 1)],
    [
      "N*max(0, cos(U) - 1 + 1/N)",
      (u, n) => max(0, n * (cos(u) - 1) + 1),
      (u, n) => (cos(u) > 1 - 1 / n) * -n * sin(u),
    ],
  ],
  jump: [
    ["sign(sin(U))", (u) => sign(sin(u)), () => 0],
    ["if(mod(U, 1) < 0.1, 1, 0)", (u) => Number(u - floor(u) < 0.1), () => 0],
    ["heaviside(cos(U) - 1 + 1/N)", (u, n) => Number(cos(u) > 1 - 1 / n), () => 0],
  ],
};

/** What a shape is a function of: its formula, and its value with its slopes by x and y. */
const places = [
  ["X", (x) => [x, 1, 0]],
  ["T", (_x, _y, t) => [t, 0, 0]],
  ["T^2/9", (_x, _y, t) => [(t * t) / 9, 0, 0]],
  ["X - T/3", (x, _y, t) => [x - t / 3, 1, 0]],
  ["X + X*Y/4", (x, y) => [x + (x * y) / 4, 1 + y / 4, x / 4]],
  ["sqrt(X^2 + Y^2)", (x, y) => [hypot(x, y), x / hypot(x, y), y / hypot(x, y)]],
  ["3*sin(X/2)", (x) => [3 * sin(x / 2), 1.5 * cos(x / 2), 0]],
];

const between = (least, most) => fc.noBias(fc.integer({ min: 100 * least, max: 100 * most })).map((n) => n / 100);
const among = (...values) => fc.noBias(fc.constantFrom(...values));
const shapes = (table) =>
  among(...Object.entries(table).flatMap(([kind, list]) => list.map((shape) => [kind, ...shape])));

const features = fc
  .tuple(
    fc.oneof(
      { weight: 2, arbitrary: fc.tuple(shapes(local), among(1, 3, 10, 30, 100)) },
      { weight: 1, arbitrary: fc.tuple(shapes(periodic), among(0.5, 1, 2)) },
    ),
    among(...places),
    between(0, 6),
    among(8, 14, 40, 100, 400, 2000),
  )
  .map(([[[kind, shape, value, slope], rate], [place, inner], centre, n]) => ({
    kind,
    text: `(${shape.replaceAll("U", `(${rate}*(${place} - ${centre}))`).replaceAll("N", n)})`,
    isDrive: !place.includes("X"),
    /** The value, and its slopes by x and y. */
    at(x, y, t) {
      const [w, byX, byY] = inner(x, y, t);
      const steepness = rate * slope(rate * (w - centre), n);
      return [value(rate * (w - centre), n), steepness * byX, steepness * byY];
    },
  }));

/** A particle in a plane, in units of its own, among features of the potential, with an event on another. */
export const trials = fc.record({
  terms: fc.array(fc.tuple(among(1e-3, 0.2, -0.3, 1, 3), features), { minLength: 1, maxLength: 2 }),
  watched: fc.option(
    features.filter(({ kind }) => kind !== "jump"),
    { freq: 2, nil: undefined },
  ),
  spring: among(0, 0, 0.05, 1),
  start: fc.tuple(
    between(-3, 0).map((x) => x - 0.0137),
    among(0, 0.3),
    between(0.5, 2),
    among(0, 0, 0.2),
  ),
  until: among(5.31, 12.31, -7.31),
  units: among([1, 1, 1], [1, 1, 1], [1e-9, 1e3, 1e-14], [1e11, 1e-20, 1e7]),
});

const LEVEL = 0.37;

/** The model and its options, and the unit of each variable and of the time. */
export function modelOf({ terms, watched, spring, start, until, units: [a, b, time] }) {
  const parts = terms.map(([size, { text, isDrive }]) => ` + ${size}*${text}${isDrive ? "*X" : ""}`);
  const scales = [a, b, time / a, time / b];
  const model = {
    coordinates: ["x", "y"],
    momenta: ["px", "py"],
    definitions: { X: `x/${a}`, Y: `y/${b}`, T: `t/${time}` },
    hamiltonian: `((px/${scales[2]})^2 + (py/${scales[3]})^2 + ${spring}*X^2 + Y^2)/2${parts.join("")}`,
    initial: Object.fromEntries(["x", "y", "px", "py"].map((name, i) => [name, start[i] * scales[i]])),
    events: watched ? { level: { when: `${watched.text} > ${LEVEL}` } } : {},
  };
  return { model, until: until * time, scales, time };
}

/** The classic Runge–Kutta method, in steps no longer than `longest`, which are halved wherever two halves disagree. */
export function reference({ terms, watched, spring, start, until }, longest) {
  const field = ([x, y, px, py], t) => {
    const rates = [px, py, -spring * x, -y];
    for (const [size, { at, isDrive }] of terms) {
      const [value, byX, byY] = at(x, y, t);
      rates[2] -= size * (isDrive ? value : byX);
      rates[3] -= size * byY;
    }
    return rates;
  };
  const step = (z, t, h) => {
    const moved = (k, share) => z.map((value, i) => value + share * h * k[i]);
    const k1 = field(z, t);
    const k2 = field(moved(k1, 1 / 2), t + h / 2);
    const k3 = field(moved(k2, 1 / 2), t + h / 2);
    const k4 = field(moved(k3, 1), t + h);
    return z.map((value, i) => value + (h * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i])) / 6);
  };
  const walls = terms.filter(([, { kind, isDrive }]) => kind === "jump" && !isDrive).map(([, { at }]) => at);
  const holds = (z, t) => watched?.at(z[0], z[1], t)[0] > LEVEL;
  const events = [];
  let [state, t, length] = [start, 0, longest];
  for (let tries = 0; t !== until; tries++) {
    if (tries > (20 * abs(until)) / longest) return undefined;
    const h = sign(until) * min(length, abs(until - t));
    const [whole, halves] = [step(state, t, h), step(step(state, t, h / 2), t + h / 2, h / 2)];
    const fires = !holds(state, t) && holds(halves, t + h);
    const isRough = fires || !whole.every((value, i) => abs(value - halves[i]) < 1e-13);
    if (isRough && length > 1e-12) length /= 2;
    else {
      if (walls.some((at) => at(state[0], state[1], t)[0] !== at(halves[0], halves[1], t + h)[0])) return { wall: t };
      if (fires) events.push(t);
      [state, t, length] = [halves, abs(h) < length ? until : t + h, min(1.3 * length, longest)];
    }
  }
  return { state, events };
}

/**
 * How runs of a trial compare with the reference: "right", "refused" at a jump in space as they must, "said" that they
 * may be wrong, or "wrong" in silence. It is "unknown" if two references differ, as in chaos.
 */
export function judge(trial, runs) {
  const { scales, time } = modelOf(trial);
  const nudged = { ...trial, start: trial.start.map((value) => value * (1 + 1e-11)) };
  const [truth, other] = [reference(trial, 0.002), reference(nudged, 0.0031)];
  const numbers = ({ state, events, wall }) => (state ? [...state, ...events] : [wall]);
  const distance = (a, b) => (a.length === b.length ? max(...a.map((value, i) => abs(value - b[i]))) : Infinity);
  const doubt = truth && other ? distance(numbers(truth), numbers(other)) : Infinity;
  return runs.map(({ run, failure }) => {
    if (!truth?.state && doubt < 0.01 && /energy jumps/.test(failure))
      return abs(run.t / time - truth.wall) < 0.01 ? "refused" : "said";
    if (!(doubt < (truth?.state ? 1e-6 : 0.01))) return "unknown";
    if (failure || run.warnings.length > 0) return "said";
    const state = Object.values(run.state).map((value, i) => value / scales[i]);
    const error = distance(numbers({ state, events: run.events.map(({ t }) => t / time) }), numbers(truth));
    return error < 1e-8 + 300 * doubt ? "right" : "wrong";
  });
}
