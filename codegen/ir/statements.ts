// The last pass: gives each operation and each name its place, as a layout has decided.
import type { Name } from "../algebra/graph.js";
import { remember } from "../algebra/lists.js";
import { cell, type Code, number, operation, type Operator, PARAMETERS } from "./code.js";
import { type Place, type Statement, type Value, variable } from "./code.js";
import { identifiers } from "./identifiers.js";
import { Layout, type Line } from "./layout.js";
import type { Op } from "./operations.js";
import { type Block, isCell, type Row, type Signature } from "./program.js";

const INSTRUCTIONS = new Set(["+", "-", "*", "/", "negate", "abs", "sqrt", "floor"]);
const MEMORY = variable("memory", "array");

const index = (value: number): Value => number(value, "index");

/** One operation on its operands. */
export function formulaOf(kind: string, args: readonly Value[]): Value {
  if (INSTRUCTIONS.has(kind)) return operation("real", kind as Operator, ...args);
  if (kind !== "select") return { kind: "call", type: "real", callee: kind, args };
  return operation("real", "select", operation("mask", ">", args[0], number(0)), args[1], args[2]);
}

class Writer {
  private readonly layout: Layout;
  private readonly identifier: (name: Name) => string;
  private readonly places = new Map<Op, Place>();
  private readonly counts = { v: 0, k: 0 };
  /** In a large kernel, the registers and whatever outlives a part live in one array. */
  private readonly memory = new Map<Op | Name, Place>();
  private readonly declared = new Set<Name>();
  /** Of the registers that are first assigned inside a loop, but must be declared outside it. */
  private readonly declarations: Statement[] = [];

  constructor(
    private readonly blocks: readonly Block<Op>[],
    private readonly signature: Signature,
  ) {
    const { arrays, index = "", rows = {} } = signature;
    this.layout = new Layout(blocks, signature);
    this.identifier = identifiers([...arrays, index, ...Object.values(rows).map(({ counter = "" }) => counter)]);
  }

  code(): Omit<Code, "about"> {
    const { arrays, index: last } = this.signature;
    const setup = this.straight(this.layout.setup, false);
    const body = this.statements(this.blocks, false);
    const memory: Statement = { kind: "allocate", variable: MEMORY, length: index(this.memory.size) };
    return {
      args: [...arrays.map((name) => variable(name, "array")), ...(last ? [variable(last, "index")] : [])],
      setup: this.memory.size > 0 ? [memory, ...setup] : setup,
      body: [...this.declarations, ...body],
    };
  }

  private statements(blocks: readonly Block<Op>[], nested: boolean): Statement[] {
    return blocks.flatMap((block): Statement[] => {
      if (block.kind === "assign") {
        const lines = this.straight(this.layout.lines(block.assignments), nested);
        return block.note && lines.length > 0 ? [{ kind: "note", text: block.note }, ...lines] : lines;
      }
      if (block.kind === "if") {
        const test = operation("mask", ">", this.placeOf(block.register), number(block.bound));
        return [{ kind: "if", test, body: this.statements(block.body, true) }];
      }
      const [counter, to] = [block.counter, block.to].map((name) => variable(name, "index"));
      const [from, step, body] = [index(block.from), index(block.step), this.statements(block.body, true)];
      return [{ kind: "for", counter, from, relation: "<", to, step, parallel: 0, body }];
    });
  }

  /** Straight-line code: in place, or in parts. */
  private straight(lines: readonly Line[], nested: boolean): Statement[] {
    if (!this.layout.large) return lines.map((line) => this.line(line, false, nested));
    const { parts, outliving } = this.layout.cut(lines);
    return parts.flatMap((part): Statement[] => {
      const body = part.map((line) => this.line(line, !line.value.varies || outliving.has(line.value), nested));
      // A part cannot see the counter of a loop.
      return part.some(({ value }) => this.readsCounter(value)) ? body : [{ kind: "part", body }];
    });
  }

  private readsCounter(op: Op): boolean {
    const { rows, index } = this.signature;
    return op.kind === "read" && (rows?.[op.name.family]?.counter ?? index) !== index;
  }

  private line({ target, value: op }: Line, inMemory: boolean, nested: boolean): Statement {
    if (target) return this.assign(target, this.operand(op), nested);
    const value = this.formula(op);
    const place = inMemory ? this.slotOf(op) : variable(this.nameOf(op), "real");
    this.places.set(op, place);
    return place.kind === "variable"
      ? { kind: "declare", variable: place, value }
      : { kind: "set", target: place, value };
  }

  private assign(name: Name, value: Value, nested: boolean): Statement {
    const target = this.placeOf(name);
    if (target.kind !== "variable" || this.declared.has(name)) return { kind: "set", target, value };
    this.declared.add(name);
    if (!nested || !this.layout.mutable.has(name)) return { kind: "declare", variable: target, value };
    this.declarations.push({ kind: "declare", variable: target });
    return { kind: "set", target, value };
  }

  private nameOf(op: Op): string {
    const prefix = op.varies ? "v" : "k";
    return op.kind === "read" && !op.varies ? this.identifier(op.name) : `${prefix}${++this.counts[prefix]}`;
  }

  private operand(op: Op): Value {
    return this.places.get(op) ?? this.formula(op);
  }

  private formula(op: Op): Value {
    if (op.kind === "number") return number(op.value);
    if (op.kind === "read") return this.placeOf(op.name);
    return formulaOf(
      op.kind,
      op.args.map((arg) => this.operand(arg)),
    );
  }

  private slotOf(key: Op | Name): Place {
    return remember(this.memory, key, () => cell(MEMORY, this.memory.size));
  }

  private placeOf(name: Name): Place {
    if (!name.varies) return cell(PARAMETERS, name.index);
    if (!isCell(this.signature, name))
      return this.layout.large ? this.slotOf(name) : variable(this.identifier(name), "real");
    const { array, counter, stride = 1, first = 0 }: Row = this.signature.rows?.[name.family] ?? { array: name.family };
    const offset = first + name.index;
    if (!counter) return cell(variable(array, "array"), offset);
    const row =
      stride === 1 ? variable(counter, "index") : operation("index", "*", index(stride), variable(counter, "index"));
    return cell(variable(array, "array"), offset ? operation("index", "+", row, index(offset)) : row);
  }
}

export function writeStatements(blocks: readonly Block<Op>[], signature: Signature): Omit<Code, "about"> {
  return new Writer(blocks, signature).code();
}
