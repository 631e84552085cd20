import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { test } from "vitest";
import { examplesOf } from "../examples.js";
import { scratch } from "../src/sweep/helpers.js";
import { useBrowser } from "./browser.js";

const open = useBrowser();

test("the manual's pendulum swings, and coasts once gravity is switched off", async () => {
  const at = scratch();
  const [script, html] = ["js", "html"].map(
    (kind) => examplesOf("docs/frames.md").find(({ language }) => language === kind).code,
  );
  await build({ stdin: { contents: script, resolveDir: "." }, bundle: true, outfile: at("swing.bundle.js") });
  writeFileSync(at("swing.html"), html);
  const page = await open(pathToFileURL(at("swing.html")).href);
  const passes = (degrees) =>
    page.waitForFunction((least) => document.querySelector("#rod").transform.baseVal[0]?.angle > least, degrees);

  // It starts at −115°, and under gravity could never pass +115°.
  await passes(100);
  await page.locator("input").fill("0");
  await page.waitForTimeout(100);
  await page.locator("svg").click();
  await page.waitForFunction(() => Math.abs(document.querySelector("#rod").transform.baseVal[0].angle) > 180);
});
