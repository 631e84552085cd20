// The splines of a model's tables. Kernels pass only numbers, and should not each carry a copy of a long table, so they
// name a spline by a key. The key is a hash of the table, which makes it the same in every process.

/** A function's values at increasing x. */
export interface Table {
  readonly x: readonly number[];
  readonly y: readonly number[];
}

interface Spline {
  readonly name: string;
  readonly knots: Float64Array;
  /** Four for each interval: those of the powers of the distance from its start. */
  readonly coefficients: Float64Array;
  /** The interval of the last look-up, which is most often that of the next. */
  interval: number;
}

/** A spline lives as long as the table of some model does. */
const owners = new WeakMap<Table, Spline>();
const splines = new Map<number, WeakRef<Spline>>();

/** The slope at each knot, with a continuous third derivative at the second knot and the last but one (de Boor 1978). */
function notAKnotSlopes({ x, y }: Table): number[] {
  const widths = x.slice(1).map((end, i) => end - x[i]);
  const chords = widths.map((width, i) => (y[i + 1] - y[i]) / width);
  const last = widths.length;
  if (last < 3) {
    // A line through two points, or a parabola through three.
    const curvature = last === 1 ? 0 : (chords[1] - chords[0]) / (x[2] - x[0]);
    return x.map((at) => chords[0] + curvature * (at - x[0] + (at - x[1])));
  }
  const atEnd = (outer: number, inner: number): number[] => {
    const [a, b] = [widths[outer], widths[inner]];
    return [a + b, b, ((3 * a + 2 * b) * b * chords[outer] + a * a * chords[inner]) / (a + b)];
  };
  // Each row is [below, diagonal, above, right-hand side] of a tridiagonal system.
  const rows = x.map((_, i) => {
    if (i > 0 && i < last) {
      const [a, b] = [widths[i - 1], widths[i]];
      return [b, 2 * (a + b), a, 3 * (b * chords[i - 1] + a * chords[i])];
    }
    const [beside, diagonal, right] = i === 0 ? atEnd(0, 1) : atEnd(last - 1, last - 2);
    return i === 0 ? [0, diagonal, beside, right] : [beside, diagonal, 0, right];
  });
  for (let i = 1; i <= last; i++) {
    const factor = rows[i][0] / rows[i - 1][1];
    rows[i][1] -= factor * rows[i - 1][2];
    rows[i][3] -= factor * rows[i - 1][3];
  }
  const slopes = x.map(() => 0);
  for (let i = last; i >= 0; i--) slopes[i] = (rows[i][3] - rows[i][2] * (slopes[i + 1] ?? 0)) / rows[i][1];
  return slopes;
}

function splineOf(name: string, table: Table): Spline {
  const { x, y } = table;
  const slopes = notAKnotSlopes(table);
  const coefficients = x.slice(1).flatMap((end, i) => {
    const width = end - x[i];
    const chord = (y[i + 1] - y[i]) / width;
    const bend = (slopes[i] + slopes[i + 1] - 2 * chord) / width;
    return [y[i], slopes[i], (chord - slopes[i]) / width - bend, bend / width];
  });
  return { name, knots: Float64Array.from(x), coefficients: Float64Array.from(coefficients), interval: 0 };
}

/** The 64-bit FNV-1a hash, folded to a whole number that a double holds. Generated code has these, so it never changes. */
function keyOf(name: string, { x, y }: Table): number {
  const text = `${name};${x};${y}`;
  let [high, low] = [0xcbf29ce4, 0x84222325];
  for (let i = 0; i < text.length; i++) {
    low = (low ^ text.charCodeAt(i)) >>> 0;
    // The prime is 2⁴⁰ + 435.
    high = (high * 435 + low * 256 + Math.floor((low * 435) / 2 ** 32)) >>> 0;
    low = (low * 435) >>> 0;
  }
  return high * 2 ** 20 + ((low ^ (low >>> 20)) & (2 ** 20 - 1));
}

/** Makes a table's spline known to kernels, and returns its key. */
export function registerTable(name: string, table: Table): number {
  const key = keyOf(name, table);
  const known = splines.get(key)?.deref() ?? splineOf(name, table);
  owners.set(table, known);
  splines.set(key, new WeakRef(known));
  return key;
}

let latest: { readonly key: number; readonly found: Spline } | undefined;

export function findSpline(key: number): Spline {
  if (latest?.key !== key) latest = { key, found: splines.get(key)!.deref()! };
  return latest.found;
}

/** The interval that has x, or else the nearer of the outer two. */
function intervalOf(found: Spline, x: number): number {
  const { knots, interval } = found;
  if (x >= knots[interval] && x < knots[interval + 1]) return interval;
  let low = 0;
  for (let high = knots.length - 1; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (x >= knots[middle]) low = middle;
    else high = middle;
  }
  return (found.interval = low);
}

/** A derivative, of order 0 to 3. The outer cubics go on past the ends, as the stages of a step may; a run itself may not. */
export function spline(key: number, order: number, x: number): number {
  const found = findSpline(key);
  const i = intervalOf(found, x);
  const c = found.coefficients;
  const d = x - found.knots[i];
  if (order === 0) return c[4 * i] + d * (c[4 * i + 1] + d * (c[4 * i + 2] + d * c[4 * i + 3]));
  if (order === 1) return c[4 * i + 1] + d * (2 * c[4 * i + 2] + 3 * d * c[4 * i + 3]);
  return order === 2 ? 2 * c[4 * i + 2] + 6 * d * c[4 * i + 3] : 6 * c[4 * i + 3];
}

/** A derivative, of order 0 to 2, of a function that changes sign at each knot: a parabola on each interval. */
export function knotGap(key: number, order: number, x: number): number {
  const found = findSpline(key);
  const i = intervalOf(found, x);
  const after = x - found.knots[i];
  const before = found.knots[i + 1] - x;
  const scale = (i % 2 === 0 ? 1 : -1) / (found.knots[i + 1] - found.knots[i]);
  return scale * (order === 0 ? after * before : order === 1 ? before - after : -2);
}
