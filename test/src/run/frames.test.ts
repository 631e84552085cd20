import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../../codegen/index.js";
import ball from "../../../generated/bouncing-ball/index.js";
import duffing from "../../../generated/duffing/index.js";
import pendulum from "../../../generated/pendulum/index.js";
import { InputError, integrator, restore, RunError, simulate } from "../../../src/index.js";
import { methods } from "../../../src/methods/table.js";
import { Simulation } from "../../../src/run/simulation.js";
import { seal, unseal } from "../../../src/text/sealed.js";
import released from "../../data/generated-v1/index.js";
import { line } from "../../systems.js";

/** The same system without its WebAssembly, so that it runs as TypeScript. */
function scripted(system) {
  const field = (parameters) => system.equations.field(parameters);
  return { ...system, equations: Object.create(system.equations, { field: { value: field } }) };
}

const throughText = (run) => JSON.parse(JSON.stringify(run.save()));

/** Driven, with an impact, a section, a clock that ticks on steps, a singularity and a count that stops it. */
const rattle = line(
  "p^2/2 + q^4/4 + q*cos(t)/3",
  { q: 1, p: 1 },
  {
    events: {
      wall: { when: "q < -0.5", set: { p: "-0.9*p" } },
      turn: { when: "p = 0", stop: 7 },
      tick: { when: "t = 2" },
      ripple: { when: "sin(9*q) > 0", if: "p > 0" },
    },
    singularities: [{ when: "q > 1.2", advice: "Stay lower." }],
  },
);
/** Its runs integrate a momentum that is not its velocity. */
const bead = compile({
  coordinates: ["x"],
  velocities: ["v"],
  parameters: { m: 2 },
  lagrangian: "m*(1 + x^2)*v^2/2 - x^2",
  initial: { x: 1 },
  events: { stop: { when: "x < -0.5", set: { v: "-v" } } },
});
const chain = compile({
  coordinates: ["q[1..N]"],
  momenta: ["p[1..N]"],
  parameters: { N: 3, "m[1..N]": 1 },
  boundaries: { q: 0 },
  hamiltonian: "sum(p[i]^2/(2*m[i]), i = 1..N) + sum((q[i+1] - q[i])^2/2, i = 0..N)",
  initial: { "q[i]": "i/N" },
  events: { middle: { when: "q[2] = 0" } },
});
/** Its energy jumps in time, and its force at a place. */
const switched = line("p^2/2 + abs(q) + q*heaviside(sin(2*t))/2", { q: 1 }, { events: { turn: { when: "p = 0" } } });
/** One step holds many events. */
const free = line("p^2/2", { p: 1 }, { events: { post: { when: "sin(5*q) = 0" } } });
const systems = { rattle, switched, free, bead, chain, ball, duffing, released };

const ways = Object.entries(methods).map(([method, { options }]) => ({
  method,
  ...(options.includes("step") && { step: 0.125 }),
}));

function accepts(system, how) {
  try {
    return Boolean(integrator(system, how));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Frames of any length, some of which end on steps. After each, the run may be looked at, or saved and restored. */
const frames = fc.array(
  fc.record({
    length: fc.oneof(
      fc.constantFrom(0, 0.125, 0.5, 1),
      fc.double({ min: 1e-9, max: 0.05, noNaN: true }),
      fc.nat(1500).map((n) => n / 997),
    ),
    then: fc.constantFrom("nothing", "look", "restore", "restore as TypeScript"),
  }),
  { minLength: 10, maxLength: 40 },
);

function caught(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof RunError) return error.run;
    throw error;
  }
}

test.each(ways)("$method has the bits of one long run, at any frames and restarts", (how) => {
  const names = Object.keys(systems).filter((name) => accepts(systems[name], how));
  expect(names).toContain("rattle");
  const cases = fc.tuple(fc.constantFrom(...names), fc.constantFrom(1, -1), fc.constantFrom(0, -3, 1000.1), frames);
  const property = fc.property(cases, ([name, direction, from, cuts]) => {
    const system = systems[name];
    let t = from;
    const times = cuts.map(({ length }) => (t += direction * length));
    const long = caught(() => simulate(system, { ...how, from, times, until: t + direction }));
    let run = integrator(system, { ...how, from });
    const events = [];
    for (const [i, { then }] of cuts.entries()) {
      const found = caught(() => run.advanceTo(times[i]));
      events.push(...(found.events ?? found));
      if (run.status !== "running") break;
      const columns = system.variables.flatMap((variable) => long.series[variable]);
      expect([run.t, ...Object.values(run.state).flat()]).toEqual([times[i], ...columns.map((column) => column[i])]);
      if (then === "look") expect(run.warnings).toBeInstanceOf(Array);
      else if (then !== "nothing") run = restore(then === "restore" ? system : scripted(system), throughText(run));
    }
    if (run.status !== "running") expect([run.t, run.state, run.status]).toEqual([long.t, long.state, long.status]);
    // An event at the very time of a frame may come with that frame or with the next.
    const isPast = (event) => run.status !== "running" || direction * (t - event.t) > 1e-10;
    expect(events).toEqual(long.events.slice(0, Math.max(events.length, long.events.filter(isPast).length)));

    const uncut = integrator(system, { ...how, from });
    caught(() => uncut.advanceTo(t));
    expect(run.warnings).toEqual(uncut.warnings);
  });
  fc.assert(property, { numRuns: 15 });
});

test.each([{}, { method: "dop853" }, { method: "rk4", step: 0.125 }, { method: "gauss", step: 0.1 }])(
  "a simulation with %j is saved after any work, and goes on to a later end, with the same bits",
  (how) => {
    const format = { format: "test", version: 1 };
    /** Runs to each end in turn, and is rebuilt from its save after each budget of work. */
    function restarted(system, options, ends, budgets) {
      const rows = [];
      let [saved, simulation, round] = [undefined, undefined, 0];
      const save = () => {
        const state = simulation.save();
        if (state) saved = JSON.stringify(seal(format, { state, rows: rows.length }));
        return state;
      };
      for (const until of ends) {
        for (let more = true; more;) {
          simulation?.release();
          simulation = new Simulation(system, { ...options, until }, (row) => rows.push([...row]));
          const stored = saved && unseal(format, JSON.parse(saved));
          rows.length = stored?.rows ?? 0;
          if (stored) simulation.load(stored.state);
          simulation.beforeEnd = save;
          do more = simulation.advance(budgets[round++ % budgets.length]);
          while (more && !save());
        }
      }
      const { status, t, state, events, steps, energyError } = simulation.outcome().run;
      return { rows, status, t, state, events, steps, energyError };
    }
    const cases = fc.tuple(
      fc.constantFrom("rattle", "switched", "free", "ball", "chain"),
      fc.constantFrom(1, -1),
      fc.constantFrom(undefined, 0.01, 0.25, 0.7),
      fc.array(
        fc.oneof(
          fc.constantFrom(0.7, 1, 2, 2.1),
          fc.integer({ min: 1, max: 4000 }).map((n) => n / 997),
        ),
        { maxLength: 3 },
      ),
      fc.array(fc.integer({ min: 2, max: 30 }), { minLength: 3, maxLength: 9 }),
    );
    const property = fc.property(cases, ([name, direction, every, early, budgets]) => {
      const ends = [...early.sort(), 4.3].map((end) => direction * end);
      const run = (...cuts) => restarted(systems[name], { ...how, every }, ...cuts);
      expect(run(ends, [...budgets, 1000])).toEqual(run(ends.slice(-1), [Infinity]));
    });
    fc.assert(property, { numRuns: 15 });
  },
);

test("whether a start is on a boundary does not depend on the first frame", () => {
  const system = line("(p^2 + q^2)/2", { q: Math.cos(Math.PI / 2), p: -1 }, { events: { zero: { when: "q = 0" } } });
  const run = integrator(system);
  expect([...run.advanceTo(1e-3), ...run.advanceTo(4)]).toEqual(simulate(system, { until: 4 }).events);
});

test("an event in a short last step is recorded once", () => {
  const events = { half: { when: "q > 0.5" } };
  expect(simulate(line("p", {}, { events }), { step: 1, until: 0.75 }).events.map(({ t }) => t)).toEqual([0.5]);
});

describe("set", () => {
  const spring = line("p^2/2 + k*q^2/2", { q: 1 }, { parameters: { k: 1 } });

  test.each([{}, { method: "dop853" }, { step: 0.03 }, { method: "gauss", step: 0.03 }])(
    "takes effect at the present time, and counts as work, with %j",
    (how) => {
      const ends = [spring, scripted(spring)].map((system) => {
        let run = integrator(system, how);
        run.advanceTo(1);
        run.set({ parameters: { k: 4 }, state: { p: 3 } });
        expect([run.t, run.state, run.parameters]).toEqual([1, { q: expect.closeTo(Math.cos(1), 9), p: 3 }, { k: 4 }]);
        run.advanceTo(1.5);
        run = restore(system, throughText(run));
        run.advanceTo(3);
        expect(run.state.q).toBeCloseTo(Math.cos(1) * Math.cos(4) + 1.5 * Math.sin(4), 8);
        expect(run.warnings).toEqual([]);
        return run.state;
      });
      expect(ends[0]).toEqual(ends[1]);
    },
  );

  test("before the first frame is a start, and with the present values is nothing", () => {
    const run = integrator(spring);
    run.set({ parameters: { k: 2 }, state: { q: 0, p: 1 } });
    run.advanceTo(1);
    run.set({ parameters: { k: 2 }, state: run.state });
    run.advanceTo(5);
    expect(run.state).toEqual(simulate(spring, { parameters: { k: 2 }, initial: { q: 0, p: 1 }, until: 5 }).state);
  });

  test.each([{}, { method: "dop853" }])("wakes a run that has long been at rest, with %j", (how) => {
    const run = integrator(spring, { ...how, initial: { q: 0 } });
    run.advanceTo(1000);
    run.set({ state: { p: 1 } });
    run.advanceTo(1002);
    expect(run.state.q).toBeCloseTo(Math.sin(2), 9);
  });

  test("keeps a Lagrangian's velocity when its mass or its place changes", () => {
    const run = integrator(bead);
    run.advanceTo(1);
    const { v } = run.state;
    run.set({ parameters: { m: 5 }, state: { x: 2 } });
    expect(run.state).toEqual({ x: 2, v: expect.closeTo(v, 14) });
    run.advanceTo(2);
    const fresh = simulate(bead, { parameters: { m: 5 }, initial: { x: 2, v }, until: 1 });
    expect(run.state.x).toBeCloseTo(fresh.state.x, 10);
  });

  test("takes arrays and their entries, but no other size", () => {
    let run = integrator(chain, { parameters: { N: 2 } });
    run.advanceTo(1);
    run.set({ parameters: { m: [4, 4] }, state: { q: 1, p: [0, 5], "p[2]": 0 } });
    run = restore(chain, throughText(run));
    run.advanceTo(3);
    // The mode in which both move together has the frequency 1/√m.
    expect(run.state.q).toEqual([0, 1].map(() => expect.closeTo(Math.cos(1), 9)));
    expect(() => run.set({ parameters: { N: 3 } })).toThrow("gives a size");
  });

  test("stops a run that it puts where a start would stop", () => {
    const events = { fall: { when: "q < floor", stop: true } };
    const run = integrator(line("p^2/2", { q: 1 }, { parameters: { floor: 0 }, events }));
    run.advanceTo(1);
    run.set({ parameters: { floor: 2 } });
    expect(run.advanceTo(2)).toEqual([{ name: "fall", t: 1, state: { q: 1, p: 0 } }]);
    expect([run.status, run.t, run.advanceTo(3)]).toEqual(["stopped", 1, []]);
    expect(() => run.set({ state: { q: 3 } })).toThrow("has stopped");
  });

  test.each([
    [{ state: { theta: NaN } }, "theta must be a finite number"],
    [{ state: { p: 1, thta: 1 } }, 'Did you mean "theta"'],
    [{ parameters: { theta: 1 } }, "Set it in state"],
    [{ initial: { theta: 1 } }, "unknown option"],
    [{ parameters: { m: 0 } }, "cannot go on from there"],
    [undefined, "must be an object"],
  ])("refuses %j, and changes nothing", (changes, message) => {
    const run = integrator(pendulum);
    run.advanceTo(1);
    expect(() => run.set(changes)).toThrow(message);
    run.advanceTo(5);
    expect(run.state).toEqual(simulate(pendulum, { until: 5 }).state);
  });
});

test("wrong calls are refused with their fix", () => {
  expect(() => integrator(pendulum, { until: 1 })).toThrow("does not use until");
  expect(() => integrator(pendulum, { stp: 1 })).toThrow('Did you mean "step"');
  expect(() => integrator({})).toThrow("must be a system");
  const run = integrator(pendulum);
  expect(() => run.advanceTo()).toThrow("needs a finite time");
  run.advanceTo(0);
  run.advanceTo(-1);
  expect(() => run.advanceTo(0)).toThrow("would turn back");
});

test("a run that fails says so at every call", () => {
  const run = integrator(compile({ variables: ["x"], rates: { x: "x^2" }, initial: { x: 1 } }));
  run.advanceTo(0.5);
  for (const same of [run, run, restore(run.core.system, throughText(run))])
    expect(() => same.advanceTo(2)).toThrow(/failed at t = 1/);
  expect(run.status).toBe("failed");
});

describe("restore", () => {
  const saved = () => {
    const run = integrator(pendulum, { initial: { p: -0 } });
    return throughText(run);
  };

  test("keeps the sign of zero, and ignores the order of keys", () => {
    const reversed = (_, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
    expect(restore(pendulum, JSON.parse(JSON.stringify(saved(), reversed))).state).toEqual({ theta: 1, p: -0 });
  });

  test("takes a model whether it was generated or compiled", () => {
    expect(restore(compile(pendulum.model), saved()).t).toBe(0);
  });

  test("refuses what is not a save of this model", () => {
    const text = JSON.stringify(saved());
    expect(() => restore(pendulum, text)).toThrow("parsed if it is text");
    expect(() => restore(pendulum, JSON.parse(text.replace('"g":1', '"g":2')))).toThrow("damaged or was edited");
    expect(() => restore(pendulum, { ...saved(), version: 2 })).toThrow("of a later precess");
    expect(() => restore(compile({ ...pendulum.model, hamiltonian: "p^2 + theta^2" }), saved())).toThrow(
      "another model",
    );
  });
});
