/** The first half of a round: each partition tells the others where the paths lead that enter it. */
import { indices, viewAs } from "../../../lib/arrays.ts";
import { CHAINS } from "../../../lib/mesh/trace/chains.ts";
import { answer } from "../../../lib/mesh/trace/jump.ts";
import type { FanOut } from "../../runtime/stage.ts";
import { type Receipt, readShuffle, sealShuffle, writeShuffle } from "../../shared/shuffle.ts";
import { keys, type MeshState } from "../state.ts";
import { loadChains } from "../trace/rounds.ts";

const reply: FanOut<unknown, MeshState, number, Receipt, object> = {
  plan: async ({ lanes }) => indices(lanes),

  async each(partition, { round }, task) {
    const asks = await readShuffle(task, keys.asks(round), partition);
    const names = asks.map(({ bytes }) => viewAs(Float64Array, bytes));
    const { answers, asked } = answer(await loadChains(task.scratch, round, partition), names);
    await task.scratch.write(keys.asked(round, partition), asked);
    const pieces = answers.flatMap((rows, i) =>
      rows.heads.length > 0 ? [[asks[i].mapper, CHAINS.pack(rows)] as const] : [],
    );
    return writeShuffle(task, keys.answers(round), partition, pieces);
  },

  async gather(receipts, { round, lanes }, task) {
    task.release(keys.asks(round));
    await sealShuffle(task, keys.answers(round), receipts, lanes);
    return {};
  },
};
export default reply;
