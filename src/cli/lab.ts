import type { AddressInfo } from "node:net";
import type { Command } from "commander";
import { InputError } from "../errors.js";
import { examples } from "./help.js";

const DEFAULT_PORT = 8642;

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InputError(`--port must be a whole number from 0 to 65535, but it is ${JSON.stringify(text)}.`);
}

export function registerLab(program: Command): void {
  program
    .command("lab")
    .description("fly and tune the Levitron, or run any model, live in a browser")
    .option("--port <number>", `serve on this port (${DEFAULT_PORT}); 0 takes any free one`, parsePort)
    .option("--out <folder>", "write the lab as a static site instead of serving it")
    .addHelpText("after", examples("precess lab", "precess lab --out site"))
    .action(async ({ port, out }: { port?: number; out?: string }) => {
      const { readSite } = await import("../lab/site.js");
      if (out === undefined) {
        const { HOST, serve } = await import("../lab/server.js");
        const server = await serve(readSite(), port ?? DEFAULT_PORT);
        console.log(`The lab is at http://${HOST}:${(server.address() as AddressInfo).port}/ (Ctrl-C stops it)`);
      } else {
        if (port !== undefined) throw new InputError("--out writes files and serves nothing. Leave --port out.");
        const { exportSite } = await import("../lab/export.js");
        exportSite(readSite(), out);
        console.log(`Wrote the lab to ${out}. Any static web server can serve it.`);
      }
    });
}
