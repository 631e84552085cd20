// Puts routines together as a module (WebAssembly Core Specification 2.0, section 5.5).
import { InputError } from "../../../src/errors.js";
import { type FunctionName, functions } from "../../algebra/functions.js";
import * as w from "./instructions.js";
import type { Wasm } from "./instructions.js";
import { ADDRESSES, Routine, STRIDE } from "./routine.js";

const [I32, F64, V128] = [0x7f, 0x7c, 0x7b];
const PAGE_BYTES = 65536;
const imported = Object.keys(functions) as FunctionName[];

/** Calls the scalar code's own function, once for each lane. The arguments are evaluated twice. */
export function laneByLane(name: FunctionName, args: readonly Wasm[]): Wasm {
  const inLane = (i: number): Wasm => w.call(imported.indexOf(name), ...args.map((arg) => w.lane(arg, i)));
  return w.pair(inLane(0), inLane(1));
}

function bytesOf(code: Wasm, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (const part of code) bytesOf(part, bytes);
  return bytes;
}

const list = (items: readonly Wasm[]): Wasm => [w.integer(items.length), items];
const sized = (code: Wasm): Wasm => list(bytesOf(code));
const text = (name: string): Wasm => list([...new TextEncoder().encode(name)]);
const section = (id: number, items: readonly Wasm[]): Wasm => [id, sized(list(items))];
const signature = (inputs: number[], outputs: number[]): Wasm => [0x60, list(inputs), list(outputs)];

function allocate(bytes: number): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    // The engine reserves gigabytes of addresses around even the smallest memory, and clusters often forbid that.
    throw new InputError(
      "WebAssembly cannot reserve its memory. Lift the limit on virtual memory (ulimit -v), or set NODE_OPTIONS=--disable-wasm-trap-handler.",
    );
  }
}

export interface Instance {
  /** Slot s of lane l is cell `origin(l) + 2·s`. */
  readonly cells: Float64Array;
  readonly origin: (lane: number) => number;
  /** Runs a routine on the blocks that hold the lanes from `first` up to `end`. */
  readonly run: (routine: Routine, first: number, end: number) => void;
}

/** A module being written: its routines, and the slots that they have taken in a block. */
export class Module {
  slots = 0;
  private readonly routines: Routine[] = [];

  /** The first of so many new slots. */
  reserve(count = 1): number {
    return (this.slots += count) - count;
  }

  routine(write: (routine: Routine) => void): Routine {
    const routine = new Routine(imported.length + this.routines.length);
    this.routines.push(routine);
    write(routine);
    return routine;
  }

  async instantiate(lanes: number): Promise<Instance> {
    const stride = this.slots * w.VECTOR_BYTES;
    const memory = allocate(Math.ceil(lanes / 2) * stride);
    const { instance } = await WebAssembly.instantiate(this.encode(stride), { host: { ...functions, memory } });
    const exported = instance.exports as Record<number, (first: number, end: number) => void>;
    return {
      cells: new Float64Array(memory.buffer),
      origin: (lane) => (lane & ~1) * this.slots + (lane & 1),
      run: ({ index }, first, end) => exported[index]((first >> 1) * stride, ((end + 1) >> 1) * stride),
    };
  }

  private encode(stride: number): Uint8Array<ArrayBuffer> {
    // Routines have type 0, and a function of n numbers has type n.
    const types = [signature([I32, I32], []), ...[1, 2, 3].map((n) => signature(Array(n).fill(F64), [F64]))];
    const imports = [
      ...imported.map((name) => [text("host"), text(name), 0, functions[name].length]),
      [text("host"), text("memory"), 2, 0, 0],
    ];
    const declarations = this.routines.map(() => 0);
    const exports = this.routines.map(({ index }) => [text(`${index}`), 0, w.integer(index)]);
    const bodies = this.routines.map(({ vectors, code }) => {
      const locals = list([
        [ADDRESSES - 2, I32],
        [w.integer(vectors), V128],
      ]);
      return sized([locals, w.set(STRIDE, w.i32.constant(stride)), code, 0x0b]);
    });
    const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
    const sections = [section(1, types), section(2, imports), section(3, declarations), section(7, exports)];
    return Uint8Array.from(bytesOf([header, sections, section(10, bodies)]));
  }
}
