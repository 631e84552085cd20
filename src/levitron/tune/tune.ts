// From a toy's sizes to the weight and the spin at which it flies. docs/tune-your-levitron.md explains the estimates.
import ring from "../../../generated/levitron-magnet/index.js";
import { stability } from "../../analysis/stability.js";
import { findRoot } from "../../solvers/root.js";
import type { System } from "../../system.js";
import { airDrag, slowingTime } from "../drag.js";
import { grams, millimetres } from "../units.js";
import { squareBase } from "./square.js";
import { momentOf, type Toy, volumeOf } from "./toy.js";
import { type Parameters, Upright, type Window } from "./upright.js";

/** In the units of `levitron-magnet`. Each window holds while all else is as aimed for. */
export interface Tuning {
  readonly aim: { readonly mass: number; readonly spin: number };
  readonly height: number;
  readonly mass: Window;
  readonly spin: Window;
  readonly slope: Window;
  readonly temperature: Window;
  /** From the spin aimed for, until the air has slowed the top to the edge of its window. */
  readonly flightTime: number;
  /** Those of `levitron-magnet` for this toy, as aimed for. */
  readonly parameters: Parameters;
  /** The spins that are stable at each weight that flies, from light to heavy. */
  readonly region: readonly { readonly mass: number; readonly spin: Window }[];
}

export interface Answer {
  /** Null if nothing flies. The first warning then says why, and what to change. */
  readonly tuning: Tuning | null;
  readonly warnings: readonly string[];
}

/** A flat disk has half as much inertia across its axis as about it. A stem brings that to about this share. */
const TRANSVERSE_SHARE = 0.6;
/** Of washers, in kg/m³. */
const BRASS = 8500;
/** A stem and a shell need at least this share of the magnet's mass. */
const LEAST_SPARE = 0.1;
/** The search for a window's edge takes so many steps towards its limit, and then bisects. */
const EDGE_STEPS = 64;
/** In °C from the given temperature, and in radians: far beyond any toy's window. */
const [WIDEST_WARMING, STEEPEST] = [100, 0.2];
/** Of an edge, as a share of the range searched. A slope gets fewer digits, as each try is a search for an equilibrium. */
const [RESOLUTION, SLOPE_RESOLUTION] = [1e-11, 1e-6];
/** Of centring the aim in its windows. Each gains about a digit. */
const ROUNDS = 6;
const REGION_POINTS = 200;
/** As shares of the heaviest that is lifted. A top that flies at all does so within a few per cent of that. */
const TRIAL_WEIGHTS = Array.from({ length: 50 }, (_, i) => 1 - 0.002 * (i + 0.5));

const middle = ([from, to]: Window): number => Math.sqrt(from * to);

/** The last value on the way from `inside` to `limit` at which a condition still holds. */
function edgeOf(holds: (value: number) => boolean, inside: number, limit: number, resolution = RESOLUTION): number {
  const at = (step: number): number => inside + ((limit - inside) * step) / EDGE_STEPS;
  for (let step = 1; step <= EDGE_STEPS; step++) {
    if (!holds(at(step)))
      return findRoot(
        (value) => (holds(value) ? 1 : -1),
        at(step),
        at(step - 1),
        resolution * Math.abs(limit - inside),
      );
  }
  return limit;
}

function fixedParameters({ base, top, temperature, moment = momentOf(top) }: Toy): Parameters {
  return {
    outerRadius: base.width / 2,
    innerRadius: base.hole / 2,
    thickness: base.thickness,
    remanence: base.remanence,
    baseLoss: base.loss,
    topLoss: top.loss,
    temperature,
    moment,
    g: ring.parameters.g,
  };
}

/** Unless they were measured, the inertias are those of an even disk as wide as the magnet, with a stem. */
function bodyOf(toy: Toy, mass: number): Parameters {
  const { top, axialInertia = (mass * top.width ** 2) / 8 } = toy;
  const cylinder = axialInertia / 2 + (mass * top.thickness ** 2) / 12;
  const { transverseInertia = Math.max(TRANSVERSE_SHARE * axialInertia, cylinder) } = toy;
  return { mass, axialInertia, transverseInertia };
}

function windowOf(upright: Upright, parameters: Parameters, name: string, [low, high]: Window): Window {
  const holds = (value: number): boolean => upright.isStable({ ...parameters, [name]: value });
  return [edgeOf(holds, parameters[name], low), edgeOf(holds, parameters[name], high)];
}

/** The windows of weight and spin depend on each other, and the inertias on the weight, so each is centred in turn. */
function centred(upright: Upright, toy: Toy, start: Parameters): Parameters {
  let aim: Parameters = { ...start, spin: middle(upright.spins(start)!) };
  for (let round = 0; round < ROUNDS; round++) {
    const next = { ...aim, ...bodyOf(toy, middle(windowOf(upright, aim, "mass", [aim.mass / 2, 2 * aim.mass]))) };
    const spins = upright.spins(next);
    if (!spins) break;
    aim = { ...next, spin: middle(spins) };
  }
  return aim;
}

/** On a slope the top hangs downhill of the axis, so this takes the whole model. */
function steepestSlope(system: System, parameters: Parameters): number {
  const holds = (slope: number): boolean => stability(system, { parameters: { ...parameters, slope, tilt: 0 } }).stable;
  return edgeOf(holds, 0, STEEPEST, SLOPE_RESOLUTION);
}

function regionOf(upright: Upright, aim: Parameters): Tuning["region"] {
  const floats = (mass: number): boolean => upright.spins({ ...aim, mass }) !== null;
  const [lightest, heaviest] = [aim.mass / 2, 2 * aim.mass].map((limit) => edgeOf(floats, aim.mass, limit));
  const masses = Array.from(
    { length: REGION_POINTS + 1 },
    (_, i) => lightest + ((heaviest - lightest) * i) / REGION_POINTS,
  );
  return masses.with(-1, heaviest).flatMap((mass) => {
    const spin = upright.spins({ ...aim, mass });
    return spin ? [{ mass, spin }] : [];
  });
}

/** For a top that the base lifts, but that no spin holds. */
function whyUnstable(upright: Upright, toy: Toy, tops: readonly Parameters[]): string {
  const holds = (scale: number): boolean =>
    tops.some((top) => upright.spins({ ...top, transverseInertia: scale ** 2 * top.transverseInertia }));
  const tiny = 1e-3;
  if (!holds(tiny)) {
    return "wherever this base lifts the top, it also pushes it off sideways. Take a thinner base, or one with a larger hole.";
  }
  const scale = edgeOf(holds, tiny, 1);
  const isTall = tops[0].transverseInertia > tops[0].axialInertia;
  return (
    `the top is too ${isTall ? "tall" : "wide"} for this base. Any spin that keeps it from flipping over makes it too stiff to follow the field. ` +
    `Shrink the whole top to less than ${millimetres(scale * toy.top.width)} mm across, or enlarge the whole base to more than ${millimetres(toy.base.width / scale)} mm, which lifts less.`
  );
}

function doubtsAbout({ top, axialInertia }: Toy, { mass, height }: Parameters, magnetMass: number): string[] {
  const spare = mass - magnetMass;
  const stack = spare / BRASS / ((Math.PI / 4) * top.width ** 2);
  const doubts: [holds: boolean, text: string][] = [
    [
      spare < LEAST_SPARE * magnetMass,
      `The top's magnet weighs about ${grams(magnetMass)} g, which leaves only ${grams(spare)} g for its stem and shell. A thicker or stronger base leaves more.`,
    ],
    [
      axialInertia === undefined && stack > top.width / 4,
      `The top needs ${grams(spare)} g beside its magnet: a stack of brass ${millimetres(stack)} mm high. The inertias are those of a flat top, so give those of the one that you build.`,
    ],
    [
      top.width > height,
      "The top is wider than it floats high. The model takes it for a point, so these figures are rough.",
    ],
  ];
  return doubts.filter(([holds]) => holds).map(([, text]) => text);
}

export function tune(toy: Toy): Answer {
  const system: System = toy.square ? squareBase() : ring;
  const fixed = fixedParameters(toy);
  const upright = new Upright(system, fixed, toy.top.thickness / 2);
  const nothing = (cause: string): Answer => ({ tuning: null, warnings: [`Nothing flies: ${cause}`] });

  const [heaviest, magnetMass] = [upright.heaviest(fixed), toy.top.density * volumeOf(toy.top)];
  const tooWeak = (mass: number): Answer =>
    nothing(
      `this base holds a top of about ${grams(mass)} g, but the top's magnet alone weighs about ${grams(magnetMass)} g. ` +
        "Take a thicker base, a smaller hole or a stronger material. A smaller top does not help: it loses lift as it loses weight.",
    );
  if (!(heaviest > magnetMass)) return tooWeak(heaviest);
  const tops = TRIAL_WEIGHTS.map((share): Parameters => ({ ...fixed, ...bodyOf(toy, share * heaviest) }));
  const start = tops.find((top) => upright.spins(top));
  if (!start) return nothing(whyUnstable(upright, toy, tops));

  const aim = centred(upright, toy, start);
  const { mass, spin, temperature, axialInertia } = aim;
  if (mass < magnetMass) return tooWeak(mass);
  const [height, spins] = [upright.height(aim)!, upright.spins(aim)!];
  const parameters = { ...aim, height, floor: 0.75 * upright.lowest };
  const tuning: Tuning = {
    aim: { mass, spin },
    height,
    mass: windowOf(upright, aim, "mass", [mass / 2, 2 * mass]),
    spin: spins,
    slope: [0, steepestSlope(system, parameters)],
    temperature: windowOf(upright, aim, "temperature", [temperature - WIDEST_WARMING, temperature + WIDEST_WARMING]),
    flightTime: slowingTime(airDrag(mass, axialInertia), axialInertia, spin, spins[0]),
    parameters,
    region: regionOf(upright, aim),
  };
  return { tuning, warnings: doubtsAbout(toy, parameters, magnetMass) };
}
