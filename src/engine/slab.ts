// A block of WebAssembly memory with a table of functions, and the modules that have been instantiated on it.
import * as math from "../functions/index.js";

export type Binary = () => Uint8Array<ArrayBuffer>;
/** A kernel or a program: (closure, up to four addresses or indices). */
export type Entry = (closure: number, a?: number, b?: number, c?: number, d?: number) => number;

const PAGE_BYTES = 2 ** 16;
/** Room for some hundreds of runs. */
const TABLE_LENGTH = 4096;

/** A module asks for a function of Math as "Math.sin" if src/functions has one of the same name. */
const functions = new Proxy(
  {},
  { get: (_, name: string): unknown => Reflect.get(math, name) ?? Reflect.get(Math, name.replace("Math.", "")) },
);

/** V8 optimises a module once for all its instances. */
const modules = new WeakMap<Binary, WebAssembly.Module>();

export function decode(base64: string): Uint8Array<ArrayBuffer> {
  // In Node, this is the faster by milliseconds, which is much of a first run.
  if (typeof Buffer === "function") return Buffer.from(base64, "base64");
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export class Slab {
  /** Memory never grows, so views of it stay valid. */
  readonly cells: Float64Array;
  /** The same memory. An address or an index is the first half of its cell. */
  readonly integers: Int32Array;
  readonly table = new WebAssembly.Table({ element: "anyfunc", initial: TABLE_LENGTH });
  /** The first free cell, and the first free place in the table. All from there on is 0. */
  top = 0;
  entries = 0;
  private readonly memory: WebAssembly.Memory;
  private readonly instances = new WeakMap<Binary, Record<string, Entry>>();

  constructor(bytes: number) {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.cells = new Float64Array(this.memory.buffer);
    this.integers = new Int32Array(this.memory.buffer);
  }

  exportsOf(binary: Binary): Record<string, Entry> {
    if (!this.instances.has(binary)) {
      if (!modules.has(binary)) modules.set(binary, new WebAssembly.Module(binary()));
      const imports = { math: functions, engine: { memory: this.memory, table: this.table } };
      this.instances.set(
        binary,
        new WebAssembly.Instance(modules.get(binary)!, imports).exports as Record<string, Entry>,
      );
    }
    return this.instances.get(binary)!;
  }
}
