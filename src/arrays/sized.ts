// A model with arrays or sums has kernels for every size. Once its parameters are known it becomes an ordinary system,
// in which each entry is a variable, and which methods and analyses take as it is.
import { isObject } from "../check.js";
import { InputError } from "../errors.js";
import { unknownName } from "../suggest.js";
import { type Check, type Equations, MOST_TERMS, type Sizing, type SparseMatrix, type System } from "../system.js";
import { brief } from "../text/numbers.js";
import { type Block, declarationOf, Layout } from "./layout.js";

/** Among all variables, and among all parameters. A run keeps some dozens of numbers for each. */
export const MOST_ENTRIES = 10_000_000;
/** The Jacobian of a model with arrays is dense. */
export const MOST_DENSE = 2000;

const grouped = (count: number): string => count.toLocaleString("en-US");

/** The given values in the order in which they apply: whole arrays, and then single entries. */
export function inTurn(given: object = {}): [name: string, value: unknown][] {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  return entries.sort(([a], [b]) => Number(a.includes("[")) - Number(b.includes("[")));
}

/** Ends the advice on a list of the wrong length. */
function resizing({ sizes }: Sizing): string {
  return sizes.length === 0 ? "" : `, or set ${sizes.join(" or ")} to suit`;
}

function parameterValues(
  system: System,
  layout: Layout,
  given: object,
  skips = (_name: string) => false,
): Float64Array {
  const values = new Float64Array(layout.length);
  const names = Object.keys(system.parameters);
  for (const [name, value] of inTurn({ ...system.parameters, ...Object.fromEntries(inTurn(given)) })) {
    if (skips(name.split("[")[0])) continue;
    const block = layout.find(name);
    if (block) layout.write(values, block, value, resizing(system.equations.sizing!));
    else if (system.variables.includes(name.split("[")[0]))
      throw new InputError(`"${name}" is not a parameter. Set it in initial.`);
    else throw new InputError(unknownName("parameter", name, names));
  }
  return values;
}

function explain({ where, text, array, dimension, counts }: Check, value: number, layouts: readonly Layout[]): string {
  if (counts) {
    return `${where}: the sum over ${text} has ${brief(value, 2)} terms, above the limit of ${brief(MOST_TERMS)}. Use a smaller size.`;
  }
  const what = array === undefined ? `the limit ${text} of a sum is` : `${text} has the index`;
  if (!Number.isInteger(value))
    return `${where}: ${what} ${value}, which is not a whole number. Change the parameters, or use floor(…).`;
  const block = layouts.flatMap(({ blocks }) => blocks).find(({ name }) => name === array);
  if (!block || Math.abs(value) > 1e9) return `${where}: ${what} ${value}, past the limit of 1e9. Use a smaller size.`;
  const fix = `Keep the index within the array, or say what lies beyond it under boundaries: { "${array}": 0 } or { "${array}": "periodic" }.`;
  return `${where}: ${text} reaches the ${block.indices.length > 1 ? ["first ", "second "][dimension!] : ""}index ${value}, past the end of ${declarationOf(block)}. ${fix}`;
}

/** The scalar parameters, and the ends of each index of each array, which may be anything. */
function endsOf(system: System, given: object): [scalars: Map<string, number>, ends: Map<string, number[][]>] {
  const { dimensions, ends } = system.equations.sizing!;
  const isArray = (name: string): boolean => Object.hasOwn(dimensions, name);
  const scalars = Object.keys(system.parameters).filter((name) => !isArray(name));
  const values = parameterValues(system, new Layout(scalars.map((name) => ({ name, indices: [] }))), given, isArray);
  const out = new Float64Array(4 * Object.keys(dimensions).length);
  ends(values)(values, out);
  let next = 0;
  const pair = (): number[] => [out[next++], out[next++]].map((end) => Number(end.toPrecision(15)));
  return [
    new Map(scalars.map((name, i) => [name, values[i]])),
    new Map(Object.entries(dimensions).map(([name, length]) => [name, Array.from({ length }, pair)])),
  ];
}

/** The length that each index of an array would have with some parameters. */
export function shapeFor(system: System, given: object, name: string): number[] {
  const [, ends] = endsOf(system, given);
  return ends.get(name)!.map(([from, to]) => Math.max(0, to - from + 1));
}

function layoutsOf(system: System, given: object): [variables: Layout, parameters: Layout] {
  const [scalars, ends] = endsOf(system, given);
  const setting = [...scalars]
    .flatMap(([name, value]) => (isSize(system, name) ? `${name} = ${value}` : []))
    .join(", ");
  const refuse = (problem: string): never => {
    throw new InputError(`${system.name}: ${setting && `with ${setting}, `}${problem}`);
  };
  const shapes = new Map(
    [...ends].map(([name, pairs]) => {
      const indices = pairs.map(([from, to]) => {
        if (!Number.isInteger(from) || !Number.isInteger(to))
          refuse(`${name}[${from}..${to}] has an end that is not a whole number. Give a whole size.`);
        if (to < from) refuse(`${name}[${from}..${to}] has no entries. Give a size of at least 1.`);
        return { from, length: to - from + 1 };
      });
      return [name, indices];
    }),
  );
  const arrays = Object.keys(system.parameters).filter((name) => ends.has(name));
  const [variables, parameters] = [system.variables, [...scalars.keys(), ...arrays]].map((list) => {
    const layout = new Layout(list.map((name) => ({ name, indices: shapes.get(name) ?? [] })));
    if (layout.length <= MOST_ENTRIES) return layout;
    return refuse(
      `the arrays have ${grouped(layout.length)} entries, above the limit of ${grouped(MOST_ENTRIES)}. Use a smaller size.`,
    );
  });
  return [variables, parameters];
}

/** Writes options into the parameters or the state of a sized system, and returns where. Its sizes cannot change. */
export function overwriteEntries(
  values: Float64Array,
  system: System,
  option: "parameters" | "initial",
  given?: object,
): Block[] {
  const { variables, parameters, values: sizedFor } = system.arrays!;
  const sizing = system.equations.sizing!;
  const [layout, other, kind] =
    option === "initial" ? [variables, parameters, "variable"] : [parameters, variables, "parameter"];
  return inTurn(given).map(([name, value]) => {
    const block = layout.find(name);
    if (!block && other.find(name)) {
      throw new InputError(`"${name}" is not a ${kind}. Set it in ${option === "initial" ? "parameters" : "initial"}.`);
    }
    if (!block)
      throw new InputError(
        unknownName(
          kind,
          name,
          layout.blocks.map((known) => known.name),
        ),
      );
    layout.write(values, block, value, resizing(sizing));
    const changed = (x: number, i: number): boolean => x !== sizedFor[block.offset + i];
    if (isSize(system, name) && values.subarray(block.offset, block.offset + block.length).some(changed))
      checkVaries(system, name);
    return block;
  });
}

function isSize({ equations }: System, name: string): boolean {
  return equations.sizing?.sizes.includes(name.split("[")[0]) ?? false;
}

/** Refuses to vary a parameter on which a size or an index depends. */
export function checkVaries(system: System, name: string): void {
  if (isSize(system, name))
    throw new InputError(
      `${name} gives a size or an index, so it cannot vary. Make a separate run for each of its values.`,
    );
}

/** Refuses work that needs the Jacobian of a sized system that is too large for it. */
export function checkDense({ name, variables, arrays }: System, purpose: string): void {
  if (!arrays || variables.length <= MOST_DENSE) return;
  throw new InputError(
    `${name} is too large for ${purpose}, which needs a dense matrix: it has ${grouped(variables.length)} variables, and the limit is ${grouped(MOST_DENSE)}. Use a smaller size.`,
  );
}

/** The system at the sizes that some parameters give. Any other system, and one that is sized already, is as it is. */
export function sized(system: System, given: unknown = {}): System {
  const sizing = system?.equations?.sizing;
  if (!sizing || system.arrays) return system;
  const chosen = isObject(given) ? given : {};
  const [variables, parameters] = layoutsOf(system, chosen);
  const values = parameterValues(system, parameters, chosen);
  const fault = new Float64Array(2);
  sizing.firstFault(values)(fault, fault);
  if (fault[0] > 0)
    throw new InputError(`${system.name}: ${explain(sizing.checks[fault[0] - 1], fault[1], [variables, parameters])}`);

  const count = variables.length;
  let places: Omit<SparseMatrix, "values"> | undefined;
  const dense = (key: "jacobian" | "brackets"): PropertyDescriptor => ({
    get(): SparseMatrix {
      checkDense(result, "its Jacobian");
      const all = (place: (i: number) => number): number[] => Array.from({ length: count * count }, (_, i) => place(i));
      places ??= { rows: all((i) => Math.floor(i / count)), columns: all((i) => i % count) };
      return { ...places, values: system.equations[key].values };
    },
  });
  const size = { value: count + system.equations.size };
  let defaults: Record<string, number> | undefined;
  const result: System = {
    ...system,
    variables: variables.names,
    get parameters() {
      return (defaults ??= Object.fromEntries(parameters.names.map((name, i) => [name, values[i]])));
    },
    equations: Object.create(system.equations, {
      size,
      jacobian: dense("jacobian"),
      brackets: dense("brackets"),
    }) as Equations,
    arrays: { variables, parameters, values },
  };
  return result;
}
