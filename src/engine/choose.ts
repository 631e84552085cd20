// Gives a run WebAssembly wherever that works, with nothing to set.
import { type Engine, ScriptEngine } from "./engine.js";
import { Slab } from "./slab.js";
import { programsBinary, SlabFull, WasmEngine } from "./wasm.js";

/** Runs share a slab of this size, because the engine reserves gigabytes of addresses around even the smallest memory. */
const SHARED_BYTES = 2 ** 22;
/** Addresses are signed 32-bit integers. */
const MOST_BYTES = 2 ** 31;

/** Null once WebAssembly has failed from the start: on a strict page, without SIMD, or under `ulimit -v`. */
let shared: Slab | null | undefined;

function newSlab(bytes: number): Slab | null {
  try {
    const slab = new Slab(bytes);
    slab.exportsOf(programsBinary);
    return slab;
  } catch {
    return null;
  }
}

/** Builds something on a WebAssembly engine, if that can be had. With `alone`, it has the slab to itself. */
export function onWasm<T>(parameters: Float64Array, build: (engine: WasmEngine) => T, alone = false): T | undefined {
  if (shared === undefined) shared = newSlab(SHARED_BYTES);
  let slab = shared && alone ? newSlab(SHARED_BYTES) : shared;
  for (let bytes = SHARED_BYTES; slab; bytes *= 8) {
    try {
      return build(new WasmEngine(slab, parameters));
    } catch (error) {
      // Browsers throw a RangeError for a module too large to compile on the main thread.
      if (error instanceof RangeError) return undefined;
      if (!(error instanceof SlabFull)) throw error;
    }
    slab = bytes <= MOST_BYTES ? newSlab(bytes) : null;
    if (slab && bytes === SHARED_BYTES && !alone) shared = slab;
  }
}

/** Builds something on the fastest engine that `compiled` kernels and programs allow. */
export function onEngine<T>(parameters: Float64Array, compiled: boolean, build: (engine: Engine) => T): T {
  return (compiled ? onWasm(parameters, build) : undefined) ?? build(new ScriptEngine(parameters));
}
