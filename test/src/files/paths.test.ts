import { expect, test, vi } from "vitest";
import { destinationOf, obstacleTo } from "../../../src/files/paths.js";

vi.mock("node:path", async (original) => (await original()).win32);
vi.mock("node:fs", async (original) => ({ ...(await original()), existsSync: () => false }));

test("on Windows, the search for a folder ends at a missing drive", () => {
  expect(obstacleTo("Q:\\runs\\out.csv", "file")).toBe("there is no drive Q:\\");
  expect(destinationOf("Q:\\runs\\out.csv")).toBe("Q:\\runs\\out.csv");
});
