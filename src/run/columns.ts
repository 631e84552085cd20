// The columns of a file of events.
import { InputError } from "../errors.js";
import type { System } from "../system.js";
import type { RunEvent } from "./result.js";

/** Its name, its time and the variables. */
export const eventRow = ({ name, t, state }: RunEvent): [string, ...number[]] => [
  name,
  t,
  ...Object.values(state).flat(2),
];

/** Refuses a file of events, with these columns before the variables, if it would be empty or have a name twice. */
export function checkEventColumns({ name, model, variables }: System, columns: readonly string[]): void {
  if (Object.keys(model.events ?? {}).length === 0)
    throw new InputError(`${name} has no events to keep. Give it one, such as events: { section: { when: "x > 0" } }.`);
  const taken = columns.find((column) => variables.includes(column));
  if (taken) throw new InputError(`a file of events has a column "${taken}" of its own. Rename ${taken} in the model.`);
}
