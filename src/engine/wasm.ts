// The WebAssembly engine. A record is a cell for each field in the order of the keys, and then the same again as
// integers, which never change: programs read their indices and addresses there. A kernel or a bound program is the
// address of a closure: its place in the table, then what it has captured.
import { programs } from "../../build/programs.js";
import type { Factory } from "../system.js";
import type { Engine } from "./engine.js";
import { type Binary, decode, type Entry, type Slab } from "./slab.js";

/** The slab has too little room left. */
export class SlabFull extends Error {}

const CELLS = Symbol();
const ADDRESS = Symbol();
type Placed = { [ADDRESS]: number };
type Stored = Placed & { [CELLS]: Float64Array };

export const programsBinary: Binary = () => decode(programs);
const prototypes = new Map<string, object>();

export function addressOf(value: unknown): number {
  if (typeof value !== "object" && typeof value !== "function") return value as number;
  return value instanceof Float64Array ? value.byteOffset : (value as Placed)[ADDRESS];
}

/** The cell of a record's field. */
export function cellOf<R extends object>(record: R, key: keyof R & string): number {
  const keys: string[] = [];
  for (const name in record) keys.push(name);
  return addressOf(record) / 8 + keys.sort().indexOf(key);
}

/** Reads and writes the numbers of records that have these keys. */
function prototypeFor(fields: object): object {
  const prototype = {};
  for (const [slot, key] of Object.keys(fields).sort().entries()) {
    if (typeof Reflect.get(fields, key) !== "number") continue;
    Object.defineProperty(prototype, key, {
      enumerable: true,
      get(this: Stored): number {
        return this[CELLS][(this[ADDRESS] >>> 3) + slot];
      },
      set(this: Stored, value: number): void {
        this[CELLS][(this[ADDRESS] >>> 3) + slot] = value;
      },
    });
  }
  return prototype;
}

export class WasmEngine implements Engine {
  /** The cells that make up the run's state, as ranges. */
  readonly state: [from: number, to: number][] = [];
  /** What stands in the table, from this engine's first place on: a kernel, or a program by its name. */
  readonly linked: (Factory<unknown> | string)[] = [];
  private readonly first: { readonly top: number; readonly entries: number };
  private readonly parameters: Float64Array;
  private readonly kernels = new Map<unknown, { call: unknown; prepare: () => void }>();
  private end = 0;

  constructor(
    readonly slab: Slab,
    parameters: Float64Array,
  ) {
    this.first = { top: slab.top, entries: slab.entries };
    this.parameters = this.array(parameters.length);
    this.parameters.set(parameters);
  }

  array(length: number): Float64Array {
    const from = this.slab.top;
    const array = this.scratch(length);
    if (this.state.at(-1)?.[1] === from) this.state.at(-1)![1] = this.end;
    else this.state.push([from, this.end]);
    return array;
  }

  scratch(length: number): Float64Array {
    const { slab } = this;
    const from = slab.top;
    // Vectors are fastest on multiples of 16 bytes.
    const end = from + length + (length % 2);
    if (end > slab.cells.length) throw new SlabFull();
    slab.top = this.end = end;
    return slab.cells.subarray(from, from + length);
  }

  record<R extends object>(fields: R): R {
    const keys = Object.keys(fields).sort() as (keyof R & string)[];
    const [shape, cells] = [keys.join(), this.array(keys.length)];
    this.scratch(keys.length);
    if (!prototypes.has(shape)) prototypes.set(shape, prototypeFor(fields));
    const record = Object.create(prototypes.get(shape)!) as R & Stored;
    record[CELLS] = this.slab.cells;
    record[ADDRESS] = cells.byteOffset;
    keys.forEach((key, slot) => {
      const value = fields[key];
      this.point(cells, keys.length + slot, addressOf(value));
      if (typeof value === "number") cells[slot] = value;
      else (record as R)[key] = value;
    });
    return record;
  }

  kernel<K>(factory: Factory<K>): K {
    if (!this.kernels.has(factory)) {
      const { run, end, prepare } = this.slab.exportsOf(factory.binary!);
      const given = this.parameters.byteOffset;
      const closure = this.array((end(0, given) >>> 0) / 8);
      this.kernels.set(factory, {
        call: this.link(factory, run, closure),
        prepare: () => prepare(closure.byteOffset, given),
      });
      prepare(closure.byteOffset, given);
    }
    return this.kernels.get(factory)!.call as K;
  }

  program<R, A extends unknown[]>(
    named: Record<string, (record: R, ...args: A) => void>,
    record: R,
  ): (...args: A) => void {
    const [[name], closure] = [Object.keys(named), this.scratch(2)];
    this.point(closure, 1, addressOf(record));
    return this.link(name, this.slab.exportsOf(programsBinary)[name], closure);
  }

  /** Prepares every kernel for other parameters. */
  setParameters(values: Float64Array): void {
    this.parameters.set(values);
    for (const { prepare } of this.kernels.values()) prepare();
  }

  release(): void {
    const { slab, first } = this;
    if (slab.top !== this.end) return;
    slab.cells.fill(0, first.top, slab.top);
    Object.assign(slab, first);
  }

  private point(cells: Float64Array, slot: number, integer: number): void {
    this.slab.integers[cells.byteOffset / 4 + 2 * slot] = integer;
  }

  private link(source: Factory<unknown> | string, entry: Entry, closure: Float64Array): (...args: unknown[]) => void {
    const { slab } = this;
    if (slab.entries === slab.table.length) throw new SlabFull();
    this.point(closure, 0, slab.entries);
    slab.table.set(slab.entries++, entry);
    this.linked.push(source);
    const address = closure.byteOffset;
    const call = (a: unknown = 0, b: unknown = 0, c: unknown = 0, d: unknown = 0): void =>
      void entry(address, addressOf(a), addressOf(b), addressOf(c), addressOf(d));
    return Object.assign(call, { [ADDRESS]: address });
  }
}
