/** Finds the arrays of every format but the tables. */

import { FILES_AT_ONCE } from "../../../lib/batches.ts";
import { mapConcurrently } from "../../../lib/concurrent.ts";
import type { MeshFile } from "../../../lib/mesh/read/file.ts";
import { gmshLayout } from "../../../lib/mesh/read/gmsh.ts";
import type { Layout, LayoutRequest } from "../../../lib/mesh/read/layout.ts";
import { nrrdPiece } from "../../../lib/mesh/read/nrrd.ts";
import { joinPieces, type Piece, type PlacedPiece, placePiece } from "../../../lib/mesh/read/pieces.ts";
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

type WithFile = <T>(number: number, use: (file: MeshFile) => Promise<T>) => Promise<T>;

export async function layOutSections(
  mesh: SectionedMesh,
  counted: readonly Counted[],
  request: LayoutRequest,
  task: Task<unknown>,
): Promise<{ layout: Layout; files: StoredFile[] }> {
  const rangesOf = mesh.files.map((): Counted[] => []);
  for (const range of counted) rangesOf[range.number].push(range);
  const files: StoredFile[] = [];
  const withFile: WithFile = async (number, use) => {
    const ranges = rangesOf[number];
    const stored = { number, input: mesh.files[number], store: mesh.store, unpackedBytes: ranges[0]?.unpackedBytes };
    const given = ranges.length > 0 ? joinBlockCounts(ranges.map(({ counts }) => counts)) : undefined;
    const file = openStored(stored, task, given);
    const result = await use(file);
    const index = given ?? (await file.index);
    if (index) await task.scratch.save(readKeys.index(number), index);
    files[number] = { ...stored, hasIndex: index !== undefined };
    return result;
  };
  return { layout: await layoutOf(mesh, withFile, request, counted.length > 0), files };
}

/** For another field, once `layOutSections` has made the `files` readable. */
export function layOutAgain(
  mesh: SectionedMesh,
  files: readonly StoredFile[],
  request: LayoutRequest,
  task: Task<unknown>,
): Promise<Layout> {
  return layoutOf(
    mesh,
    (number, use) => use(openStored(files[number], task)),
    request,
    files[0].unpackedBytes !== undefined,
  );
}

async function layoutOf(
  mesh: SectionedMesh,
  withFile: WithFile,
  request: LayoutRequest,
  isUnpacked: boolean,
): Promise<Layout> {
  if (mesh.format === "gmsh") return withFile(0, (file) => gmshLayout(file, request));
  const place = async (file: MeshFile): Promise<PlacedPiece[]> => {
    const filled = (await piecesOf(mesh, file, request, isUnpacked)).filter(({ pointCount }) => pointCount > 0);
    return mapConcurrently(filled, 1, (piece) => placePiece(piece, request));
  };
  return joinPieces((await mapConcurrently(mesh.files, FILES_AT_ONCE, (_, number) => withFile(number, place))).flat());
}

export async function piecesOf(
  { format, nrrd }: SectionedMesh,
  file: MeshFile,
  request: LayoutRequest,
  isUnpacked = false,
): Promise<Piece[]> {
  if (format === "xml") return xmlPieces(file);
  if (format === "legacy") return [await legacyPiece(file, request)];
  if (nrrd) return [await nrrdPiece(file, nrrd, isUnpacked ? 0 : nrrd.start, request)];
  if (format === "nifti") return [await (await import("../../../lib/mesh/read/nifti.ts")).niftiPiece(file, request)];
  return (await import("../../../lib/mesh/read/arrays.ts")).arrayPieces(file, request);
}
