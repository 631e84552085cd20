// The table of built-in functions. To add one, write its record in a file of ./functions, and list a new file here.
import * as bessel from "./functions/bessel.js";
import * as elliptic from "./functions/elliptic.js";
import * as errorFunction from "./functions/erf.js";
import * as exponential from "./functions/exponential.js";
import * as gamma from "./functions/gamma.js";
import * as hyperbolic from "./functions/hyperbolic.js";
import * as indexed from "./functions/indexed.js";
import * as piecewise from "./functions/piecewise.js";
import * as powers from "./functions/powers.js";
import type { FunctionRecord, Primitive } from "./functions/record.js";
import * as splines from "./functions/spline.js";
import * as trigonometric from "./functions/trigonometric.js";

const table = {
  ...trigonometric,
  ...hyperbolic,
  ...exponential,
  ...powers,
  ...piecewise,
  ...errorFunction,
  ...bessel,
  ...elliptic,
  ...gamma,
  ...splines,
  ...indexed,
};
type Table = typeof table;

export const records: Readonly<Record<string, FunctionRecord>> = table;

/** The functions that the graph keeps as calls. */
export type FunctionName = { [Name in keyof Table]: Table[Name] extends Primitive ? Name : never }[keyof Table];

export const primitives: Readonly<Record<FunctionName, Primitive>> = table;

/** The value of each primitive. */
export const functions = Object.fromEntries(
  Object.entries(records).flatMap(([name, record]) => ("value" in record ? [[name, record.value]] : [])),
) as Readonly<Record<FunctionName, Primitive["value"]>>;

export function apply(name: FunctionName, args: readonly number[]): number {
  return primitives[name].value(...args);
}
