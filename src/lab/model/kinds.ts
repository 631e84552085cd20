/** The fields that each kind of model has and others lack. Every field is named as its key in a model's file. */
export const kinds = {
  hamiltonian: ["hamiltonian", "coordinates", "momenta", "forces"],
  lagrangian: ["lagrangian", "coordinates", "velocities", "forces"],
  brackets: ["hamiltonian", "variables", "brackets"],
  rates: ["variables"],
} as const satisfies Record<string, readonly string[]>;

export type Kind = keyof typeof kinds;
