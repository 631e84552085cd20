import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { expect, test } from "vitest";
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
  const page = await open("about:blank");
  // On the real clock, the bob's speed at the push would depend on the machine's load.
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  await page.goto(pathToFileURL(at("swing.html")).href);
  const thetaAfter = async (frames) => {
    await page.clock.runFor(16 * frames);
    return page.locator("#rod").evaluate((rod) => (-Math.PI / 180) * rod.transform.baseVal[0].angle);
  };

  expect(await thetaAfter(1)).toBeCloseTo(2, 5);
  // Half a period is 2 K(sin 1) / √9.81 = 1.333 s.
  const turned = await thetaAfter(83);
  expect(turned).toBeCloseTo(-2, 3);
  await page.locator("input").fill("0");
  const coasted = await thetaAfter(100);
  await page.locator("svg").click();
  // The push adds 1 to the speed, for 1.6 s.
  expect((await thetaAfter(100)) - coasted).toBeCloseTo(coasted - turned + 1.6, 5);
});
