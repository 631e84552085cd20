// A toy as its builder describes it, in millimetres and words, read into SI units.
import { InputError } from "../../errors.js";
import { unknownName } from "../../suggest.js";
import { readNumber } from "../../text/numbers.js";

/** The text of the flags of `precess tune`, or of the lab's fields. */
export interface ToyText {
  readonly base?: string;
  readonly top?: string;
  readonly baseMaterial?: string;
  readonly topMaterial?: string;
  readonly square?: boolean;
  readonly temperature?: string;
  readonly moment?: string;
  readonly axialInertia?: string;
  readonly transverseInertia?: string;
}

interface Material {
  /** In tesla, at 20 °C. */
  readonly remanence: number;
  /** The share of it that one degree of warming takes. */
  readonly loss: number;
  readonly density: number;
}

export interface Magnet extends Material {
  /** The diameter, or the side of a square. */
  readonly width: number;
  readonly hole: number;
  readonly thickness: number;
}

export interface Toy {
  readonly base: Magnet;
  readonly top: Magnet;
  /** Whether the base is a square. Its hole is round. */
  readonly square: boolean;
  readonly temperature: number;
  /** Measured values, in place of estimates. */
  readonly moment?: number;
  readonly axialInertia?: number;
  readonly transverseInertia?: number;
}

/** Typical of sintered magnets. */
const materials: Readonly<Record<string, Material>> = {
  ferrite: { remanence: 0.38, loss: 0.002, density: 4900 },
  neodymium: { remanence: 1.3, loss: 0.0012, density: 7500 },
};
/** In tesla: no ferrite is stronger than the first, and no permanent magnet than the second. */
const [STRONGEST_FERRITE, STRONGEST] = [0.5, 1.6];
/** In °C: where a loss in proportion to the warming is a fair rule. */
export const TEMPERATURES = [-40, 80] as const;
/** In millimetres. */
const LARGEST = 10_000;

const examples = { base: "100x45x20", top: "28x10x5" } as const;
type Part = keyof typeof examples;

const decimalIn = (text: string): number => readNumber(text.replace(",", "."));
const written = (sizes: readonly number[]): string => sizes.map((size) => Number(size.toPrecision(12))).join("x");

function refuse(message: string): never {
  throw new InputError(message);
}

/** In millimetres. */
function sizesOf(part: Part, text = ""): number[] {
  const form = `Give its outer diameter, its hole and its thickness in millimetres, such as ${examples[part]}.`;
  if (text.trim() === "") refuse(`the size of the ${part} is missing. ${form}`);
  const sizes = text.split(/[x×*]/i).map((size) => decimalIn(size.replace(/mm\s*$/i, "")));
  const said = `the ${part} is ${JSON.stringify(text)}`;
  if (!sizes.every(Number.isFinite) || sizes.length < 2 || sizes.length > 3) refuse(`${said}. ${form}`);
  if (sizes.length === 2) refuse(`${said}. ${form} With no hole, that is ${written([sizes[0], 0, sizes[1]])}.`);
  const [width, hole, thickness] = sizes;
  if (width <= 0 || hole < 0 || thickness <= 0) {
    refuse(`${said}, which is no magnet: only the hole may be 0, and no size may be negative. ${form}`);
  }
  if (hole > width) {
    refuse(
      `${said}, whose hole is wider than the magnet. The outer size comes first: ${written([hole, width, thickness])}.`,
    );
  }
  if (hole === width) {
    const square =
      part === "base" ? " For a square base, give its side, its hole and its thickness, and --square." : "";
    refuse(`${said}, whose hole leaves no magnet. ${form}${square}`);
  }
  if (width < 1)
    refuse(`${said}, which looks like metres. Give millimetres: ${written(sizes.map((size) => 1000 * size))}.`);
  if (Math.max(...sizes) > LARGEST) refuse(`${said}, which is larger than any magnet. ${form}`);
  return sizes;
}

function materialOf(part: Part, text = ""): Material {
  const name = text.trim().toLowerCase() || "ferrite";
  if (Object.hasOwn(materials, name)) return materials[name];
  const remanence = decimalIn(name.replace(/t$/, ""));
  if (Number.isNaN(remanence)) {
    refuse(
      `${unknownName("material", text, Object.keys(materials))} Or give the ${part}'s remanence in tesla, such as 0.41.`,
    );
  }
  if (!(remanence > 0 && remanence <= STRONGEST)) {
    refuse(
      `the ${part}'s remanence is ${text}, but a magnet's lies between 0 and ${STRONGEST} T. Give tesla: 0.38 T is 380 mT, 3.8 kG or 3800 gauss.`,
    );
  }
  return { ...materials[remanence > STRONGEST_FERRITE ? "neodymium" : "ferrite"], remanence };
}

function magnetOf(part: Part, size?: string, material?: string): Magnet {
  const [width, hole, thickness] = sizesOf(part, size).map((millimetres) => millimetres / 1000);
  return { width, hole, thickness, ...materialOf(part, material) };
}

function numberOf(what: string, text = "", [least, most]: readonly number[], fix: string): number | undefined {
  if (text.trim() === "") return undefined;
  const value = decimalIn(text);
  return value >= least && value <= most ? value : refuse(`${what} cannot be ${JSON.stringify(text)}. ${fix}`);
}

export const volumeOf = ({ width, hole, thickness }: Magnet): number =>
  (Math.PI / 4) * (width ** 2 - hole ** 2) * thickness;

/** The permeability of the vacuum. */
const MU0 = 4e-7 * Math.PI;
export const momentOf = (magnet: Magnet): number => (magnet.remanence * volumeOf(magnet)) / MU0;

/** A measured value that is further than this factor from the magnet's own is in other units. */
const PLAUSIBLE = 300;

/** Throws InputError, with the fix, if the text describes no toy. */
export function readToy(text: ToyText): Toy {
  const [base, top] = [magnetOf("base", text.base, text.baseMaterial), magnetOf("top", text.top, text.topMaterial)];
  const [coldest, warmest] = TEMPERATURES;
  const temperature = numberOf(
    "the temperature",
    text.temperature,
    TEMPERATURES,
    `Give °C, from ${coldest} to ${warmest}.`,
  );
  const measured = (what: string, given: string | undefined, own: number, unit: string): number | undefined =>
    numberOf(
      `the top's ${what}`,
      given,
      [own / PLAUSIBLE, own * PLAUSIBLE],
      `Give it in ${unit}: that of its magnet alone is about ${Number(own.toPrecision(2))}.`,
    );
  const inertia = (top.density * volumeOf(top) * (top.width ** 2 + top.hole ** 2)) / 8;
  const axialInertia = measured("axial inertia", text.axialInertia, inertia, "kg·m²");
  const transverseInertia = measured("transverse inertia", text.transverseInertia, inertia / 2, "kg·m²");
  if (transverseInertia !== undefined && !(axialInertia! <= 2 * transverseInertia)) {
    refuse(
      axialInertia === undefined
        ? "a measured transverse inertia needs the axial one too. Give both."
        : "no body has an axial inertia of more than twice its transverse one. Measure them again, or leave the transverse one out.",
    );
  }
  const moment = measured("moment", text.moment, momentOf(top), "A·m²");
  return { base, top, square: !!text.square, temperature: temperature ?? 20, moment, axialInertia, transverseInertia };
}
