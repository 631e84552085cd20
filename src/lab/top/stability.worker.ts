import { stableSpins } from "../../levitron/spins.js";
import { answer } from "../remote.js";

const calls = { stableSpins };

export type StabilityCalls = typeof calls;
answer(calls);
