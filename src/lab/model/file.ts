// A model's file, opened in the page. Nothing in it is ever run.
import { parseJson } from "../../../codegen/language/json.js";
import { checkShape } from "../../../codegen/language/schema.js";
import { InputError } from "../../errors.js";
import { decodeText } from "../../text/decode.js";
import { unfence } from "../../text/fence.js";
import type { Fields } from "../address.js";
import { fieldsOf } from "./fields.js";

/** A script that is only imports, comments and `export default defineModel({ … })`. */
const PLAIN_SCRIPT =
  /^(?:\s|\/\/.*\n|import\b[^"']*["'].*\n)*export\s+default\s+(?:defineModel\(\s*(\{[^]*\}),?\s*\)|(\{[^]*\}))\s*;?\s*$/;
/** What JSON shares with a script, then a text in other quotes, then a bare key. */
const TOKEN =
  /("(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\/)|'([^'\\\n]*)'|`([^`\\$]*)`|([\p{L}_$][\p{L}\p{N}_$]*)(?=\s*:)/gu;

function dataInScript(name: string, text: string): unknown {
  const [, called, bare] = PLAIN_SCRIPT.exec(text) ?? [];
  const json = (called ?? bare ?? "").replace(
    TOKEN,
    (_, same, single, back, key) => same ?? JSON.stringify(single ?? back ?? key),
  );
  try {
    return parseJson({ where: name, text: json });
  } catch {
    throw new InputError(
      `${name} computes its model, and the lab runs no code. Open the model as JSON: JSON.stringify(model) gives that.`,
    );
  }
}

export function fieldsInFile({ name, bytes }: { name: string; bytes: Uint8Array }): Fields {
  const text = unfence(decodeText(bytes, name), name).inside;
  const data = /\.m?[tj]s$/i.test(name) ? dataInScript(name, text) : parseJson({ where: name, text });
  return fieldsOf(checkShape(data, `${name}: `));
}
