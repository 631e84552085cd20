import { expect, test } from "vitest";
import { expectFigures, expectPrinted } from "./printed.js";

const printed = "q1   -1.23456e-7 (rad)\n\nsteps  120, in 3.1 ms\n";

test.each(["q1 −1.23e-7 (rad)", "q1 -1.2345…e-7 …\nsteps 120, in …", "…\nsteps 120, in 3.1 ms"])(
  "%j is what was printed",
  (shown) => {
    expectPrinted(printed, shown);
  },
);

test.each(["q1 -1.24e-7 (rad)", "q2 -1.23e-7 (rad)", "q1 1.23e-7 (rad)", "steps 121, …", "steps 120", "steps …\nq1 …"])(
  "%j is not",
  (shown) => {
    expect(() => expectPrinted(printed, shown)).toThrow(/not in/);
  },
);

test("the figures of a comment are checked, and its words are not", () => {
  expectFigures("-0.9999999999998 [ [ 3.73220470 ] ]", "−1, and then [[3.7322…]]");
  expect(() => expectFigures("-0.99", "−1")).toThrow(/not in/);
});
