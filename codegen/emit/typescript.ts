// Prints a kernel: with types for generated files, and without for functions in memory.
import * as math from "../../src/functions/index.js";
import { type Code, type Operator, type Statement, statementsIn, type Value, type Variable } from "../ir/code.js";
import { sumsOf, visitValues } from "../ir/code.js";

const INFIX: readonly (readonly Operator[])[] = [
  ["select"],
  ["||"],
  ["&&"],
  ["===", "!=="],
  ["<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
];
/** How tightly each operator binds, from 1. */
const bindings = new Map(INFIX.flatMap((operators, i) => operators.map((operator) => [operator, i + 1] as const)));
const PREFIX = INFIX.length + 1;

/** The variables that some statements mention. */
function namesIn(body: readonly Statement[]): Set<string> {
  const names = new Set<string>();
  visitValues(body, (value) => value.kind === "variable" && names.add(value.name));
  return names;
}

class Printer {
  private readonly parts: string[] = [];
  private halves = 0;
  private readonly assigned: ReadonlySet<string>;

  constructor(
    private readonly code: Code,
    private readonly typed: boolean,
  ) {
    const targets = statementsIn([...code.setup, ...code.body]).flatMap((s) => (s.kind === "set" ? s.target : []));
    this.assigned = new Set(targets.flatMap((target) => (target.kind === "variable" ? target.name : [])));
  }

  factory(): string {
    const { args, setup, body } = this.code;
    const used = namesIn(body);
    const signature = args
      .slice(0, args.findLastIndex(({ name }) => used.has(name)) + 1)
      .map((arg) => `${used.has(arg.name) ? "" : "_"}${this.declaration(arg)}`);
    const lines = [this.block(setup), `return (${signature.join(", ")}) => {`, this.block(body), "};"];
    return [...this.parts, ...lines].join("\n");
  }

  private declaration({ name, type }: Variable): string {
    return this.typed ? `${name}: ${type === "array" ? "Float64Array" : "number"}` : name;
  }

  private block(body: readonly Statement[]): string {
    return body.map((statement) => this.statement(statement)).join("\n");
  }

  private statement(s: Statement): string {
    switch (s.kind) {
      case "declare":
        if (!s.value) return `let ${this.declaration(s.variable)};`;
        return `${this.assigned.has(s.variable.name) ? "let" : "const"} ${s.variable.name} = ${this.value(s.value)};`;
      case "allocate":
        return `const ${s.variable.name} = new Float64Array(${this.value(s.length)});`;
      case "set":
        return `${this.value(s.target).replace(/!$/, "")} = ${this.value(s.value)};`;
      case "if":
      case "while":
        return `${s.kind} (${this.value(s.test)}) {\n${this.block(s.body)}\n}`;
      case "for": {
        const [i, from, to, step] = [s.counter, s.from, s.to, s.step].map((value) => this.value(value));
        // Each sum trades places with its other half after every round.
        const halves = sumsOf(s).map(({ name }) => [name, `${name}$${this.halves++}`]);
        return [
          ...halves.map(([, other]) => `let ${other} = 0;`),
          `for (let ${i} = ${from}; ${i} ${s.relation} ${to}; ${i} += ${step}) {`,
          this.block(s.body),
          ...halves.map(([sum, other]) => `const ${other}$ = ${sum};\n${sum} = ${other};\n${other} = ${other}$;`),
          "}",
          ...halves.map(([sum, other]) => `${sum} += ${other};`),
        ].join("\n");
      }
      case "part":
        return this.part(s.body);
      case "note":
        return `// ${s.text}`;
      case "run":
        throw new Error("A kernel calls no routine.");
    }
  }

  private part(body: readonly Statement[]): string {
    const used = namesIn(body);
    const args = this.code.args.filter(({ name }) => used.has(name));
    const [text, name] = [this.block(body), `part${this.parts.length}`];
    const signature = `(${args.map((arg) => this.declaration(arg)).join(", ")})${this.typed ? ": void" : ""}`;
    this.parts.push(`function ${name}${signature} {\n${text}\n}`);
    return `${name}(${args.map((arg) => arg.name).join(", ")});`;
  }

  /** In parentheses unless it binds more tightly than `outer`. */
  private value(value: Value, outer = 0): string {
    const grouped = (text: string, binding: number): string => (binding > outer ? text : `(${text})`);
    const list = (args: readonly Value[]): string => args.map((arg) => this.value(arg)).join(", ");
    if (value.kind === "variable") return value.name;
    if (value.kind === "number") return value.value < 0 ? grouped(`${value.value}`, 1) : `${value.value}`;
    // The `!` is for projects that compile with noUncheckedIndexedAccess.
    if (value.kind === "cell") return `${this.value(value.array)}[${this.value(value.index)}]${this.typed ? "!" : ""}`;
    if (value.kind === "call") return `${value.callee in math ? "math" : "Math"}.${value.callee}(${list(value.args)})`;
    if (value.kind === "field") throw new Error("A kernel has no records.");

    const { operator, args } = value;
    const binding = bindings.get(operator) ?? PREFIX;
    const [a, b, c] = args.map((arg, i) =>
      this.value(arg, i === 0 && binding > 1 && binding < PREFIX ? binding - 1 : binding),
    );
    if (operator === "select") return grouped(`${a} ? ${b} : ${c}`, binding);
    if (binding < PREFIX) return grouped(`${a} ${operator} ${b}`, binding);
    if (operator === "negate" || operator === "!") return grouped(`${operator === "!" ? "!" : "-"}${a}`, PREFIX);
    if (operator === "real") return a;
    return operator === "index" ? `(${a} | 0)` : `Math.${operator}(${a})`;
  }
}

/** The body of a kernel factory: a function of `parameters`, which finds the functions of src/functions in `math`. */
export function printFactory(code: Code, { typed }: { typed: boolean }): string {
  return new Printer(code, typed).factory();
}
