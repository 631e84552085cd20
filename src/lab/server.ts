import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { extname } from "node:path";
import { InputError } from "../errors.js";
import type { Site } from "./site.js";

export const HOST = "127.0.0.1";
const types: Readonly<Record<string, string>> = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

/** The page carries its own policy. A worker's comes with its script: all run WebAssembly, and one builds functions. */
function policyOf(name: string): string {
  if (name.endsWith(".html")) return "frame-ancestors 'none'";
  return `default-src 'none'; script-src '${name === "compiler.js" ? "unsafe-eval" : "wasm-unsafe-eval"}'`;
}

function respond(site: Site, { method, url = "", headers }: IncomingMessage, response: ServerResponse): void {
  const name = url.split("?")[0].slice(1) || "index.html";
  const send = (status: number, body: string, type = "text/plain"): void => {
    response.writeHead(status, {
      "Content-Type": `${type}; charset=utf-8`,
      "Content-Security-Policy": policyOf(name),
      "X-Content-Type-Options": "nosniff",
      "Cache-Control": "no-cache",
      Allow: "GET, HEAD",
    });
    response.end(body);
  };
  // Another site can point its own name at this address. The port is free to differ, as through an SSH tunnel.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? "")) send(403, `Open the lab at ${HOST}.\n`);
  else if (method !== "GET" && method !== "HEAD") send(405, "The lab only serves files.\n");
  else if (!site.has(name)) send(404, "The lab has no such file.\n");
  else send(200, site.get(name)!, types[extname(name)]);
}

/** Serves the site to this computer alone. Port 0 takes any free port. */
export async function serve(site: Site, port: number): Promise<Server> {
  const server = createServer((request, response) => respond(site, request, response));
  try {
    await once(server.listen(port, HOST), "listening");
    return server;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "EADDRINUSE" ? "is in use" : `cannot be opened (${message})`;
    throw new InputError(`port ${port} ${cause}. Choose another with --port, or take any free one with --port 0.`);
  }
}
