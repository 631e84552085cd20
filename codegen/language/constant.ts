import { evaluate } from "../algebra/evaluate.js";
import { Scope } from "./scope.js";
import { quote } from "./source.js";

/** The value of a formula without a model's names, such as "1/3" or "2*pi". `where` begins each message. */
export function readConstant(text: string, where: string): number {
  const scope: Scope = new Scope({}, "");
  const [value] = evaluate([scope.formula(scope.source(where, text))], () => NaN);
  if (!Number.isFinite(value)) scope.refuse(where, `${quote(text)} is not a finite constant.`);
  return value;
}
