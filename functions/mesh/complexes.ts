/** The nodes of the persistence tree in scratch. */
import { packArrays, unpackArrays } from "../../lib/arrays.ts";
import type { Complex } from "../../lib/mesh/persistence/complex.ts";
import { sizeOf } from "../../lib/store/store.ts";
import type { Scratch } from "../runtime/stage.ts";
import { keys } from "./state.ts";

/** Returns its bytes. */
export async function saveComplex(scratch: Scratch, level: number, node: number, complex: Complex): Promise<number> {
  const { cells, heads, starts, terms } = complex.chains;
  const body = packArrays([cells, heads, starts, terms, complex.points, complex.users]);
  await scratch.write(keys.complex(level, node), body);
  return sizeOf(body);
}

export async function loadComplex(scratch: Scratch, level: number, node: number): Promise<Complex> {
  const types = [Float64Array, Int32Array, Int32Array, Int32Array, Float64Array, Int32Array] as const;
  const [cells, heads, starts, terms, points, users] = unpackArrays(
    types,
    await scratch.read(keys.complex(level, node)),
  );
  return { chains: { cells, heads, starts, terms }, points, users };
}
