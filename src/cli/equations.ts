// What `inspect` says about a model.
import type { Expr } from "../../codegen/algebra/graph.js";
import { siteOf, unwrapped } from "../../codegen/algebra/indexed.js";
import { describe } from "../../codegen/algebra/notation.js";
import { loopedFlowsOf, withinSums } from "../../codegen/arrays/flows.js";
import { fieldOf, termsOf } from "../../codegen/derive/field.js";
import { type Flow, splitIntoFlows } from "../../codegen/derive/flows.js";
import { printFormulas } from "../../codegen/emit/formula.js";
import { equationsOf } from "../../codegen/emit/kernels.js";
import { hasLoops } from "../../codegen/language/arrays.js";
import type { Problem } from "../../codegen/language/problem.js";
import type { Equations } from "../system.js";
import { type Equation, loopedEquations } from "./sums.js";

/** A heading, then indented equations with their signs aligned. Nothing if there are none. */
export function section(heading: string, equations: readonly (readonly [string, string | number])[]): string[] {
  const width = equations.reduce((widest, [left]) => Math.max(widest, left.length), 0);
  const lines = equations.map(([left, right]) => `  ${left.padEnd(width)} = ${right}`.replace(/ \+( *) =/, " $1 +="));
  return lines.length === 0 ? [] : [[heading, ...lines].join("\n")];
}

/** Opens the short sums that the chain rule leaves inside a rate: -(x + 2*y) becomes -x - 2*y. */
function flattened(problem: Problem, rate: Expr, levels = 3): Expr {
  const { graph } = problem;
  const terms = graph.termsOf(rate).flatMap(([weight, term]) => {
    const inner = term.args.length <= 6 ? graph.termsOf(term) : [[1, term] as const];
    return inner.map(([scale, part]) => [weight * scale, part] as const);
  });
  return levels === 0 ? rate : flattened(problem, graph.sum(terms), levels - 1);
}

function motion({ shifts, rotations }: Pick<Flow, "shifts" | "rotations">): string {
  const shifted = [...shifts.keys()].sort((a, b) => a.index - b.index).map(({ label }) => label);
  const turned = rotations.map(({ vector }) => `(${vector.map(({ label }) => label).join(", ")})`);
  return Object.entries({ shifts: shifted, turns: turned })
    .filter(([, names]) => names.length > 0)
    .map(([verb, names]) => `${verb} ${names.join(", ")}`)
    .join("; ");
}

function aboutVerlet(problem: Problem): string {
  if (problem.forced) return "verlet does not apply: it cannot take forces or rates.";
  const halves = equationsOf(problem).halves() as Equations["halves"];
  if (problem.forced) return "verlet does not apply: it cannot take forces or rates.";
  if (!halves && problem.lagrangian) return "verlet needs a Lagrangian that is quadratic in the velocities.";
  if (!halves) return "verlet needs coordinates and momenta, which this model does not have.";
  return halves.velocity.substitutions > 0 && halves.force.substitutions > 0
    ? "verlet is explicit: it needs no solver."
    : "verlet is implicit: it solves its stages by iteration.";
}

function aboutSplit({ forced, lagrangian, legendre }: Problem, flows: readonly unknown[]): string {
  if (flows.length > 0) return "split applies, and is explicit.";
  if (forced) return "split does not apply: it cannot take forces or rates.";
  if (lagrangian && !legendre) return "split does not apply: L is not quadratic in the velocities.";
  return "split does not apply: H does not split into parts with exact flows.";
}

/** The conditions as they were written. */
function aboutEvents({ model }: Problem): string[] {
  const lines = Object.entries(model.events ?? {}).map(([name, { when, if: condition, stop }]) => {
    const ending = !stop ? "" : Number(stop) === 1 ? ", stops" : `, stops after ${stop} times`;
    return `  ${name}: ${when}${condition ? `, if ${condition}` : ""}${ending}`;
  });
  return lines.length === 0 ? [] : [["Events", ...lines].join("\n")];
}

type Section = [heading: string, equations: Equation[]];

/** The functions that the motion comes from. */
function generators({ lagrangian, energy }: Problem): Section[] {
  if (!energy) return [];
  if (!lagrangian) return [["Hamiltonian", [["H", energy]]]];
  return [
    ["Lagrangian", [["L", lagrangian]]],
    ["Energy", [["E", energy]]],
  ];
}

function plainEquations(problem: Problem): Equation[] {
  const rates = fieldOf(problem, termsOf(problem));
  return problem.variables.map(({ label }, i) => [`d${label}/dt`, rates[i]]);
}

/** Paragraphs on the equations of motion, in the variables that users see, and on how H splits. */
export function describeEquations(inner: Problem): string[] {
  const problem = inner.legendre?.inVelocities() ?? inner;
  const { graph, shapes, lagrangian, events, model } = problem;
  const looped = hasLoops(problem);
  const flows = looped
    ? (loopedFlowsOf(inner)?.flows ?? []).map(({ summands, site }) => ({ ...site, terms: withinSums(graph, summands) }))
    : (splitIntoFlows(inner, termsOf(inner))?.flows ?? []);
  const sections: Section[] = [
    ...generators(problem),
    [
      "Equations of motion",
      (looped ? loopedEquations : plainEquations)(problem).map(([left, rate, note]) => [
        left,
        flattened(problem, rate),
        note,
      ]),
    ],
    ...events.map(({ name, set = [] }): Section => [
      `The event ${name} sets`,
      [...set].map(([name, value]) => [describe(graph, siteOf(graph, shapes, name)), value]),
    ]),
    [
      "H splits into parts with exact flows",
      lagrangian ? [] : flows.map((flow, i) => [`H${i + 1}`, graph.add(flow.terms), `  # ${motion(flow)}`]),
    ],
  ];
  const roots = sections.flatMap(([, equations]) => equations.map(([, expr]) => expr));
  const { formulas, where } = printFormulas(problem, looped ? roots.map((root) => unwrapped(graph, root)) : roots);
  const texts = new Map(roots.map((root, i) => [root, formulas[i]]));
  return [
    ...sections.flatMap(([heading, equations]) =>
      section(
        heading,
        equations.map(([left, expr, note = ""]) => [left, texts.get(expr) + note]),
      ),
    ),
    ...section("where", where),
    ...aboutEvents(problem),
    ...section("Forces, to be added", Object.entries((looped && lagrangian && model.forces) || {})),
    ...section("Rates, to be added", Object.entries((looped && lagrangian && model.rates) || {})),
    ...section("Past the ends of arrays", Object.entries(model.boundaries ?? {})),
    `Methods\n  ${aboutSplit(inner, flows)}\n  ${aboutVerlet(inner)}`,
  ];
}
