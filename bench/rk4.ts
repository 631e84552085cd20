import { solve } from "../generated/levitron/index.js";
import { table } from "../src/text/table.js";
import { duration } from "../src/text/words.js";
import { bestInTurns, bestTime, CENTRE_AT_100, distance } from "./measure.js";
import { peer, type PeerResult } from "./peer.js";

export async function run(): Promise<void> {
  const position = (): number[] => Object.values(solve({ method: "rk4", step: 1e-3, until: 100 }).state);
  const cpp = (): Promise<PeerResult> => peer("euler", "rk4", 1e-3);
  const times = await bestInTurns([async () => (await cpp()).seconds, () => bestTime(position)]);
  const rows = Object.entries({ "C++": (await cpp()).position, precess: position() }).map(([name, position], i) => [
    name,
    distance(position, CENTRE_AT_100).toExponential(1),
    duration(times[i]),
    (times[i] / times[0]).toFixed(2),
  ]);
  console.log(table([["levitron, step 1e-3, t = 100", "error", "time", "× C++"], ...rows], "lrrr"));
}
