/** Where a task's tiles go: to the output one by one, or to pieces of the archive. */
import { gzipSync } from "node:zlib";
import { type Built, joined, PyramidBuilder, type PyramidStore, type TileFormat } from "../../lib/terrain/pyramid.ts";
import type { Tile } from "../../lib/terrain/tile.ts";
import type { Task } from "../runtime/stage.ts";
import type { TerrainOptions } from "./options.ts";
import { tileHeaders, tileKey } from "./outputs.ts";
import { ARCHIVE_PIECE_BYTES } from "./sizes.ts";
import { type Harvest, keys, noteKeys, type Piece, type Survey } from "./state.ts";

type TerrainTask = Task<TerrainOptions>;

export async function formatOf({ errors }: Survey, options: TerrainOptions): Promise<TileFormat> {
  if (options.format === "quantized-mesh")
    return (await import("../../lib/terrain/mesh-tiles.ts")).meshTiles(options, errors);
  return (await import("../../lib/terrain/png-tiles.ts")).pngTiles(options.format);
}

/** Builds one block, or one parent, and leaves it for the tile above it. */
export async function buildBranch(
  tile: Tile,
  format: TileFormat,
  survey: Survey,
  task: TerrainTask,
  build: (builder: PyramidBuilder) => Promise<Built>,
): Promise<Harvest> {
  const { minZoom, archive } = task.options;
  const pieces = archive && format.turnOf ? new PieceWriter(task, format.turnOf) : undefined;
  const built = await build(new PyramidBuilder(format, { ...survey, minZoom }, pieces ?? looseTiles(task)));
  if (tile[0] > minZoom) await task.scratch.save(keys.branch(tile), built);
  return { top: joined(tile[0] > minZoom ? [] : [built]), pieces: (await pieces?.finish()) ?? [] };
}

export function addHarvests(harvests: readonly Harvest[]): Harvest {
  return { top: joined(harvests.map(({ top }) => top)), pieces: harvests.flatMap(({ pieces }) => pieces) };
}

function looseTiles({ options, out, notes }: TerrainTask): PyramidStore {
  const headers = tileHeaders(options);
  return {
    async write(tile, bytes) {
      const body = options.gzip ? gzipSync(bytes) : bytes;
      await out.write(tileKey(tile, options), body, headers);
      return body.length;
    },
    notes: {
      find: (tile) => notes.find(noteKeys.branch(tile)),
      save: (tile, note) => notes.save(noteKeys.branch(tile), note),
    },
  };
}

/** One branch's tiles of a level come in the order of their ids, and no other branch has an id between them. */
class PieceWriter implements PyramidStore {
  private readonly pieces: Piece[] = [];
  private readonly levels = new Map<number, { ids: number[]; bodies: Uint8Array[]; bytes: number }>();

  constructor(
    private readonly task: TerrainTask,
    private readonly idOf: (tile: Tile) => number,
  ) {}

  async write(tile: Tile, bytes: Uint8Array): Promise<number> {
    const level = this.levels.get(tile[0]) ?? { ids: [], bodies: [], bytes: 0 };
    this.levels.set(tile[0], level);
    level.ids.push(this.idOf(tile));
    level.bodies.push(bytes);
    level.bytes += bytes.length;
    if (level.bytes >= ARCHIVE_PIECE_BYTES) await this.save(tile[0]);
    return bytes.length;
  }

  async finish(): Promise<Piece[]> {
    for (const zoom of [...this.levels.keys()]) await this.save(zoom);
    return this.pieces;
  }

  private async save(zoom: number): Promise<void> {
    const level = this.levels.get(zoom);
    if (!level) return;
    this.levels.delete(zoom);
    const { ids, bodies, bytes } = level;
    await this.task.scratch.write(keys.piece(ids[0]), bodies);
    await this.task.scratch.save(keys.pieceIndex(ids[0]), { ids, lengths: bodies.map((body) => body.length) });
    this.pieces.push({ firstId: ids[0], bytes });
  }
}
