import { expect, onTestFinished, test, vi } from "vitest";
import { Remote } from "../../../src/lab/remote.js";

/** Echoes each call, until one is named "hang". */
class Echo {
  static made = 0;
  number = ++Echo.made;
  postMessage([name, argument]) {
    this.hangs ||= name === "hang";
    if (!this.hangs) queueMicrotask(() => this.onmessage({ data: { value: [this.number, argument] } }));
  }
  terminate() {}
}

test("a call does not wait for ever behind a cancelled one, and a worker that answers is kept", async () => {
  vi.stubGlobal("Worker", Echo);
  onTestFinished(() => vi.unstubAllGlobals());
  const remote = new Remote("worker.js", 20);
  void remote.call("echo", "cancelled");
  remote.cancel();
  expect(await remote.call("echo", "a")).toEqual([1, "a"]);
  void remote.call("hang");
  remote.cancel();
  expect(await remote.call("echo", "b")).toEqual([2, "b"]);
});
