import { expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import henonHeiles from "../../../generated/henon-heiles/index.js";
import { lyapunov } from "../../../src/analysis/index.js";
import { resolveOptions } from "../../../src/run/simulation.js";
import { startOf } from "../../../src/run/start.js";
import { createExponents } from "../../../src/sweep/exponents.js";
import { expectClose } from "../analysis/stability/helpers.js";

const column = (system, options, runs) =>
  createExponents(system, resolveOptions(system, options))(runs.map((parameters) => startOf(system, { parameters })));

test.each([{}, { method: "dop853" }, { step: 0.1 }, { step: 0.1, method: "gauss" }])(
  "with %j, the column is what lyapunov gives",
  (how) => {
    const runs = [-0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6].map((y0) => ({ y0 }));
    const options = { until: 60, ...how };
    const [outside, ...found] = column(henonHeiles, options, [{ y0: -0.9 }, ...runs]);
    expect(outside).toBeNaN();
    expectClose(
      found,
      runs.map((parameters) => lyapunov(henonHeiles, { ...options, parameters }).exponents[0]),
      1e-9,
    );
  },
);

test.each([{}, { method: "dop853" }, { step: 0.001, method: "rk4" }])(
  "with %j, growth and decay far beyond the range of a double are followed",
  (how) => {
    const system = compile({ variables: ["x"], parameters: { k: 1 }, rates: { x: "k*x" } });
    const rates = [-5, -1, 0, 2, 5];
    expectClose(
      column(
        system,
        { until: 400, ...how },
        rates.map((k) => ({ k })),
      ),
      rates,
      1e-9,
    );
  },
);
