/** The second half of a round: each partition puts the replies in the place of its open terms, and asks again. */
import { indices } from "../../../lib/arrays.ts";
import { CHAINS } from "../../../lib/mesh/trace/chains.ts";
import { jump as jumpChains } from "../../../lib/mesh/trace/jump.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { readShuffle, sealShuffle } from "../../shared/shuffle.ts";
import { LOWER_PARTITION_SIZE, WORK_PER_STORED_BYTE } from "../sizes.ts";
import { keys, type MeshState } from "../state.ts";
import { addOutcomes, type Outcome } from "../tally.ts";
import { beginRound, loadChains } from "../trace/rounds.ts";

const jump: FanOut<unknown, MeshState, number, Outcome, { round: number; isOpen: boolean }> = {
  plan: async ({ lanes }) => indices(lanes),

  async each(partition, { round }, task) {
    const chains = await loadChains(task.scratch, round, partition);
    const asked = await task.scratch.read(keys.asked(round, partition));
    const replies = await readShuffle(task, keys.answers(round), partition);
    const bytes = replies.reduce(
      (sum, reply) => sum + reply.bytes.length,
      chains.cells.byteLength + chains.terms.byteLength,
    );
    task.requireMemory(WORK_PER_STORED_BYTE * bytes, "Tracing the paths of a partition", LOWER_PARTITION_SIZE);
    const answers = replies.map((reply) => CHAINS.unpack(reply.bytes));
    return beginRound(task, round + 1, partition, jumpChains(partition, chains, asked, answers));
  },

  async gather(outcomes, state, task) {
    const round = state.round + 1;
    const receipts = addOutcomes(outcomes).receipts[keys.asks(round)];
    if (receipts) await sealShuffle(task, keys.asks(round), receipts, state.lanes);
    task.release(keys.round(state.round));
    return { round, isOpen: receipts !== undefined };
  },
};
export default jump;
