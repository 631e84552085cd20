// Results go to standard output, and all else to standard error.
import { once } from "node:events";
import { json } from "../text/json.js";

export function warn(message: string): void {
  console.error(`warning: ${message}`);
}

export function complain(error: unknown): void {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
}

export async function printJson(value: unknown): Promise<void> {
  for (const chunk of json(value)) if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
}
