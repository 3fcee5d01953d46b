/** Each bucket answers the ways' questions, in the order asked. A way sees only the nodes of its own file. */

import { bytesOf, indices } from "../../../../lib/arrays.ts";
import { nodeLocator } from "../../../../lib/polygonize/read/osm-join.ts";
import type { FanOut } from "../../../runtime/stage.ts";
import { type Receipt, readShuffle, sealShuffle, writeShuffle } from "../../../shared/shuffle.ts";
import { NODES_PIECE } from "../osm-send.ts";
import { type Searching, workKeys } from "../work.ts";
import type { Joining } from "./parse.ts";

const locate: FanOut<unknown, Searching & Joining, number, Receipt, object> = {
  plan: async ({ buckets }) => indices(buckets),

  async each(bucket, _state, task) {
    const pieces = (await readShuffle(task, workKeys.nodes, bucket)).map(({ mapper, bytes }) => {
      const piece = NODES_PIECE.unpack(bytes);
      return { ...piece, mapper, file: piece.file[0] };
    });
    const answers = [...new Set(pieces.map(({ file }) => file))].flatMap((file) => {
      const ofFile = pieces.filter((piece) => piece.file === file);
      const placesOf = nodeLocator(ofFile);
      return ofFile.map(({ mapper, wanted }) => [mapper, bytesOf(placesOf(wanted))] as const);
    });
    return writeShuffle(task, workKeys.places, bucket, answers);
  },

  async gather(receipts, { mappers }, task) {
    task.release(workKeys.nodes);
    await sealShuffle(task, workKeys.places, receipts, mappers);
    return {};
  },
};
export default locate;
