/** Forecasts the mending of a sound mesh: its skin is that of a block, and nothing on it meets but the seams of pieces. */
import type { Forecaster } from "../../shared/forecast.ts";
import type { MeshOptions } from "../options.ts";
import { rowsPerPart } from "../parts.ts";
import type { InputDescription } from "../read/forecast.ts";
import { slabBytes, WORK_PER_SKIN_BYTE } from "./slabs.ts";

const SECONDS_PER = { skinnedTet: 3e-8, skinByte: 1.5e-8, splitTet: 5e-8, vertex: 1e-7 };
const BYTES = { face: 40, point: 56, vertex: 32, tet: 16 };

export function forecastMending(input: InputDescription, options: MeshOptions, plan: Forecaster): void {
  const { vertices, tets, files = 1, hasPieces, isVolume, hasSolids } = input;
  const rows = rowsPerPart(options, plan.memoryBytes);
  const [vertexParts, cellParts] = [Math.ceil(vertices / rows), Math.ceil(tets / rows)];
  const overCells = {
    tasks: cellParts,
    heldBytes: 70 * Math.min(rows, tets),
    reads: 3 * cellParts,
    bytesRead: BYTES.tet * tets,
  };
  const joins = options.weld !== false && (hasPieces || !isVolume);
  const welds = joins && (hasPieces === true || options.weld === true);
  if (joins) {
    const facesIn = (blocks: number): number => Math.min(4 * tets, 12 * blocks * (tets / 6 / blocks) ** (2 / 3));
    const faces = facesIn(hasPieces ? files : 1);
    const skinBytes = faces * (BYTES.face + BYTES.point / 2) + (welds ? BYTES.point * vertices : 0);
    const room = slabBytes(options, plan.memoryBytes);
    const [unmatched, slabs] = [BYTES.face * facesIn(cellParts), Math.ceil(skinBytes / room)];
    const locators = Math.ceil(unmatched / room) + (welds ? vertexParts : 0);
    const sent = { mappers: cellParts, reducers: vertexParts, pieces: 2 * cellParts, bytes: unmatched };
    const binned = {
      mappers: locators,
      reducers: 64 * slabs,
      pieces: Math.min(faces, 16 * locators * slabs),
      bytes: skinBytes,
    };
    const onSkin = {
      seconds: SECONDS_PER.skinByte * skinBytes,
      heldBytes: WORK_PER_SKIN_BYTE * Math.min(room, skinBytes),
    };
    plan.fanOut("skin", { ...overCells, seconds: SECONDS_PER.skinnedTet * tets, writes: 2, sends: [sent] });
    const fetched = { reads: 4 * locators + 2 * vertexParts, bytesRead: BYTES.vertex * vertices };
    plan.fanOut("locate", {
      ...onSkin,
      ...fetched,
      heldBytes: onSkin.heldBytes + BYTES.vertex * Math.min(rows, vertices),
      tasks: locators,
      writes: locators + 2,
      receives: [sent],
      sends: [binned],
    });
    if (options.weld === undefined && faces > vertices)
      plan.fanOut("match", { ...onSkin, tasks: slabs, reads: (4 + locators) * slabs });
    plan.fanOut("meet", {
      ...onSkin,
      tasks: slabs,
      reads: (6 + 2 * locators) * slabs,
      writes: 2 * slabs,
      bytesRead: skinBytes,
    });
  }
  if (welds) {
    const moved = { bytesRead: BYTES.vertex * vertices, bytesWritten: BYTES.vertex * vertices };
    plan.fanOut("revalue", {
      ...moved,
      tasks: vertexParts,
      seconds: SECONDS_PER.vertex * vertices,
      heldBytes: 100 * Math.min(rows, vertices),
      reads: 4 * vertexParts,
      writes: vertexParts + 1,
    });
  }
  const splitting = {
    ...overCells,
    seconds: SECONDS_PER.splitTet * tets,
    writes: cellParts + 1,
    bytesWritten: BYTES.tet * tets,
  };
  plan.fanOut("split", hasSolids || welds ? splitting : { tasks: 0, reads: 2, writes: 1 });
}
