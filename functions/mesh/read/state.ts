/** What the read stages hand to each other, and how the last of them closes the catalog. */

import { InputError } from "../../../lib/errors.ts";
import type { TextIndex } from "../../../lib/mesh/read/text-index.ts";
import { formatCount } from "../../../lib/units.ts";
import type { Slot } from "../../runtime/slots.ts";
import { slot } from "../../runtime/slots.ts";
import type { Coordinator } from "../../runtime/stage.ts";
import { UNPACKED_TEXT } from "../../shared/text.ts";
import { type Catalog, type MeshInput, sealParts } from "../parts.ts";
import type { WeldIndex } from "./stages/weld.ts";
import type { MeshTable } from "./tables.ts";
import type { Work } from "./work.ts";

export const readKeys = {
  all: "read",
  tables: slot<readonly MeshTable[]>("read/tables"),
  work: slot<Work>("read/work"),
  index: (file: number): Slot<TextIndex> => slot(`read/index/${file}`),
  unpacked: (file: number, chunk: number) => `read/unpacked/${file}/${chunk}`,
  catalog: (stage: string): Slot<Catalog> => slot(`read/catalog/${stage}`),
  splitters: slot<Float64Array>("read/splitters"),
  weldIndex: slot<WeldIndex>("read/weld-index"),
  /** Shuffles. */
  byId: "read/by-id",
  values: "read/values",
  byPlace: "read/by-place",
  welds: "read/welds",
};

/** The totals of `MeshInput` are zero until no work is left. */
export interface Reading extends MeshInput {
  /** Whether the vertex parts overlap, or lack values that must be matched to them by tag. */
  readonly needsSort: boolean;
  /** Whether the cells are still unread, since their split depends on the welded ids. */
  readonly needsWeld: boolean;
  readonly declaredCells: number | null;
  /** The key of the parts so far. */
  readonly partsKey: Slot<Catalog>;
}

/** Ends a stage: it leaves the parts for the next one or, if there is none, for the rest of the job. */
export async function handOn(
  stage: string,
  state: Reading,
  parts: Catalog,
  task: Coordinator<unknown>,
): Promise<Reading> {
  if (parts.vertices.length === 0) throw new InputError(state.vertexFile, "has no points. Export the mesh again.");
  if (!state.needsWeld && parts.tets.length === 0) {
    const ignored = `${formatCount(state.ignoredCells)} ${state.ignoredCells === 1 ? "cell" : "cells"}`;
    const found = state.ignoredCells > 0 ? `only ${ignored} below three dimensions` : "no cells";
    throw new InputError(state.cellFile, `has no tetrahedra: it has ${found}. Give a volume mesh, not a surface.`);
  }
  if (state.needsSort || state.needsWeld) {
    await task.scratch.save(readKeys.catalog(stage), parts);
    return { ...state, partsKey: readKeys.catalog(stage) };
  }
  task.release(readKeys.all, UNPACKED_TEXT);
  return { ...state, ...(await sealParts(task.scratch, parts)) };
}
