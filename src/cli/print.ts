// Results go to standard output, and all else to standard error.
import { json } from "../text/json.js";

export function warn(message: string): void {
  console.error(`warning: ${message}`);
}

export function complain(error: unknown): void {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
}

export async function printJson(value: unknown): Promise<void> {
  for (const chunk of json(value)) {
    const failure = await new Promise((resolve) => process.stdout.write(chunk, resolve));
    if (failure) return;
  }
}
