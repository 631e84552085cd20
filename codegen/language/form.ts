import type { Model } from "../../src/model.js";

const FORMS =
  'Give "coordinates" with "momenta" and a "hamiltonian", or with "velocities" and a "lagrangian"; ' +
  'or else "variables" with "brackets" and a "hamiltonian", or with "rates".';

/** The keys that a model of this form cannot do without. */
function requiredKeys({ velocities, lagrangian, variables, brackets, hamiltonian, rates }: Model): (keyof Model)[] {
  if (velocities || lagrangian !== undefined) return ["coordinates", "velocities", "lagrangian"];
  if (brackets || (variables && hamiltonian !== undefined)) return ["variables", "brackets", "hamiltonian"];
  if (variables) return ["variables", "rates"];
  return rates && hamiltonian === undefined
    ? ["coordinates", "momenta", "rates"]
    : ["coordinates", "momenta", "hamiltonian"];
}

function aboutMissing(key: keyof Model, { coordinates, momenta, variables, rates, forces }: Model): string {
  if (key === "velocities" && coordinates) {
    return `Name the velocity of each coordinate, such as ${JSON.stringify(coordinates.slice(0, 3).map((q) => `v${q}`))}.`;
  }
  if (key === "lagrangian" || (key === "hamiltonian" && momenta)) {
    const kinetic = key === "lagrangian" ? "m*v^2/2" : "p^2/(2*m)";
    return forces
      ? `Forces need the inertia that it gives: for Newton's law, it is the kinetic energy alone, such as "${kinetic}".`
      : `Give a formula in quotes, such as "${kinetic} ${key === "lagrangian" ? "-" : "+"} k*x^2/2".`;
  }
  if (key === "brackets" && variables && rates) {
    return 'Without them, H moves nothing. If the rates are the whole motion, record H under "observables".';
  }
  return FORMS;
}

/** Why the model's keys do not describe one system, if they do not. */
export function formFault(model: Model): string | undefined {
  const { coordinates, momenta, velocities, variables, brackets, hamiltonian, lagrangian, forces } = model;
  if (hamiltonian !== undefined && lagrangian !== undefined) {
    return 'the model has both a hamiltonian and a lagrangian. Keep one: H with "momenta", or L with "velocities".';
  }
  if (momenta && lagrangian !== undefined)
    return 'a lagrangian takes velocities. Give "velocities" in place of "momenta".';
  if (velocities && hamiltonian !== undefined)
    return 'a hamiltonian takes momenta. Give "momenta" in place of "velocities".';
  if ((momenta && velocities) || ((coordinates || momenta || velocities || lagrangian) && (variables || brackets))) {
    return `the model mixes two forms. ${FORMS}`;
  }
  if (forces && variables) return 'forces act on coordinates, and this model has "variables". Give them as "rates".';
  for (const key of requiredKeys(model)) {
    const value = model[key];
    if (value === undefined) return `${key} is missing. ${aboutMissing(key, model)}`;
    if (typeof value === "object" && Object.keys(value).length === 0) return `${key} is empty. Give at least one.`;
  }
  const [partners, key, one] = momenta ? [momenta, "momenta", "momentum"] : [velocities, "velocities", "velocity"];
  if (coordinates?.length === partners?.length) return undefined;
  return `coordinates has ${coordinates!.length} names but ${key} has ${partners!.length}. Give each coordinate one ${one}.`;
}
