import type { Command } from "commander";
import { checkDense, sized } from "../arrays/sized.js";
import { printValue } from "../arrays/words.js";
import { byName, stateOf } from "../run/result.js";
import { adviceAt, checkStart, type Start, startOf } from "../run/start.js";
import type { Factory, System } from "../system.js";
import { addRunFlags, type RunFlags, valuesFrom } from "./flags.js";
import { examples } from "./help.js";
import { aboutModel, loadProblem, loadSystem } from "./load.js";
import { printJson, warn } from "./print.js";

interface Flags extends RunFlags {
  readonly json?: boolean;
}

function evaluate(kernel: Factory, { parameters, state }: Start, length: number): Float64Array {
  const values = new Float64Array(length);
  kernel(parameters)(state, values);
  return values;
}

/** The start in the variables that users see. */
function shown({ equations: { legendre } }: System, start: Start): Start {
  const state = start.state.slice();
  legendre?.toVelocities(start.parameters)(start.state, state);
  return { ...start, state };
}

/** Nothing for a model that has none. */
function energyAt({ equations }: System, start: Start): { energy?: number } {
  return equations.hasEnergy ? { energy: evaluate(equations.energy, start, 3)[0] } : {};
}

function denseJacobian({ variables, equations }: System, start: Start): Float64Array[] {
  const { rows, columns, values } = equations.jacobian;
  const entries = evaluate(values, start, rows.length);
  if (!entries.every(Number.isFinite)) warn("the Jacobian is not finite at the start. Such entries are null.");
  const matrix = variables.map(() => new Float64Array(variables.length));
  entries.forEach((entry, i) => (matrix[rows[i]][columns[i]] = entry));
  return matrix;
}

async function started(general: System, flags: Flags): Promise<[System, Start]> {
  const values = await valuesFrom(general, flags);
  const system = sized(general, values.parameters);
  return [system, startOf(system, { from: flags.from, ...values })];
}

const listed = (values: object): [string, string][] =>
  Object.entries(values).map(([name, value]) => [name, printValue(value, String)]);

async function printNumbers(model: string, flags: Flags): Promise<void> {
  const [system, start] = await started(await loadSystem(model), flags);
  checkDense(system, "--json with its Jacobian");
  checkStart(system, start);
  adviceAt(system, start).forEach(warn);
  const seen = system.equations.legendre ? (await import("../analysis/tangent.js")).inVelocities(system) : system;
  const point = shown(system, start);
  await printJson({
    state: stateOf(system, point.state),
    ...energyAt(system, start),
    field: evaluate(seen.equations.field, point, point.state.length).subarray(0, system.variables.length),
    jacobian: denseJacobian(seen, point),
  });
}

async function printEquations(model: string, flags: Flags): Promise<void> {
  const problem = await loadProblem(model);
  const general = (await import("../../codegen/emit/memory.js")).systemInMemory(problem);
  const { describeEquations, section } = await import("./equations.js");
  const [system, start] = await started(general, flags);
  const parameters = system.arrays?.parameters.read(start.parameters);
  const paragraphs = [
    ...describeEquations(problem),
    ...section("Parameters", listed(parameters ?? byName(Object.keys(system.parameters), start.parameters))),
    ...section("Start", listed({ ...stateOf(system, shown(system, start).state), ...energyAt(system, start) })),
  ];
  // The equations come first, as they help to see what is wrong with a start.
  console.log(paragraphs.join("\n\n"));
  checkStart(system, start);
  adviceAt(system, start).forEach(warn);
}

export function registerInspect(program: Command): void {
  const command = program
    .command("inspect")
    .description("show a model's equations of motion, and how H splits")
    .argument("<model>", aboutModel());
  addRunFlags(command, ["from"])
    .option("--json", "print the state, energy, field and Jacobian at the start")
    .addHelpText("after", examples("precess inspect double-pendulum", "precess inspect levitron --set tilt=0.1 --json"))
    .action((model: string, flags: Flags) => (flags.json ? printNumbers : printEquations)(model, flags));
}
