/** What the stages that read and mend a mesh hand to each other. */
import type { Ring } from "../../../lib/mesh/cells/cells.ts";
import type { Contact } from "../../../lib/mesh/mend/contacts.ts";
import type { Amendments } from "../../../lib/mesh/mend/seams.ts";
import type { Binning, Slab } from "../../../lib/mesh/mend/slabs.ts";
import type { TextIndex } from "../../../lib/mesh/read/text-index.ts";
import { type Slot, slot } from "../../runtime/slots.ts";
import type { Task } from "../../runtime/stage.ts";
import type { MeshInput, VertexEntry } from "../parts.ts";
import type { CellEntry } from "./cell-parts.ts";
import type { MeshTable } from "./tables.ts";
import type { Work } from "./work.ts";

export interface Parts {
  /** By their first id. */
  readonly vertices: readonly VertexEntry[];
  /** In the order of the file. */
  readonly cells: readonly CellEntry[];
}

/** The added vertices: the centres of faces, and then those of each cell part's cells. */
export interface Added {
  readonly firstFaceId: number;
  readonly faces: readonly Ring[];
  readonly firstIds: readonly number[];
}

export const readKeys = {
  all: "read",
  tables: slot<readonly MeshTable[]>("read/tables"),
  work: slot<Work>("read/work"),
  index: (file: number): Slot<TextIndex> => slot(`read/index/${file}`),
  unpacked: (file: number, chunk: number) => `read/unpacked/${file}/${chunk}`,
  parts: (stage: string): Slot<Parts> => slot(`read/parts/${stage}`),
  cells: "read/cells",
  splitters: slot<Float64Array>("read/splitters"),
  /** The bytes of each reducer of the shuffle `faces`. */
  faceSizes: slot<Float64Array>("read/face-sizes"),
  binning: slot<Binning>("read/binning"),
  slabs: slot<readonly Slab[]>("read/slabs"),
  contacts: (slab: number): Slot<readonly Contact[]> => slot(`read/contacts/${slab}`),
  /** The ids at which the point arrays are compared. */
  doubled: slot<Float64Array>("read/doubled"),
  amendments: slot<Amendments>("read/amendments"),
  /** The bytes of each vertex part's welds. */
  weldSizes: slot<Float64Array>("read/weld-sizes"),
  added: slot<Added>("read/added"),
  /** Shuffles. */
  byId: "read/by-id",
  values: "read/values",
  faces: "read/faces",
  skinPoints: "read/skin/points",
  skinFaces: "read/skin/faces",
  welds: "read/welds",
  samples: "read/samples",
};

/** The switches that steer the workflow, and what the stages have found. */
export const NOTHING_FOUND = {
  /** Whether the vertex parts overlap, or lack values that must be matched to them by tag. */
  needsSort: false,
  hasSkin: false,
  /** Whether so many points lie on the skin that each cell or patch may have its own. */
  mayBeCopies: false,
  weldsAll: false,
  /** Whether points were welded without a look at the seams. */
  hasWelds: false,
  hasContacts: false,
  hasAmendments: false,
  /** Whether there is cell data to average, or centres to number. */
  needsCount: false,
  revalues: false,
};

/** The totals of `MeshInput` are zero until the cells are split. */
export interface Reading extends MeshInput, Readonly<typeof NOTHING_FOUND> {
  /** Whether to look for points that coincide and faces that lie on each other. */
  readonly joins: boolean;
  readonly isCellField: boolean;
  readonly usesCorners: boolean;
  /** How often a cell names a node that is not used because it is no corner. */
  readonly leftOutNodes: number;
  readonly declaredCells: number | null;
  /** The key of the parts so far. */
  readonly partsKey: Slot<Parts>;
}

export async function saveParts(
  stage: string,
  parts: Parts,
  { scratch }: Task<unknown>,
): Promise<Pick<Reading, "partsKey">> {
  const vertices = parts.vertices.filter(({ rows }) => rows > 0);
  await scratch.save(readKeys.parts(stage), { ...parts, vertices });
  return { partsKey: readKeys.parts(stage) };
}
