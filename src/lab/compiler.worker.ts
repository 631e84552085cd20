// All the work that needs the compiler, which is too large to load with the page.
import { tune } from "../levitron/tune/tune.js";
import type { Study } from "./hamiltonian/study.js";
import { Tracer } from "./hamiltonian/tracer.js";
import { answer } from "./remote.js";

let tracer: Tracer;

const calls = {
  /** Returns the names of the variables. */
  start: (study: Study) => (tracer = new Tracer(study)).system.variables,
  next: (orbit: number) => tracer.next(orbit),
  tune,
};

export type CompilerCalls = typeof calls;
answer(calls);
