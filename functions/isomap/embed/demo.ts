import { encodeNpy } from "../../../lib/formats/npy.ts";
import { eulerRoll } from "../../../lib/isomap/roll.ts";
import type { Demo } from "../../runtime/command.ts";

const POINTS = 4000;

/** The Euler Swiss roll, with its true coordinates to colour and to score the result. */
export default async function demo(): Promise<Demo> {
  const { points, truth } = eulerRoll(POINTS, 1);
  return {
    files: {
      "roll.npy": Buffer.concat(encodeNpy(points, [POINTS, 3])),
      "truth.npy": Buffer.concat(encodeNpy(truth, [POINTS, 2])),
    },
    inputs: ["roll.npy"],
    options: { truth: "truth.npy" },
  };
}
