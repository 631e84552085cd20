import * as z from "zod";
import { isRecord } from "../../src/check.js";
import { InputError } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { unknownName } from "../../src/suggest.js";
import { readConstant } from "./constant.js";
import { count, limits } from "./limits.js";
import { clip, quote } from "./source.js";

const text = (what: string): z.ZodString => z.string(what);
const names = z.array(text("a name in quotes"), 'a list of names, such as ["x", "y"]');
const formula = z.union([z.string(), z.number()], "a formula in quotes, or a finite number");
const list = z.union([z.array(z.number()), z.array(z.array(z.number()))]);
const table = <T extends z.ZodType>(value: T, example: string): z.ZodRecord<z.ZodString, T> =>
  z.record(z.string(), value, `an object, such as { ${example} }`);

const STOP = "true, false or a whole number from 1";
const event = z.strictObject(
  {
    when: text('a condition in quotes, such as "r > 10"').describe(
      "a < b and a > b fire on turning true; a = b fires at each crossing.",
    ),
    if: text('an inequality in quotes, such as "cos(x) > 0"')
      .optional()
      .describe("An inequality that must hold at the crossing."),
    set: table(formula, '"p": "-0.8*p"')
      .optional()
      .describe("New values of variables, assigned at once from the values before the event."),
    stop: z
      .union([z.boolean(), z.int(STOP).min(1, STOP)], STOP)
      .optional()
      .describe("Whether the run ends at this event. A number n ends it at the nth time."),
  },
  'an object, such as { "when": "r > 10", "stop": true }',
);

const singularity = z.strictObject(
  {
    when: text('an inequality in quotes, such as "r < 1e-3"').describe("An inequality that holds near the bad place."),
    advice: text("a text in quotes").describe("What a run that gets there should tell its user."),
  },
  'an object, such as { "when": "r < 1e-3", "advice": "the bodies collide" }',
);

const numbers = z.array(z.number("a finite number"), "a list of numbers");
const points = z.strictObject({ x: numbers.describe("In increasing order."), y: numbers });

const schema = z
  .strictObject(
    {
      $schema: text("a text in quotes").optional().describe("Where an editor finds this schema."),
      name: text("a text in quotes")
        .optional()
        .describe("Also the generated code's folder. By default, the file's name."),
      coordinates: names.optional().describe("The coordinates, in the order of the momenta or velocities."),
      momenta: names.optional().describe("The momentum of each coordinate."),
      velocities: names.optional().describe("The velocity of each coordinate, in a model with a lagrangian."),
      variables: names.optional().describe("The variables of a non-canonical system, which needs brackets or rates."),
      brackets: table(formula, '"Lx, Ly": "Lz"')
        .optional()
        .describe('Poisson brackets, such as "Lx, Ly": "Lz". Antisymmetry is implied, and the rest are 0.'),
      parameters: table(
        z.union([z.number(), z.string(), list], "a finite number, or for an array a list of them"),
        '"m": 1',
      )
        .optional()
        .describe('Constants that a run may set, with their default values: numbers, or constants such as "1/3".'),
      boundaries: table(formula, '"q": 0')
        .optional()
        .describe('What lies past the ends of an array such as "q[1..N]": a value, or "periodic".'),
      definitions: table(formula, '"r": "hypot(x, y)"')
        .optional()
        .describe('Named formulas ("r") and functions ("V(s)"), in any order.'),
      tables: table(
        z.union(
          [points, z.string()],
          'the name of a file, or two lists of finite numbers, such as { "x": [0, 1], "y": [2, 3] }',
        ),
        '"F": "drive.csv"',
      )
        .optional()
        .describe("Functions given by their values, or by a file of two columns, and joined by a cubic spline."),
      hamiltonian: text('a formula in quotes, such as "p^2/2 + q^2/2"')
        .optional()
        .describe("The formula for H. It may use t."),
      lagrangian: text('a formula in quotes, such as "v^2/2 - q^2/2"')
        .optional()
        .describe("In place of H: the formula for L, in the coordinates and velocities. It may use t."),
      forces: table(formula, '"x": "-b*v"').optional().describe("Generalised forces, by coordinate."),
      rates: table(formula, '"x": "v", "v": "-x"')
        .optional()
        .describe("Time derivatives, by variable. They are added to those from H or L, if there is one."),
      initial: table(
        z.union(
          [z.string(), z.number(), list],
          "a formula in quotes, or a finite number, or for an array a list of numbers",
        ),
        '"x": 1',
      )
        .optional()
        .describe(
          "Starting values: numbers, or formulas of parameters and other starts. The other variables start at 0.",
        ),
      observables: table(formula, '"spin": "x*py - y*px"').optional().describe("Formulas to record along a run."),
      events: table(event, '"escaped": { "when": "r > 10" }').optional().describe("Moments to locate during a run."),
      singularities: z
        .array(singularity, 'a list, such as [{ "when": "r < 1e-3", "advice": "the bodies collide" }]')
        .optional()
        .describe("The model's own bad places. A run that reaches one, fails or drifts quotes the advice."),
    },
    'an object with "coordinates", "momenta" and "hamiltonian"',
  )
  .meta({ title: "precess model", description: "A dynamical system as plain data." }) satisfies z.ZodType<
  Omit<Model, "parameters">
>;

/** The content of model.schema.json. */
export function jsonSchema(): object {
  return { ...z.toJSONSchema(schema, { target: "draft-7" }), allowComments: true, allowTrailingCommas: true };
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return "a list";
  if (typeof value === "function" || typeof value === "bigint") return `a ${typeof value}`;
  return typeof value === "object" && value !== null ? "this object" : String(value);
}

/** Keys that other packages have, or that people guess, and what to write here. */
const modelHints: readonly (readonly [RegExp, string])[] = [
  [
    /^(damping|friction|drag|dissipation|rayleigh|drive|driving|forcing|torques?)$/i,
    'Give it under "forces", by coordinate, such as { "x": "-b*v" }.',
  ],
  [
    /^(constraints?|multipliers?)$/i,
    'Constraints are not supported. Choose coordinates that satisfy them, such as an angle for a rod, and give the lagrangian in those. A wall is an event with "set", and a stiff spring can stand in for a link.',
  ],
  [
    /^(potential|kinetic|mass|masses)(_?energy)?$/i,
    'Write it into the "hamiltonian" or the "lagrangian". Named parts go in "definitions", and numbers in "parameters".',
  ],
  [
    /^(equations?|odes?|rhs|derivatives|dynamics|field)$/i,
    'Give time derivatives under "rates", by variable, such as { "x": "v", "v": "-x" }.',
  ],
  [
    /^(impacts?|collisions?|walls?|resets?|callbacks?)$/i,
    'Give it under "events", such as { "floor": { "when": "x < 0", "set": { "p": "-p" } } }.',
  ],
];
const eventHints: typeof modelHints = [
  [/^(action|[ae]ffect!?|reset|assign|then|do|jump)$/i, 'Give new values under "set", such as { "p": "-0.8*p" }.'],
  [/^(terminal|terminate|count)$/i, 'Write "stop": true, or "stop": 3 to end at the third time.'],
  [/^direction$/i, 'The comparison gives it: "x > 0" fires as x rises, "x < 0" as it falls, and "x = 0" both ways.'],
  [/^(condition|guard)$/i, 'The crossing goes under "when", and what else must hold there under "if".'],
];

function explain(issue: z.core.$ZodIssue): string {
  const where = issue.path.map((key) => clip(String(key))).join(".");
  if (issue.code === "unrecognized_keys") {
    const { shape } = issue.path.length === 0 ? schema : issue.path[0] === "events" ? event : singularity;
    const known = Object.keys(shape).filter((key) => key !== "$schema");
    const [key] = issue.keys;
    const hints = shape === schema.shape ? modelHints : shape === event.shape ? eventHints : [];
    const hint = hints.find(([pattern]) => pattern.test(key))?.[1];
    return `${where && `${where}: `}${hint ? `unknown key ${quote(key)}. ${hint}` : unknownName("key", clip(key), known)}`;
  }
  if (where && issue.input === undefined) return `${where} is missing. Give ${issue.message}.`;
  return `${where || "a model"} must be ${issue.message}, not ${describe(issue.input)}.`;
}

/** A parameter's value, with a number in place of each constant in quotes. */
function unquoted(value: unknown, where: string): unknown {
  if (Array.isArray(value)) return value.map((entry) => unquoted(entry, where));
  if (typeof value !== "string") return value;
  try {
    return readConstant(value, where);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `${where} must be a finite number, such as 1.5, "1/3" or "2*pi", not ${quote(value)}. A formula with other names goes in "definitions".`,
    );
  }
}

function withNumbers(data: unknown, prefix: string): unknown {
  const parameters = (data as Model | undefined)?.parameters;
  if (!isRecord(parameters)) return data;
  const entries = Object.entries(parameters).map(([key, value]) => [
    key,
    unquoted(value, `${prefix}parameters.${clip(key)}`),
  ]);
  return { ...(data as Model), parameters: Object.fromEntries(entries) };
}

/** The model as plain JSON data, if it has the right shape. `prefix` begins each message. */
export function checkShape(data: unknown, prefix: string): Model {
  for (const [key, part] of Object.entries(typeof data === "object" ? (data ?? {}) : {})) {
    if (typeof part !== "object" || part === null) continue;
    // zod would drop this key without a word.
    if (Object.hasOwn(part, "__proto__"))
      throw new InputError(`${prefix}${clip(key)}: "__proto__" is reserved. Rename it.`);
    const entries = Array.isArray(part) ? part.length : Object.keys(part).length;
    if (entries > limits.names) {
      throw new InputError(`${prefix}${clip(key)} has more entries than the limit of ${count(limits.names)}.`);
    }
  }
  for (const [name, entry] of Object.entries((data as Model | undefined)?.events ?? {})) {
    if (Object.hasOwn(entry?.set ?? {}, "__proto__"))
      throw new InputError(`${prefix}events.${clip(name)}.set: "__proto__" is reserved. Name a variable.`);
  }
  const result = schema.safeParse(withNumbers(data, prefix), { reportInput: true, jitless: true });
  if (!result.success) {
    // A misspelt key also leaves the right one missing, and says more.
    const { issues } = result.error;
    throw new InputError(prefix + explain(issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0]));
  }
  return Object.fromEntries(
    Object.entries(result.data).filter(([key, value]) => key !== "$schema" && value !== undefined),
  ) as unknown as Model;
}
