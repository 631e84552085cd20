import vector from "../../../generated/levitron-vector/index.js";
import euler from "../../../generated/levitron/index.js";
import { answer } from "../remote.js";
import { flightCalls } from "./flight.js";

answer(flightCalls(() => ({ vector, euler })));
