import type { Layer } from "../layer.ts";
import { childrenOf, ROOTS, type Tile } from "../tile.ts";
import { type Box, overlap, rangeBox, type TileAddress, tileBox } from "./box.ts";

/**
 * The ways to cover `box` with at most `maxTiles` tiles that exist, the finest first. Each goes one level less deep
 * than the one before, and keeps a coarser tile where the pyramid ends early. There is none if even the top level
 * has too many tiles there.
 */
export function coversOf(layer: Layer, box: Box, maxTiles: number): TileAddress[][] {
  const covers: TileAddress[][] = [];
  let cover = topTiles(layer, box, maxTiles + 1);
  for (let zoom = layer.minzoom + 1; cover.length <= maxTiles; zoom++) {
    covers.unshift(cover);
    const ranges = (layer.available[zoom] ?? []).filter((range) => overlap(box, rangeBox(zoom, range)));
    if (ranges.length === 0) break;
    const exists = ({ x, y }: TileAddress): boolean =>
      ranges.some((range) => range.startX <= x && x <= range.endX && range.startY <= y && y <= range.endY);
    cover = cover.flatMap((tile) => {
      const children = tile.zoom === zoom - 1 ? childrenIn(tile, box).filter(exists) : [];
      return children.length > 0 ? children : [tile];
    });
  }
  return covers;
}

/** Descends from the two roots, so that the work does not grow with the top level's size. */
function topTiles(layer: Layer, box: Box, limit: number): TileAddress[] {
  const found: TileAddress[] = [];
  const visit = (tile: TileAddress, written: readonly Box[]): void => {
    const within = written.filter((part) => overlap(tileBox(tile), part));
    if (within.length === 0 || found.length === limit) return;
    if (tile.zoom === layer.minzoom) found.push(tile);
    else for (const child of childrenIn(tile, box)) visit(child, within);
  };
  const written = layer.available[layer.minzoom].map((range) => rangeBox(layer.minzoom, range));
  for (const root of ROOTS.map(addressOf)) if (overlap(box, tileBox(root))) visit(root, written);
  return found;
}

function addressOf([zoom, x, y]: Tile): TileAddress {
  return { zoom, x, y };
}

function childrenIn({ zoom, x, y }: TileAddress, box: Box): TileAddress[] {
  return childrenOf([zoom, x, y])
    .map(addressOf)
    .filter((child) => overlap(box, tileBox(child)));
}
