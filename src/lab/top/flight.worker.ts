import { answer } from "../remote.js";
import { type TopOptions, TopFlight } from "./flight.js";

let flight: TopFlight;

const calls = {
  /** Returns the name of the model that flies. */
  start: (options: TopOptions) => (flight = new TopFlight(options)).system.name,
  next: (until: number) => flight.next(until),
};

export type FlightCalls = typeof calls;
answer(calls);
