// A magnetic top without Euler angles: n is its axis and L its angular momentum, so the upright state is an ordinary one.
import { InputError } from "../src/errors.js";
import type { Formula, Model } from "../src/model.js";
import { unknownName } from "../src/suggest.js";
import { isCall } from "./algebra/graph.js";
import { walk } from "./algebra/walk.js";
import { isName } from "./language/names.js";
import { checkShape } from "./language/schema.js";
import { Scope } from "./language/scope.js";

const usualBody = { mass: 1, gravity: 1, moment: "M", axialInertia: "c", transverseInertia: "a" } as const;
type Body = Record<keyof typeof usualBody | "drag", Formula>;
const bodyKeys = [...Object.keys(usualBody), "drag"];

export interface Top {
  /** By default, the file's name. */
  readonly name?: string;
  /** Ψ(x, y, z). The top's potential energy is mass·gravity·z − moment·n·∇Ψ. */
  readonly potential?: string;
  /** In place of `potential`, for an axisymmetric base: Ψ on the axis, as a formula in z. */
  readonly axisPotential?: string;
  /** With `axisPotential`: the highest power of x² + y² that is kept (1). */
  readonly expansion?: number;
  /** In place of a potential: the three components of B, which is −∇Ψ. The energy then has moment·n·B. */
  readonly field?: readonly [x: Formula, y: Formula, z: Formula];
  /** As in any model, for the formulas of the base and the body. */
  readonly definitions?: Model["definitions"];
  readonly tables?: Model["tables"];
  /** At least `height`, `floor` and the field's strength. */
  readonly parameters: Readonly<Record<string, number>>;
  /**
   * Formulas of parameters. By default mass and gravity are 1, and the others are M, c and a. With `drag`, the torque
   * −drag·ω·√|ω| slows the spin ω.
   */
  readonly body?: Readonly<Partial<Body>>;
}

const keys = [
  "name",
  "potential",
  "axisPotential",
  "expansion",
  "field",
  "definitions",
  "tables",
  "parameters",
  "body",
];
const variables = ["x", "y", "z", "nx", "ny", "nz", "px", "py", "pz", "Lx", "Ly", "Lz"];
const brackets = {
  "x, px": 1,
  "y, py": 1,
  "z, pz": 1,
  "Lx, Ly": "Lz",
  "Ly, Lz": "Lx",
  "Lz, Lx": "Ly",
  "Lx, ny": "nz",
  "Ly, nz": "nx",
  "Lz, nx": "ny",
  "Ly, nx": "-nz",
  "Lz, ny": "-nx",
  "Lx, nz": "-ny",
};
const usualValues = { a: 0.089, c: 0.139, tilt: 0.02, spin: 7, precession: 1.2 };
const PREFIX = "spinningTop: ";
const HIGHEST_EXPANSION = 12;
const ANY_TABLE = { x: [-1e100, 1e100], y: [0, 0] };

function refuse(message: string): never {
  throw new InputError(PREFIX + message);
}

function checkKeys(what: string, value: unknown, known: readonly string[]): void {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    refuse(`${what} must be an object with keys among ${known.join(", ")}.`);
  }
  for (const key of Object.keys(value)) if (!known.includes(key)) refuse(unknownName(`key of ${what}`, key, known));
}

function checkTop(top: Top): void {
  checkKeys("the top", top, keys);
  const { potential, axisPotential, expansion = 1, field, definitions, tables, parameters, body = {} } = top;
  checkKeys("body", body, bodyKeys);
  if ([potential, axisPotential, field].filter((base) => base !== undefined).length !== 1) {
    refuse(
      "give either potential, a formula in x, y and z, or axisPotential, a formula in z, or field, three formulas.",
    );
  }
  if (field !== undefined && !(Array.isArray(field) && field.length === 3)) {
    refuse('field must be a list of three formulas, for Bx, By and Bz, such as ["-S*x/2", "-S*y/2", "B0 + S*z"].');
  }
  if (axisPotential === undefined && top.expansion !== undefined) {
    refuse("expansion belongs to axisPotential. A potential or a field is used as it is written: remove expansion.");
  }
  if (!Number.isInteger(expansion) || expansion < 1 || expansion > HIGHEST_EXPANSION) {
    refuse(`expansion is the highest power of x^2 + y^2: give a whole number from 1 to ${HIGHEST_EXPANSION}.`);
  }
  checkShape({ hamiltonian: "0", parameters, definitions, tables }, PREFIX);
  const required = {
    height: "the z at which the top starts",
    floor: "the z below which it has fallen",
    ...(body.moment === undefined && { M: "the strength of the magnets (or give body.moment)" }),
  };
  for (const [name, meaning] of Object.entries(required)) {
    if (parameters?.[name] === undefined) refuse(`parameters.${name} is missing. It is ${meaning}.`);
  }
}

/** Reads the user's formulas on their own, so that a mistake is shown in the text in which it was made. */
function checkFormulas(top: Top, parameters: Top["parameters"], roles: ReadonlyMap<string, string>): void {
  // A table's file is read later, with the model's.
  const tables = Object.fromEntries(
    Object.entries(top.tables ?? {}).map(([name, table]) => [name, typeof table === "string" ? ANY_TABLE : table]),
  );
  const scope = new Scope({ variables, parameters, definitions: top.definitions, tables, hamiltonian: "0" }, PREFIX);
  const namesIn = (where: string, formula: unknown, allowed: readonly string[]): string[] => {
    if (typeof formula !== "string" && !Number.isFinite(formula)) refuse(`${where} must be a formula in quotes.`);
    const names = walk([scope.formula(scope.source(where, formula as Formula))]).filter((expr) => expr.kind === "name");
    const stray = names.find(({ varies, label }) => varies && !allowed.includes(label));
    if (stray) refuse(`${where} depends on ${stray.label}. It may use only ${[...allowed, "parameters"].join(", ")}.`);
    return names.map(({ label }) => label);
  };
  for (const [key, formula = 1] of Object.entries(top.body ?? {})) namesIn(`body.${key}`, formula, []);
  const anywhere = ["x", "y", "z", "t"];
  const used =
    top.field?.flatMap((formula, i) => namesIn(`field[${i}]`, formula, anywhere)) ??
    (top.potential === undefined
      ? namesIn("axisPotential", top.axisPotential, ["z", "t"])
      : namesIn("potential", top.potential, anywhere));
  if (top.axisPotential !== undefined) {
    const parts = walk([scope.formula(scope.source("axisPotential", top.axisPotential))]);
    if (walk(parts.flatMap((part) => (isCall(part, "spline") ? part.args : []))).includes(scope.variables[2])) {
      refuse(
        "axisPotential cannot have a table of z: the forces need its fourth derivative, and a table has three. Tabulate the field B on " +
          'the axis, and give field: ["-x*diff(B(z), z)/2", "-y*diff(B(z), z)/2", "B(z) - (x^2 + y^2)*diff(B(z), z, 2)/4"].',
      );
    }
  }
  for (const name of used.filter((name) => roles.has(name))) {
    refuse(
      `the ${top.field ? "field" : "potential"} uses "${name}", which is already ${roles.get(name)}. Give the base's parameter another name.`,
    );
  }
}

/** The solution of Laplace's equation with given values on the axis: Σ (−r²/4)ᵏ·Ψ₀⁽²ᵏ⁾(z)/k!². */
function offAxis(expansion: number): string {
  let [sum, divisor] = ["axisPotential", 1];
  for (let k = 1; k <= expansion; k++) {
    divisor *= 4 * k * k;
    sum += ` ${k % 2 ? "-" : "+"} (x^2 + y^2)^${k}*diff(axisPotential, z, ${2 * k})/${divisor}`;
  }
  return sum;
}

/** The definitions that describe the base, and the top's energy in its field for the given moment. */
function baseOf(top: Top): [definitions: Record<string, Formula>, energy: (moment: Formula) => string] {
  const { potential, axisPotential, expansion = 1, field } = top;
  if (field) {
    const [field_x, field_y, field_z] = field;
    return [{ field_x, field_y, field_z }, (moment) => `+ ${moment}*(nx*field_x + ny*field_y + nz*field_z)`];
  }
  return [
    potential === undefined ? { axisPotential: axisPotential!, Psi: offAxis(expansion) } : { Psi: potential },
    (moment) => `- ${moment}*(nx*diff(Psi, x) + ny*diff(Psi, y) + nz*diff(Psi, z))`,
  ];
}

/** The model of a spinning magnetic top over a base with any field. */
export function spinningTop(top: Top): Model {
  checkTop(top);
  const { name } = top;
  const [definitions, magneticEnergy] = baseOf(top);
  const roles = new Map(["tilt", "spin", "precession"].map((name) => [name, `the top's starting ${name}`]));
  const symbolOf = (key: keyof Body): Formula => {
    const formula = top.body?.[key] ?? usualBody[key as keyof typeof usualBody];
    if (top.body?.[key] === undefined) roles.set(String(formula), `the top's ${key} (unless body.${key} is given)`);
    if (typeof formula !== "string" || isName(formula)) return formula;
    definitions[`body_${key}`] = formula;
    return `body_${key}`;
  };
  const [m, g, moment, c, a] = (Object.keys(usualBody) as (keyof Body)[]).map(symbolOf);
  const hasDrag = top.body?.drag !== undefined;
  if (hasDrag) {
    definitions.body_spin = `(Lx*nx + Ly*ny + Lz*nz)/${c}`;
    definitions.body_torque = `-${symbolOf("drag")}*body_spin*sqrt(abs(body_spin))`;
  }

  const observables = { inclination: "atan2(hypot(nx, ny), nz)", radius: "hypot(x, y)" };
  const events = { fell: { when: "z < floor", stop: true } };
  const own = [...variables, ...Object.keys({ ...definitions, ...observables, ...events })];
  for (const section of ["parameters", "definitions", "tables"] as const) {
    const taken = Object.keys(top[section] ?? {})
      .map((heading) => heading.split("(")[0].trim())
      .find((name) => own.includes(name) || (section !== "parameters" && roles.has(name)));
    if (taken) refuse(`${section}: the top has its own "${taken}". Choose another name.`);
  }
  const missing = Object.entries(usualValues).filter(([name]) => roles.has(name) && !(name in top.parameters));
  const parameters = { ...top.parameters, ...Object.fromEntries(missing) };
  checkFormulas(top, parameters, roles);

  const times = (...factors: Formula[]): string => factors.filter((factor) => factor !== 1).join("*");
  return {
    ...(name !== undefined && { name }),
    variables: [...variables],
    brackets: { ...brackets },
    parameters,
    definitions: { ...top.definitions, ...definitions },
    ...(top.tables && { tables: top.tables }),
    hamiltonian: [
      `(px^2 + py^2 + pz^2)/${m === 1 ? 2 : `(2*${m})`}`,
      `+ (Lx^2 + Ly^2 + Lz^2)/(2*${a}) + (Lx*nx + Ly*ny + Lz*nz)^2*(1/${c} - 1/${a})/2`,
      `${magneticEnergy(moment)} + ${times(m, g, "z")}`,
    ].join(" "),
    ...(hasDrag && { rates: { Lx: "body_torque*nx", Ly: "body_torque*ny", Lz: "body_torque*nz" } }),
    initial: {
      z: "height",
      nx: "sin(tilt)",
      nz: "cos(tilt)",
      Lx: `(${c}*spin - ${a}*precession*cos(tilt))*sin(tilt)`,
      Lz: `${a}*precession*sin(tilt)^2 + ${c}*spin*cos(tilt)`,
    },
    observables,
    events,
  };
}
