// Prints values. One run's real is a plain double. In a parallel loop it is vectors of two neighbouring rounds, and in
// lanes of two neighbouring runs. A cell of memory has one double for each lane.
import { type Operator, type Place, type Type, type Value, visitValue } from "../../ir/code.js";
import * as w from "./instructions.js";
import type { Instruction } from "./instructions.js";
import { F64, I32, V128 } from "./module.js";

const VECTOR_BYTES = 16;

/** Where a variable is: in a local for each vector, or in memory. */
export interface Binding {
  readonly locals: readonly number[];
  readonly place?: Place;
  /** An index that grows with the counter of the parallel loop. */
  readonly strided?: boolean;
  /** The mask under which it was declared. Assignments under that one need no masking. */
  readonly mask?: readonly number[];
}

export const isVector = (type: Type): boolean => type === "real" || type === "mask";
export const plainType = (type: Type): number => (type === "real" ? F64 : I32);

/** One function being written. Each method leaves its result on the stack; `part` says which of a real's vectors. */
export class Values {
  readonly bytes: number[] = [];
  /** The types of the function's inputs, and then of its locals. */
  readonly locals: number[];
  scope = new Map<string, Binding>();
  /** The results of the calls and shared loads in the statement being printed. */
  readonly results = new Map<Value, readonly number[]>();
  /** The locals that hold constants. */
  readonly pool = new Map<number, number>();
  /** The vectors that hold one cell. */
  readonly cellVectors: number;
  /** The vectors that hold a real here. */
  vectors: number;
  /** Whether a real holds several rounds of a parallel loop. */
  spread = false;

  constructor(
    readonly lanes: number,
    inputs: readonly number[],
  ) {
    this.locals = [...inputs];
    this.vectors = this.cellVectors = Math.ceil(lanes / 2);
  }

  /** Whether reals and masks are plain numbers here, and not vectors. */
  get plain(): boolean {
    return this.lanes === 1 && !this.spread;
  }

  emit(...instructions: Instruction[]): void {
    for (const instruction of instructions) for (const byte of instruction) this.bytes.push(byte);
  }

  /** Computes a value of some type here and now, into new locals. */
  keep(type: Type, write: (part: number) => void, vectors = this.vectors): number[] {
    const held = isVector(type) && !this.plain ? V128 : plainType(type);
    return Array.from({ length: isVector(type) ? vectors : 1 }, (_, part) => {
      const local = this.locals.push(held) - 1;
      write(part);
      this.emit(w.setLocal(local));
      return local;
    });
  }

  /** A real or a mask from outside a parallel loop is repeated for all its rounds. */
  read(locals: readonly number[], part: number, type: Type = "mask"): void {
    const local = locals[part % locals.length];
    this.emit(w.local(local));
    if (isVector(type) && this.locals[local] !== V128) this.widen(type);
  }

  /** Makes a plain number what a real or a mask is here. */
  widen(type: Type): void {
    if (!this.plain) this.emit(type === "real" ? w.twice : w.toMask);
  }

  /** Whether a mask is set anywhere. */
  some(write: (part: number) => void): void {
    for (let part = 0; part < this.vectors; part++) {
      write(part);
      if (part > 0) this.emit(w.onVectors["||"]!);
    }
    if (!this.plain) this.emit(w.anyTrue);
  }

  value(value: Value, part = 0): void {
    if (value.kind === "number") {
      const pooled = this.plain && value.type === "real" ? this.pool.get(value.value || NaN) : undefined;
      if (pooled) return this.emit(w.local(pooled));
      if (value.type === "real") return this.emit((this.plain ? w.double : w.constant)(value.value));
      this.emit(w.whole(value.value));
      return value.type === "mask" ? this.widen("mask") : undefined;
    }
    if (value.kind === "call" || (this.isRepeated(value) && this.results.has(value)))
      return this.read(this.results.get(value)!, part, value.type);
    if (value.kind === "variable") {
      const { locals, place } = this.scope.get(value.name)!;
      return place ? this.value(place, part) : this.read(locals, part, value.type);
    }
    if (value.kind !== "operation") return this.load(value, part);

    this.operation(value.operator, value.args, part);
  }

  private operation(operator: Operator, args: readonly Value[], part: number): void {
    if (operator === "some") return this.some((each) => this.value(args[0], each));
    const [{ type }] = args;
    const onPlain = type === "real" ? w.onDoubles : w.onIndices;
    const instruction = isVector(type) && !this.plain ? w.onVectors[operator] : onPlain[operator];
    for (const arg of operator === "select" ? [args[1], args[2], args[0]] : args) {
      this.value(arg, part);
      if (!instruction) this.emit(w.twice);
    }
    // What a double has no instruction for is done on a vector.
    this.emit(...(instruction ? [instruction] : [w.onVectors[operator]!, w.half(0)]));
    if (operator === "real" || operator === "mask") this.widen(operator);
  }

  isStrided(index: Value): boolean {
    let found = false;
    if (this.spread) visitValue(index, (v) => (found ||= v.kind === "variable" && !!this.scope.get(v.name)!.strided));
    return found;
  }

  /** Whether a value is a cell that several vectors of a real have in common. */
  isRepeated(value: Value): boolean {
    const isUniform = value.kind === "field" || (value.kind === "cell" && !this.isStrided(value.index));
    return this.vectors > this.cellVectors && value.type === "real" && isUniform;
  }

  loadOnce(place: Value): number[] {
    return this.keep(
      "real",
      (part) => this.load(place as Exclude<Place, { kind: "variable" }>, part),
      this.cellVectors,
    );
  }

  /** Stores what `write` leaves. */
  store(place: Exclude<Place, { kind: "variable" }>, part: number, write: () => void): void {
    const { offset, whole } = this.address(place, part);
    write();
    if (!isVector(place.type)) this.emit(w.storeWhole(offset));
    else if (this.plain) this.emit(w.storeDouble(offset));
    else this.emit(whole ? w.storeVector(offset) : w.storeFirst(offset));
  }

  private load(place: Exclude<Place, { kind: "variable" }>, part: number): void {
    const { offset, whole } = this.address(place, isVector(place.type) ? part : 0);
    if (isVector(place.type))
      return this.emit((whole ? w.loadVector : this.plain ? w.loadDouble : w.loadTwice)(offset));
    this.emit(w.loadWhole(offset));
    // Lanes copy a run's memory with every cell widened, so the addresses in it must be widened too.
    if (place.type !== "index" && this.lanes > 1) this.emit(w.whole(Math.log2(this.lanes)), w.shiftLeft);
  }

  /** Leaves an address, to which `offset` is to be added. `whole` says that the vector has two cells or two lanes. */
  private address(place: Exclude<Place, { kind: "variable" }>, part: number): { offset: number; whole: boolean } {
    const cellBytes = 8 * this.lanes;
    this.value(place.kind === "field" ? place.record : place.array);
    const [index, cells] = place.kind === "field" ? [undefined, place.slot] : splitConstant(place.index);
    if (index) {
      this.value(index);
      this.emit(w.whole(Math.log2(cellBytes)), w.shiftLeft, w.onIndices["+"]!);
    }
    const strided = index !== undefined && this.isStrided(index);
    const vector = strided ? part : part % this.cellVectors;
    return { offset: cells * cellBytes + vector * VECTOR_BYTES, whole: strided || this.lanes > 1 };
  }
}

/** An index as a rest plus a constant, which an instruction adds for free. */
function splitConstant(index: Value): [rest: Value | undefined, constant: number] {
  if (index.kind === "number") return [undefined, index.value];
  const last = index.kind === "operation" && index.operator === "+" ? index.args[1] : undefined;
  return index.kind === "operation" && last?.kind === "number" && last.value >= 0
    ? [index.args[0], last.value]
    : [index, 0];
}
