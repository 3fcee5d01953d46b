/** The input half of the forecast. It reads heads and footers, so the tets of most files are estimated from their points. */

import { mapConcurrently } from "../../../lib/concurrent.ts";
import { type Estimate, estimatePieces, estimateSections, estimateVolume } from "../../../lib/mesh/read/estimate.ts";
import type { InputAccess, InputFile } from "../../runtime/stage.ts";
import type { Forecaster, Work } from "../../shared/forecast.ts";
import { forecastMending } from "../mend/forecast.ts";
import type { MeshOptions } from "../options.ts";
import { rowsPerPart } from "../parts.ts";
import { takesGrids } from "../sizes.ts";
import { identify, type SectionedMesh, type TabularMesh } from "./identify.ts";
import { piecesOf } from "./sections.ts";
import { openMeshFile, preparationOf } from "./stored.ts";
import { describeTables } from "./tables.ts";
import { batchRowsFor, textBytesFor } from "./work.ts";

export interface InputDescription {
  readonly vertices: number;
  /** After splitting. */
  readonly tets: number;
  readonly bytes: number;
  /** Default: 1. */
  readonly files?: number;
  /** Whether the numbers are text, which is counted before it is read. */
  readonly isText?: boolean;
  /** Whether it is in several pieces, which are welded. */
  readonly hasPieces?: boolean;
  /** Whether the vertices must be sorted by id, or matched with their values. */
  readonly needsSort?: boolean;
  /** Whether it is a grid of voxels, which needs no joining unless it is in pieces. */
  readonly isVolume?: boolean;
  /** Whether it has other cells than plain tets. */
  readonly hasSolids?: boolean;
}

/** The files whose heads stand for all. */
const SAMPLED_FILES = 16;
const PER_SECOND = { countedBytes: 150e6, textBytes: 60e6, binaryRows: 3e6, shuffledRows: 2e6 };

export async function describeInput(access: InputAccess<MeshOptions>): Promise<InputDescription> {
  const mesh = await identify(access);
  return "files" in mesh ? describeSections(mesh, access) : describeRows(mesh, access);
}

async function estimate(mesh: SectionedMesh, input: InputFile, access: InputAccess<MeshOptions>): Promise<Estimate> {
  const { format, store, nrrd } = mesh;
  if (nrrd)
    return estimateVolume(
      nrrd.fields.sizes
        ?.trim()
        .split(/\s+/)
        .map(Number)
        .sort((a, b) => b - a)
        .slice(0, 3) ?? [],
    );
  if (format !== "arrays" && format !== "nifti") return estimateSections(access.open(input));
  const { options } = access;
  const request = {
    ...options,
    field: { name: options.field, isNeeded: false },
    batchRows: Infinity,
    walkBytes: Infinity,
  };
  return estimatePieces(
    await piecesOf(mesh, openMeshFile({ number: 0, input, store }, access.open(input), access), request),
  );
}

async function describeSections(mesh: SectionedMesh, access: InputAccess<MeshOptions>): Promise<InputDescription> {
  const { files, format } = mesh;
  const sample = sampleOf(files);
  const estimates = await mapConcurrently(sample, SAMPLED_FILES, (file) => estimate(mesh, file, access));
  const scale = bytesOf(files) / Math.max(1, bytesOf(sample));
  const total = (figure: "vertices" | "tets"): number =>
    Math.ceil(scale * estimates.reduce((sum, one) => sum + one[figure], 0));
  return {
    vertices: total("vertices"),
    tets: total("tets"),
    bytes: mesh.store?.size ?? bytesOf(files),
    files: files.length,
    isText:
      ["xml", "legacy", "gmsh"].includes(format) &&
      sample.length > 0 &&
      (await preparationOf(access.open(sample[0]))) !== "none",
    hasPieces: files.length > 1,
    isVolume: estimates.some(({ isVolume }) => isVolume),
    hasSolids: estimates.some(({ hasSolids }) => hasSolids),
    needsSort: format === "gmsh" && !/^[xyz]$/.test(access.options.field ?? ""),
  };
}

async function describeRows(mesh: TabularMesh, access: InputAccess<MeshOptions>): Promise<InputDescription> {
  const sample = { ...mesh, vertices: sampleOf(mesh.vertices), tets: sampleOf(mesh.tets) };
  const described = await describeTables(sample, access);
  const rows = { vertices: 0, tets: 0 };
  for (const { table, sections } of described) {
    for (const { role, from = 0, to = table.rows } of sections) {
      rows[role] += Math.ceil(((to - from) * bytesOf(mesh[role])) / bytesOf(sample[role]));
    }
  }
  const files = [...new Set([...mesh.vertices, ...mesh.tets])];
  return { ...rows, bytes: bytesOf(files), files: files.length, isText: described.some(({ table }) => table.layout) };
}

const bytesOf = (files: readonly InputFile[]): number => files.reduce((sum, { size }) => sum + size, 0);
const sampleOf = (files: readonly InputFile[]): InputFile[] =>
  files.filter((_, index) => index % Math.ceil(files.length / SAMPLED_FILES) === 0);

/** A guess: a volume with cell data or hidden cells is turned into tets after all. */
export function isGrid({ isVolume, hasPieces }: InputDescription, options: MeshOptions): boolean {
  return isVolume === true && !hasPieces && takesGrids(options);
}

export function forecastRead(input: InputDescription, options: MeshOptions, plan: Forecaster): void {
  const { vertices, tets, bytes, files = 1, isText } = input;
  const rows = rowsPerPart(options, plan.memoryBytes);
  const [vertexParts, tetParts] = [Math.ceil(vertices / rows), Math.ceil(tets / rows)];
  const decoding = (ownVertices: number, ownTets: number): Work => {
    const share = (ownVertices + ownTets) / Math.max(1, vertices + tets);
    const tasks = Math.ceil(ownVertices / rows) + Math.ceil(ownTets / rows);
    return {
      tasks,
      skew: 2,
      seconds: (ownVertices + ownTets) / PER_SECOND.binaryRows + (isText ? (share * bytes) / PER_SECOND.textBytes : 0),
      heldBytes: Math.max(150 * Math.min(rows, ownVertices), 70 * Math.min(rows, ownTets)),
      reads: 4 * (tasks + share * files) + (4 * ownTets) / batchRowsFor(rows),
      writes: tasks + 1,
      bytesRead: share * bytes,
      bytesWritten: 32 * ownVertices + 16 * ownTets,
    };
  };
  const shuffle = (from: string, to: string): void => {
    const pieces = Math.min(vertices, vertexParts ** 2);
    const moved = { mappers: vertexParts, reducers: vertexParts, pieces, bytes: 40 * vertices };
    const work = {
      tasks: vertexParts,
      seconds: vertices / PER_SECOND.shuffledRows,
      heldBytes: 200 * Math.min(rows, vertices),
    };
    plan.fanOut(from, { ...work, reads: 2 * vertexParts, bytesRead: moved.bytes, sends: [moved] });
    plan.fanOut(to, { ...work, writes: vertexParts + 1, bytesWritten: moved.bytes, receives: [moved] });
  };
  const scans = isText ? Math.max(files, Math.ceil(bytes / textBytesFor(rows))) : 0;
  plan.fanOut("scan", {
    tasks: scans,
    seconds: isText ? bytes / PER_SECOND.countedBytes : 0,
    heldBytes: (isText ? 2 * Math.min(bytes, textBytesFor(rows)) : 0) + 4000 * (vertexParts + tetParts),
    reads: 2 * scans + 5 * files,
    writes: scans + 1,
    bytesRead: isText ? bytes : Math.min(bytes, 2 ** 20 * files),
  });
  if (isGrid(input, options)) {
    plan.fanOut("decode", { ...decoding(vertices, 0), bytesRead: bytes, bytesWritten: 8 * vertices });
    plan.fanOut("split", { tasks: 0, reads: 3, writes: 1 });
    return;
  }
  plan.fanOut("decode", decoding(vertices, tets));
  if (input.needsSort) shuffle("deal", "sort");
  forecastMending(input, options, plan);
}
