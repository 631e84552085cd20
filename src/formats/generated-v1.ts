// Serves generated code 1, from the first release. It runs as TypeScript, and has no dop853 and no account of work.
import {
  type Conditions,
  type Equations,
  type Factory,
  type HalfField,
  type Recurrences,
  SPEED,
  type StepKernel,
  SUMS,
} from "../system.js";

type FactoryV1 = (parameters: Float64Array) => (...arrays: Float64Array[]) => void;

interface HalfFieldV1 {
  readonly sweeps: number;
  readonly rates: FactoryV1;
}

/** A row has the state, the outputs, the breaks, the guards and intermediate values. */
interface RecurrencesV1 extends Readonly<Record<"outputs" | "breaks" | "guards" | "width" | "sums", number>> {
  /** (row 0) */
  readonly start: FactoryV1;
  /** (row j, row k − j, [j/k, share], sums): adds the terms of the convolutions that pair these two rows. */
  readonly convolve: FactoryV1;
  /** (row 0, sums, row k) */
  readonly finish: FactoryV1;
}

export interface EquationsV1 extends Pick<
  Equations,
  "field" | "roundoff" | "jacobian" | "brackets" | "observables" | "energy"
> {
  /** (out) */
  readonly initial: FactoryV1;
  readonly halves: Readonly<Record<"velocity" | "force", HalfFieldV1>> | null;
  /** (state, table, increment) */
  readonly tableau: FactoryV1;
  readonly splitting: { readonly flows: number; readonly nystrom: boolean; readonly step: FactoryV1 } | null;
  readonly fieldSeries: RecurrencesV1;
  readonly conditions: Omit<Conditions, "indicators"> & { readonly gaps: Conditions["indicators"] };
  readonly gapSeries: RecurrencesV1;
}

function upgradeStep(factory: FactoryV1): Factory<StepKernel> {
  return (parameters) => {
    const step = factory(parameters);
    const noRows = new Float64Array(1).subarray(0, 0);
    return (state, table, increment, length) => step(state, length > 0 ? table : noRows, increment);
  };
}

/** The old rows are kept apart, one set for each `cells`, and what the runtime reads is copied out of them. */
function upgradeSeries(old: RecurrencesV1, size: number, isField: boolean): Recurrences {
  const rates = isField ? old.outputs : 0;
  const width = old.outputs + old.breaks + old.guards - rates;
  const rowsOf = new WeakMap<Float64Array, Float64Array[]>();
  const next: Recurrences["next"] = (parameters) => {
    const [start, convolve, finish] = [old.start, old.convolve, old.finish].map((factory) => factory(parameters));
    const [sums, weights] = [new Float64Array(old.sums), new Float64Array(2)];
    return (motion, table, cells, k) => {
      if (!rowsOf.has(cells)) rowsOf.set(cells, []);
      const rows = rowsOf.get(cells)!;
      const row = (rows[k] ??= new Float64Array(old.width));
      for (let i = 0; i < size; i++) row[i] = motion[k * size + i];
      sums.fill(0);
      for (let j = 1; 2 * j <= k; j++) {
        weights[0] = j / k;
        weights[1] = 2 * j === k ? 1 / 2 : 1;
        convolve(rows[j], rows[k - j], weights, sums);
      }
      if (k === 0) start(row);
      else finish(rows[0], sums, row);
      for (let i = 0; i < rates; i++) motion[(k + 1) * size + i] = cells[SPEED] * row[size + i];
      for (let i = 0; i < width; i++) table[k * (width + 2 * products) + i] = row[size + rates + i];
    };
  };
  // The runtime takes a series without products for a polynomial, so a nonlinear one shows an idle product.
  const products = Math.min(old.sums, 1);
  const counts = { outputs: old.outputs - rates, breaks: old.breaks, guards: old.guards, products };
  return { ...counts, width: width + 2 * products, cells: SUMS + products, start: next, next };
}

export function upgrade(old: EquationsV1, size: number): Equations {
  const { halves, splitting } = old;
  const half = ({ sweeps, rates }: HalfFieldV1): HalfField => ({ substitutions: sweeps, rates });
  return {
    ...old,
    ...{ size, guardedField: null, nonlinearity: 0, legendre: null, jumps: null, hasEnergy: true, forced: false },
    initial: (parameters) => (given, start) => {
      const defaults = new Float64Array(size);
      old.initial(parameters)(defaults);
      for (let i = 0; i < size - 1; i++) if (given[i] === 0) start[i] = defaults[i];
    },
    energy(parameters) {
      const energy = old.energy(parameters);
      return (state, out) => {
        energy(state, out);
        out[2] = out[0];
      };
    },
    halves: halves && { velocity: half(halves.velocity), force: half(halves.force) },
    tableau: upgradeStep(old.tableau),
    splitting: splitting && { ...splitting, step: upgradeStep(splitting.step) },
    fieldSeries: upgradeSeries(old.fieldSeries, size, true),
    conditions: { ...old.conditions, indicators: old.conditions.gaps },
    indicatorSeries: upgradeSeries(old.gapSeries, size, false),
  };
}
