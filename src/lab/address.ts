// The state in the URL: #v=1&view=top&spin=7, with the text of each field of the view's form under its name.
import { InputError } from "../errors.js";
import { unknownName } from "../suggest.js";

const VERSION = "1";
/** The view of any model keeps the name that released links have. */
const views = ["top", "hamiltonian", "tune"] as const;

export type Fields = Readonly<Record<string, string>>;

export interface Address {
  readonly view: (typeof views)[number];
  readonly fields: Fields;
}

export function writeAddress({ view, fields }: Address): string {
  const filled = Object.entries(fields).filter(([, text]) => text !== "");
  return `#${new URLSearchParams([["v", VERSION], ["view", view], ...filled])}`;
}

export function readAddress(hash: string): Address {
  const query = hash.replace(/^#/, "");
  if (query === "") return { view: "top", fields: {} };
  try {
    decodeURIComponent(query);
  } catch {
    throw new InputError("it has been cut short or garbled.");
  }
  const { v, view = "top", ...fields } = Object.fromEntries(new URLSearchParams(query));
  if (v !== VERSION) throw new InputError(`this lab reads only links that have v=${VERSION}.`);
  const known = views.find((name) => name === view);
  if (!known) throw new InputError(unknownName("view", view, views));
  return { view: known, fields };
}
