import { dashed, methodOptionNames, type MethodOptions } from "./options.js";

/** A method and its options as the words of `compare --run`, such as "mpe order=8 step=0.05". */
export function printRun(options: MethodOptions): string {
  const given = methodOptionNames.filter((name) => name in options);
  return given.map((name) => `${name === "method" ? "" : `${dashed(name)}=`}${options[name]}`).join(" ");
}
