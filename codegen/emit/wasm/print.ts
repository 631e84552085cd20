// Prints kernels and the runtime's programs as modules for src/engine, for one run or for several lanes.
// A closure is a row of cells in memory: a function's place in the table, and then the values that it has captured.
import { type Code, number, operation, PARAMETERS, type Place, type Routine, type Statement } from "../../ir/code.js";
import { type Type, type Value, variable, type Variable, visitValue, visitValues } from "../../ir/code.js";
import { ARGUMENTS, type Body, encodeModule, I32 } from "./module.js";
import { local } from "./instructions.js";
import { type Callees, Statements } from "./statements.js";
import { isVector, plainType } from "./values.js";

/**
 * In one run's programs, a routine of more bytes is called, not written out in place. V8 then optimises it once, and
 * only if it is hot, which a first run needs. The call costs little beside so much code.
 */
const MOST_INLINED = 600;

/** No identifier has a space, so these hide no name of a model. */
const CLOSURE = variable("the closure", "record");
const GIVEN = variable("the parameters", "array");
const END = variable("the end", "array");
const captured = (slot: number, type: Type): Place => ({ kind: "field", type, record: CLOSURE, slot });

/** The numbers and the calls of JavaScript in some statements, and in the routines that they call. */
function valuesIn(roots: readonly Statement[], routines: ReadonlyMap<string, Routine>): Value[] {
  const found: Value[] = [];
  const reached = new Set<Pick<Routine, "body" | "result">>([{ body: roots }]);
  const visit = (value: Value): void => {
    if (value.kind === "call" && routines.has(value.callee)) reached.add(routines.get(value.callee)!);
    else if (value.kind === "call" || value.kind === "number") found.push(value);
  };
  for (const { body, result } of reached) {
    visitValues(body, visit);
    if (result) visitValue(result, visit);
  }
  return found;
}

class Module {
  private readonly bodies: Body[] = [];
  private readonly imports = new Map<string, number>();
  private readonly routines: ReadonlyMap<string, Routine>;
  private readonly functions = new Map<Routine, number | undefined>();

  constructor(
    private readonly lanes: number,
    routines: readonly Routine[],
    roots: readonly Statement[],
    private readonly mostInlined = Infinity,
  ) {
    this.routines = new Map(routines.map((routine) => [routine.name, routine]));
    for (const value of valuesIn(roots, this.routines))
      if (value.kind === "call") this.imports.set(value.callee, value.args.length);
  }

  /** Adds a function of these arguments that sees these captured variables, and returns its number. */
  add(
    args: readonly Variable[],
    captures: ReadonlyMap<Variable, Place>,
    write: (out: Statements) => void,
    head: Partial<Body> = {},
  ): number {
    const out = this.open(ARGUMENTS, (body) => this.add(args, captures, (inner) => inner.block(body)));
    [CLOSURE, ...args].forEach(({ name }, i) => out.scope.set(name, { locals: [i] }));
    // Reals are read where they are used, since the processor has too few registers to hold them.
    for (const [capture, place] of captures) {
      if (isVector(capture.type)) out.scope.set(capture.name, { locals: [], place });
      else out.declare(capture, place);
    }
    write(out);
    return this.close(out, { inputs: ARGUMENTS, outputs: [], ...head });
  }

  private open(inputs: readonly number[], part: Callees["part"]): Statements {
    const names = [...this.imports.keys()];
    return new Statements(this.lanes, inputs, {
      routines: this.routines,
      imported: (name) => names.indexOf(name),
      part,
      apart: (routine) => (this.mostInlined < Infinity ? this.apart(routine, part) : undefined),
    });
  }

  private close({ locals, bytes }: Statements, head: Omit<Body, "locals" | "bytes">): number {
    return this.imports.size + this.bodies.push({ ...head, locals: locals.slice(head.inputs.length), bytes }) - 1;
  }

  /** Adds a long routine as a function, once, and returns its number. */
  private apart(routine: Routine, part: Callees["part"]): number | undefined {
    if (this.functions.has(routine)) return this.functions.get(routine);
    const inputs = routine.args.map(({ type }) => plainType(type));
    const outputs = routine.result ? [plainType(routine.result.type)] : [];
    const out = this.open(inputs, part);
    const args = inputs.map((_, i) => ({ locals: [i] }));
    out.emit(...out.inline(routine, args).map(local));
    const number = out.bytes.length > this.mostInlined ? this.close(out, { inputs, outputs }) : undefined;
    return this.functions.set(routine, number).get(routine);
  }

  encode(): Uint8Array<ArrayBuffer> {
    return encodeModule(this.imports, this.bodies);
  }
}

/** The same setup with each array placed at END, which then moves past it by whole vectors. */
function placeArrays(setup: readonly Statement[]): Statement[] {
  const index = (operator: "+" | "*" | "/", a: Value, b: number): Value =>
    operation("index", operator, a, number(b, "index"));
  return setup.flatMap((s): Statement[] => {
    if (s.kind !== "allocate") return [s];
    const bytes = index("*", index("/", index("+", s.length, 1), 2), 16);
    return [
      { kind: "declare", variable: s.variable, value: END },
      { kind: "set", target: END, value: operation("array", "+", END, bytes) },
    ];
  });
}

/** V8 builds a constant anew at each use, in up to three instructions. Read once before a loop, it takes none. */
function constantsOfLoop({ body }: Code, routines: readonly Routine[]): number[] {
  const loops = body.filter((s) => s.kind === "for" && s.parallel === 0 && !s.body.some(({ kind }) => kind === "part"));
  const values = valuesIn(loops, new Map(routines.map((routine) => [routine.name, routine])));
  return [
    ...new Set(values.flatMap((value) => (value.kind === "number" && value.type === "real" && value.value) || [])),
  ];
}

/**
 * A kernel's module exports `run`. For one run it also has `end(closure, parameters)`, the address past all that the
 * closure needs, and `prepare(closure, parameters)`, which fills it. `routines` are the functions to write out in place.
 */
export function printKernel(code: Code, lanes: number, routines: readonly Routine[]): Uint8Array<ArrayBuffer> {
  const module = new Module(lanes, routines, [...code.setup, ...code.body]);
  const declared = code.setup.flatMap((s) => (s.kind === "declare" || s.kind === "allocate" ? s.variable : []));
  const constants = lanes > 1 ? [] : constantsOfLoop(code, routines);
  const pooled = constants.map((value) => variable(`the number ${value}`, "real"));
  const captures = new Map(
    [PARAMETERS, ...declared, ...pooled].map((capture, i) => [capture, captured(i + 1, capture.type)]),
  );
  const run = (out: Statements): void => {
    constants.forEach((value, i) => out.pool.set(value, out.keep("real", () => out.value(pooled[i]))[0]));
    out.block(code.body);
  };
  module.add(code.args, captures, run, { exported: "run" });
  if (lanes > 1) return module.encode();

  const setup = placeArrays(code.setup);
  setup.push(...pooled.map((variable, i): Statement => ({ kind: "declare", variable, value: number(constants[i]) })));
  const open = (out: Statements): void => {
    out.declare(END, operation("array", "+", CLOSURE, number(16 * Math.ceil((captures.size + 1) / 2), "index")));
    out.declare(PARAMETERS, GIVEN);
  };
  const measure = (out: Statements): void => {
    open(out);
    for (const s of setup) if (s.kind === "set" && s.target === END) out.statement(s);
    out.value(END);
  };
  const prepare = (out: Statements): void => {
    open(out);
    out.statement({ kind: "set", target: captures.get(PARAMETERS)!, value: PARAMETERS });
    for (const s of setup) {
      out.statement(s);
      const place = s.kind === "declare" && captures.get(s.variable);
      if (place) out.statement({ kind: "set", target: place, value: s.variable });
    }
  };
  module.add([GIVEN], new Map(), measure, { exported: "end", outputs: [I32] });
  module.add([GIVEN], captures, prepare, { exported: "prepare" });
  return module.encode();
}

/** Each program is exported by its name, and finds its first argument, a record, in its closure. */
export function printPrograms(
  programs: readonly Routine[],
  lanes: number,
  routines: readonly Routine[],
): Uint8Array<ArrayBuffer> {
  const module = new Module(
    lanes,
    routines,
    routines.flatMap(({ body }) => body),
    MOST_INLINED,
  );
  for (const { name, args, body } of programs) {
    module.add(args.slice(1), new Map([[args[0], captured(1, "record")]]), (out) => out.block(body), {
      exported: name,
    });
  }
  return module.encode();
}
