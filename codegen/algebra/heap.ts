// A model that is written out term by term can need more memory than the process has, and V8 then ends the process
// without an error that could be caught. So whatever grows with a model looks at the heap as it grows.
import { InputError } from "../../src/errors.js";

/** Past the first share of the heap, garbage is collected. If more than the second is then needed, the model is refused. */
const [CROWDED, USABLE] = [0.85, 0.75];
/** The limit includes the young generation, where nothing stays. */
const YOUNG_BYTES = 48 * 2 ** 20;
/** Fewer things take too little memory to be the cause. */
const FEW = 2 ** 15;
/** Past that, every so-manieth is a reason to look. */
const STRIDE = 2 ** 12;

/** Refuses the model unless so many more bytes fit. A browser does not tell, and refuses nothing. */
function checkHeap(bytes: number): void {
  const v8 = globalThis.process?.getBuiltinModule?.("node:v8");
  if (!v8) return;
  const limit = v8.getHeapStatistics().heap_size_limit - YOUNG_BYTES;
  const share = (): number => (v8.getHeapStatistics().used_heap_size + bytes) / limit;
  if (share() < CROWDED) return;
  v8.setFlagsFromString("--expose-gc");
  process.getBuiltinModule("node:vm").runInNewContext("gc()");
  if (share() < USABLE) return;
  const megabytes = Math.round(limit / 2 ** 20);
  throw new InputError(
    `the model is too large for the heap, whose limit is ${megabytes} MB. Write its repeated terms with arrays and sums, such as sum(p[i]^2/2, i = 1..N), which take no more to compile at any size. Or give Node more memory: NODE_OPTIONS=--max-old-space-size=${2 ** Math.ceil(Math.log2(2 * megabytes))}.`,
  );
}

/** Call it with the count of some things, each time that one more is made. */
export function watchHeap(count: number): void {
  if (count >= FEW && count % STRIDE === 0) checkHeap(0);
}

/** Call it before work that takes some bytes for each of so many things. */
export function reserveHeap(count: number, bytesEach: number): void {
  if (count >= FEW) checkHeap(count * bytesEach);
}
