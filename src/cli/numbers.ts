// A number in a flag: a decimal, or a constant formula in the language of models, such as 2*pi.
import type { Command } from "commander";
import { InputError } from "../errors.js";
import { readNumber } from "../text/numbers.js";

let readConstant: ((text: string, where: string) => number) | undefined;

/**
 * Loads the reader of formulas, unless every flag that may take numbers has only plain ones. It is part of the
 * compiler, which most commands start faster without, and flags are parsed with no chance to wait for it.
 */
export async function loadFormulasFor({ options }: Command, args: readonly string[]): Promise<void> {
  const numeric = options.filter(
    ({ required, flags }) => required && !/<(file|folder|name|name,…|options)>/.test(flags),
  );
  const values = numeric.flatMap(({ long }) =>
    args.flatMap((word, i) =>
      word === long ? (args[i + 1] ?? []) : word.startsWith(`${long}=`) ? word.slice(long!.length + 1) : [],
    ),
  );
  const parts = values.flatMap((value) => value.replace(/^[^=]*=/, "").split(/[:,]/));
  if (parts.some((part) => Number.isNaN(readNumber(part))))
    ({ readConstant } = await import("../../codegen/language/constant.js"));
}

/** `what` names the number in the message. */
export function parseNumber(text: string, what: string): number {
  const plain = readNumber(text);
  if (Number.isFinite(plain)) return plain;
  const refusal = (fix: string): InputError =>
    new InputError(`${what} must be a finite number, but it is ${JSON.stringify(text)}. ${fix}`);
  const pointed = text.trim().replace(",", ".");
  if (Number.isFinite(readNumber(pointed))) throw refusal(`Use a decimal point and no commas, as in ${pointed}.`);
  const fix = "Write it like 10, -0.5, 1e-3 or 2*pi.";
  if (!readConstant || text.trim() === "") throw refusal(fix);
  try {
    return readConstant(text, "As a formula");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The advice for an unknown name is to declare it, which only a model can.
    throw refusal(error.message.includes("unknown name") ? fix : `${fix}\n${error.message}`);
  }
}
