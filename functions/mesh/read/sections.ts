/** Finds the arrays of VTK and Gmsh files. */

import { FILES_AT_ONCE } from "../../../lib/batches.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import type { MeshFile } from "../../../lib/mesh/read/file.ts";
import { gmshLayout } from "../../../lib/mesh/read/gmsh.ts";
import type { Layout, LayoutRequest } from "../../../lib/mesh/read/layout.ts";
import { joinPieces, type PlacedPiece, placePiece } from "../../../lib/mesh/read/pieces.ts";
import { joinBlockCounts } from "../../../lib/mesh/read/text-index.ts";
import { legacyPiece } from "../../../lib/mesh/read/vtk-legacy.ts";
import { xmlPieces } from "../../../lib/mesh/read/vtk-xml.ts";
import type { Task } from "../../runtime/stage.ts";
import type { SectionedMesh } from "./identify.ts";
import { readKeys } from "./state.ts";
import { openStored, type StoredFile } from "./stored.ts";

/** The counts of a range of a file's blocks. */
export interface Counted {
  readonly number: number;
  readonly counts: Uint32Array;
  readonly unpackedBytes?: number;
}

export async function layOutSections(
  mesh: SectionedMesh,
  counted: readonly Counted[],
  request: LayoutRequest,
  task: Task<unknown>,
): Promise<{ layout: Layout; files: StoredFile[] }> {
  const rangesOf = mesh.files.map((): Counted[] => []);
  for (const range of counted) rangesOf[range.number].push(range);
  const files: StoredFile[] = [];
  const withFile = async <T>(number: number, use: (file: MeshFile) => Promise<T>): Promise<T> => {
    const ranges = rangesOf[number];
    const stored = { number, input: mesh.files[number], unpackedBytes: ranges[0]?.unpackedBytes };
    const given = ranges.length > 0 ? joinBlockCounts(ranges.map(({ counts }) => counts)) : undefined;
    const file = openStored(stored, task, given);
    const result = await use(file);
    const index = given ?? (await file.index);
    if (index) await task.scratch.save(readKeys.index(number), index);
    files[number] = { ...stored, hasIndex: index !== undefined };
    return result;
  };
  if (mesh.format === "gmsh") return { layout: await withFile(0, (file) => gmshLayout(file, request)), files };
  const place = async (file: MeshFile): Promise<PlacedPiece[]> => {
    const pieces = mesh.format === "xml" ? await xmlPieces(file) : [await legacyPiece(file, request)];
    const filled = pieces.filter(({ pointCount }) => pointCount > 0);
    return mapConcurrently(filled, 1, (piece) => placePiece(piece, request.field));
  };
  const pieces = await mapConcurrently(mesh.files, FILES_AT_ONCE, (_, number) => withFile(number, place));
  return { layout: joinPieces(pieces.flat()), files };
}
