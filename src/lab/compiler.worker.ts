// All the work that needs the compiler, which is too large to load with the page.
import { tune } from "../levitron/tune/tune.js";
import type { Fields } from "./address.js";
import { fieldsInFile } from "./model/file.js";
import { Orbits } from "./model/orbits.js";
import { answer } from "./remote.js";
import { flightCalls } from "./top/flight.js";
import { slowedTops } from "./top/slowed.js";

let orbits: Orbits;

const calls = {
  compile: (fields: Fields) => (orbits = new Orbits(fields)).plan,
  follow: (orbit: number) => orbits.next(orbit),
  exponent: (orbit: number) => orbits.exponent(orbit),
  fieldsInFile,
  tune,
  ...flightCalls(slowedTops),
};

export type CompilerCalls = typeof calls;
answer(calls);
