import type { Command } from "commander";
import { byName } from "../run/result.js";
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

function denseJacobian({ variables, equations }: System, start: Start): Float64Array[] {
  const { rows, columns, values } = equations.jacobian;
  const entries = evaluate(values, start, rows.length);
  if (!entries.every(Number.isFinite)) warn("the Jacobian is not finite at the start. Such entries are null.");
  const matrix = variables.map(() => new Float64Array(variables.length));
  entries.forEach((entry, i) => (matrix[rows[i]][columns[i]] = entry));
  return matrix;
}

async function printNumbers(model: string, flags: Flags): Promise<void> {
  const system = await loadSystem(model);
  const start = startOf(system, { from: flags.from, ...valuesFrom(system, flags) });
  checkStart(system, start);
  adviceAt(system, start).forEach(warn);
  await printJson({
    state: byName(system.variables, start.state),
    energy: evaluate(system.equations.energy, start, 2)[0],
    field: evaluate(system.equations.field, start, start.state.length).subarray(0, -1),
    jacobian: denseJacobian(system, start),
  });
}

async function printEquations(model: string, flags: Flags): Promise<void> {
  const problem = await loadProblem(model);
  const system = (await import("../../codegen/emit/memory.js")).systemInMemory(problem);
  const { describeEquations, section } = await import("./equations.js");
  const start = startOf(system, { from: flags.from, ...valuesFrom(system, flags) });
  const paragraphs = [
    ...describeEquations(problem),
    ...section("Parameters", Object.entries(byName(Object.keys(system.parameters), start.parameters))),
    ...section("Start", [
      ...Object.entries(byName(system.variables, start.state)),
      ["energy", evaluate(system.equations.energy, start, 2)[0]],
    ]),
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
