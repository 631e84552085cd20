import { readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { lock } from "../../../src/files/lock.js";
import { scratch, until } from "../sweep/helpers.js";

const age = (path, seconds) => utimesSync(path, new Date(), new Date(Date.now() - 1000 * seconds));

test("of two at once, one gets the lock, and the other once it is released", async () => {
  const folder = scratch()();
  const [first, second] = await Promise.allSettled([lock(folder, "map.csv"), lock(folder, "map.csv")]);
  expect(second.reason.message).toMatch(/another sweep is writing map.csv/);
  first.value.release();
  (await lock(folder, "map.csv")).release();
  expect(readdirSync(folder)).toEqual([]);
});

test("a lock from another machine holds until its heartbeat has stopped", async () => {
  const at = scratch();
  writeFileSync(at("lock-0-1@elsewhere"), "");
  await expect(lock(at(), "map.csv")).rejects.toThrow(/process 1 on elsewhere/);
  age(at("lock-0-1@elsewhere"), 90);
  (await lock(at(), "map.csv")).release();
  expect(readdirSync(at())).toEqual([]);
});

test("an owner that slept through a takeover finds out before it writes", async () => {
  const at = scratch();
  const sleeper = await lock(at(), "map.csv");
  age(at(readdirSync(at())[0]), 90);
  const heir = await lock(at(), "map.csv");
  expect(sleeper.check).toThrow(/taken over/);
  sleeper.release();
  expect(heir.check).not.toThrow();
  heir.release();
});

test("an owner whose clock is an hour behind keeps its lock", async () => {
  const at = scratch();
  vi.useFakeTimers({ toFake: ["Date", "setInterval"], now: Date.now() - 3_600_000 });
  onTestFinished(() => void vi.useRealTimers());
  const owner = await lock(at(), "map.csv");
  const file = at(readdirSync(at())[0]);
  utimesSync(file, 1, 1);
  vi.advanceTimersToNextTimer();
  vi.useRealTimers();
  await until(() => statSync(file).mtimeMs > 1000);
  await expect(lock(at(), "map.csv")).rejects.toThrow(/another sweep is writing/);
  owner.release();
});
