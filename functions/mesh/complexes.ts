/** The nodes of the persistence tree in scratch. */

import type { Complex } from "../../lib/mesh/persistence/complex.ts";
import { packing } from "../../lib/packed.ts";
import { sizeOf } from "../../lib/store/store.ts";
import type { Scratch } from "../runtime/stage.ts";
import { keys } from "./state.ts";

const COMPLEX = packing({
  cells: Float64Array,
  heads: Int32Array,
  starts: Int32Array,
  terms: Int32Array,
  points: Float64Array,
  users: Int32Array,
});

/** Returns its bytes. */
export async function saveComplex(scratch: Scratch, level: number, node: number, complex: Complex): Promise<number> {
  const body = COMPLEX.pack({ ...complex.chains, ...complex });
  await scratch.write(keys.complex(level, node), body);
  return sizeOf(body);
}

export async function loadComplex(scratch: Scratch, level: number, node: number): Promise<Complex> {
  const { points, users, ...chains } = COMPLEX.unpack(await scratch.read(keys.complex(level, node)));
  return { chains, points, users };
}
