/**
 * Web Mercator PNG tiles of heights, for MapLibre and deck.gl. A PNG is three chunks round one call of zlib, and the
 * libraries would spend longer on choosing filters than this takes in all.
 */
import { constants, crc32, deflateSync, inflateSync } from "node:zlib";
import { zxyToTileId } from "pmtiles";
import code from "../../generated/terrain/colours.wasm.ts";
import { instantiate } from "../wasm.ts";
import { ENCODINGS, type Encoding, heightOfColour, heightStep } from "./colours.ts";
import type { Made, TileFormat } from "./pyramid.ts";
import type { Sampled, Surface } from "./surface/types.ts";
import { childrenOf, type Tile } from "./tile.ts";
import { latticeOf, MERCATOR_PIXELS, WEB_MERCATOR } from "./tiling.ts";

type Kernel = Record<"quarters" | "means" | "rows", { readonly value: number }> & {
  writeRows(perMetre: number, step: number, zero: number): void;
  halve(): void;
};

const HALF = MERCATOR_PIXELS / 2;
const ROW_BYTES = 1 + 3 * MERCATOR_PIXELS;
const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
/** 512 × 512 pixels of 8-bit RGB. */
const HEADER = chunk("IHDR", Buffer.of(0, 0, 2, 0, 0, 0, 2, 0, 8, 2, 0, 0, 0));
const END = chunk("IEND", Buffer.of());
const DEFLATE = { level: 1, strategy: constants.Z_DEFAULT_STRATEGY, chunkSize: 2 ** 19 };

/** Its name counts rows from the north. */
export function xyzOf([z, x, y]: Tile): Tile {
  return [z, x, 2 ** z - 1 - y];
}

/** Its place on the Hilbert curves of all levels, which is its place in an archive. */
export function tileIdOf(tile: Tile): number {
  return zxyToTileId(...xyzOf(tile));
}

/** A remnant is the tile at half its resolution, unrounded: a quarter of its parent. */
export function pngTiles(encoding: Encoding): TileFormat<Float32Array> {
  const kernel = instantiate<Kernel>(code);
  const { buffer } = kernel.memory;
  const quarters = [0, 1, 2, 3].map(
    (i) => new Float32Array(buffer, kernel.quarters.value + 4 * i * HALF ** 2, HALF ** 2),
  );
  const sampleHalved = (tile: Tile, surface: Surface, into: Float32Array): Promise<Sampled> =>
    surface.sample(latticeOf(WEB_MERCATOR, tile, HALF, 0.5, HALF), into);
  const build = ([zoom]: Tile): Made<Float32Array> => {
    const { perMetre, zero } = ENCODINGS[encoding];
    const step = heightStep(encoding, zoom);
    kernel.writeRows(1 / step, Math.round(step * perMetre), zero);
    kernel.halve();
    const rows = new Uint8Array(buffer, kernel.rows.value, MERCATOR_PIXELS * ROW_BYTES);
    return {
      bytes: Buffer.concat([SIGNATURE, HEADER, chunk("IDAT", deflateSync(rows, DEFLATE)), END]),
      remnant: new Float32Array(buffer, kernel.means.value, HALF ** 2).slice(),
    };
  };
  return {
    tiling: WEB_MERCATOR,
    side: HALF,
    turnOf: tileIdOf,
    async absent(tile, surface) {
      const remnant = new Float32Array(HALF ** 2);
      return { remnant, sampled: await sampleHalved(tile, surface, remnant) };
    },
    async childless(tile, surface) {
      const samples: Sampled[] = [];
      for (const [i, quarter] of childrenOf(tile).entries())
        samples.push(await sampleHalved(quarter, surface, quarters[i]));
      return { ...build(tile), samples };
    },
    parent(tile, children) {
      for (const [i, child] of children.entries()) quarters[i].set(child);
      return build(tile);
    },
  };
}

/** The heights of a tile that `pngTiles` made, in rows from the north. */
export function decodePngTile(bytes: Uint8Array, encoding: Encoding): Float32Array {
  const rows = inflateSync(bytes.subarray(SIGNATURE.length + HEADER.length + 8, -END.length - 4));
  for (let at = ROW_BYTES; at < rows.length; at++) rows[at] += rows[at - ROW_BYTES];
  const heights = new Float32Array(MERCATOR_PIXELS ** 2);
  for (let pixel = 0, at = 0; pixel < heights.length; pixel++, at += 3) {
    if (pixel % MERCATOR_PIXELS === 0) at++;
    heights[pixel] = heightOfColour(encoding, rows[at], rows[at + 1], rows[at + 2]);
  }
  return heights;
}

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(data.length + 12);
  bytes.writeUInt32BE(data.length, 0);
  bytes.write(type, 4, "latin1");
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}
