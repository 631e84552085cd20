// A view's whole state is the text of its form's fields.
import { InputError } from "../../errors.js";
import { unknownName } from "../../suggest.js";
import type { Fields } from "../address.js";

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** A pause in typing that starts the work. */
export const TYPING_MILLISECONDS = 600;

export interface View {
  readonly form: HTMLFormElement;
  /** Fills the form and starts. Throws InputError if the fields are not the form's. */
  readonly open: (fields: Fields) => void;
  /** Stops all work. */
  readonly close: () => void;
}

export function controlsOf(form: HTMLFormElement): Map<string, Control> {
  return new Map([...form.querySelectorAll<Control>("[name]")].map((control) => [control.name, control]));
}

export function readForm(form: HTMLFormElement): Fields {
  return Object.fromEntries(new FormData(form)) as Fields;
}

/** The fields that are not given return to their defaults. */
export function fillForm(form: HTMLFormElement, fields: Fields): void {
  const controls = controlsOf(form);
  form.reset();
  for (const [name, text] of Object.entries(fields)) {
    const control = controls.get(name);
    if (!control) throw new InputError(unknownName("field", name, [...controls.keys()]));
    if (control instanceof HTMLInputElement && control.type === "checkbox") {
      if (text !== "on") throw new InputError(`${name} is either "on" or left out.`);
      control.checked = true;
    } else control.value = text;
    if (control instanceof HTMLSelectElement && control.value !== text) {
      const choices = [...control.options].map(({ value }) => value).filter(Boolean);
      throw new InputError(unknownName(name, text, choices));
    }
  }
}
