// Floquet's theory: small motions of a driven model, about a state that is at rest or repeats with the drive.
import type { Start } from "../../run/start.js";
import type { System } from "../../system.js";
import { at, FEW_PHASES, PHASES } from "../drive.js";
import { attempt, Flow } from "../orbit/flow.js";
import { floquetExponents, multipliersOf } from "../orbit/multipliers.js";
import { inScales, scalesOf } from "../orbit/scales.js";
import { CLOSED, type Closure, shoot } from "../orbit/shooting.js";
import { nearestEquilibrium } from "./equilibrium.js";
import { isOnKink } from "./kinks.js";
import { classify } from "./modes.js";
import { isStationary, withoutNoise } from "./newton.js";
import { ReducedField } from "./reduced.js";
import type { Modes } from "./result.js";
import { shownState } from "./shown.js";
import { casimirsAt, structureOf } from "./structure.js";

/** The state at t = 0 and the modes about it, if there is one near the start. */
export function floquet(
  system: System,
  start: Start,
  period: number,
): { state: readonly number[]; modes: Modes; isKinked: boolean } | undefined {
  const structure = structureOf(system, start);
  const flow = new Flow(system, start, period);
  const field = new ReducedField(system, start.parameters, structure.keepsCasimirs);
  const frozen = nearestEquilibrium(field, at(system, start.state, PHASES[0] * period));
  const rest = frozen.outcome === "settled" ? withoutNoise(field, frozen) : undefined;
  const staysAtRest =
    rest &&
    PHASES.slice(0, FEW_PHASES).every((phase) =>
      isStationary(field.expand(at(system, rest, phase * period)), frozen.sizes),
    );

  const shown = (state: Float64Array): number[] => shownState(system, { ...start, state: at(system, state, 0) });
  const response = (from: Float64Array): Closure | undefined => {
    const closure = attempt(() => shoot(flow, { state: shown(from), period, isDriven: true, held: [] }));
    return closure && closure.gap <= CLOSED ? closure : undefined;
  };
  const atRest = (state: number[]): Pick<Closure, "state" | "monodromy" | "gap"> => {
    const derivative = flow.derivative(state, 0, period);
    return { state, monodromy: inScales(derivative.matrix, scalesOf([state], [derivative])), gap: 0 };
  };
  const found =
    staysAtRest && !flow.hasImpacts
      ? attempt(() => atRest(shown(rest)))
      : (response(start.state) ?? (rest && response(rest)));
  if (!found) return undefined;

  const exponents = floquetExponents(multipliersOf(found), period);
  const { decayRates, zeroModes, neutralModes, ...rates } = classify(exponents, false);
  const free = Math.max(0, zeroModes - casimirsAt(system, start, structure));
  const modes =
    structure.isHamiltonian && (!flow.hasImpacts || decayRates.length === 0)
      ? { ...rates, decayRates: [], zeroModes: Math.ceil(free / 2), neutralModes: 0 }
      : { ...rates, decayRates, zeroModes: free, neutralModes };
  return { state: found.state, modes, isKinked: !!staysAtRest && isOnKink(system, field, frozen) };
}
