/** The stage that runs a shuffle's second level. */

import { paddingFor } from "../../../lib/arrays.ts";
import type { FanOut } from "../stage.ts";
import { PIECE, RELAYED, readIndex, readPieces, shuffleKeys } from "./pieces.ts";
import type { Relay } from "./plan.ts";
import { RELAYS_AT_ONCE } from "./plan.ts";
import type { RelayState } from "./sealing.ts";

const relay: FanOut<unknown, RelayState, Relay, null, RelayState> = {
  concurrency: RELAYS_AT_ONCE,

  async plan({ toRelay }, task) {
    return (await Promise.all(toRelay.map((name) => task.scratch.load(shuffleKeys.relays(name))))).flat();
  },

  async each({ name, relay, from, to, firstMapper, lastMapper }, _state, { scratch }) {
    const { pieces } = await readIndex(scratch, shuffleKeys.firstIndex(name), from, to);
    const own = pieces.filter((_, word) => {
      const mapper = pieces[word - (word % PIECE.words) + PIECE.mapper];
      return mapper >= firstMapper && mapper <= lastMapper;
    });
    const parts = (await readPieces(scratch, name, own)).flatMap((bytes) => [bytes, paddingFor(bytes.length)]);
    await scratch.write(shuffleKeys.object(name, RELAYED + relay), parts);
    return null;
  },

  combine: () => null,

  async gather(_results, { toRelay }, task) {
    task.release(...toRelay.map(shuffleKeys.firstLevel));
    return { needsRelay: false, toRelay: [] };
  },
};
export default relay;
