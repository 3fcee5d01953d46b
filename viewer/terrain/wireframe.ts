import { decodeTile } from "../../lib/terrain/decode.ts";
import type { TileAddress } from "../../lib/terrain/preview/box.ts";
import type { EmbeddedTile } from "../../lib/terrain/preview/data.ts";
import { formatCount } from "../../lib/units.ts";
import { canvas, themeColour } from "../kit/canvas.ts";
import { figure } from "../kit/dom.ts";
import { bytesOf } from "../kit/report.ts";

/** A tile's triangles from above, with the place of `marked`, itself or a descendant, outlined. */
export function wireframeFigure(tile: EmbeddedTile, marked: TileAddress): HTMLElement {
  const { u, v, triangles } = decodeTile(bytesOf(tile.base64));
  const name = `${tile.zoom}/${tile.x}/${tile.y}`;
  const picture = canvas({ label: `Triangles of tile ${name}`, aspect: 1, maxHeight: 360 }, (context, side) => {
    context.strokeStyle = themeColour("accent");
    // Thinner lines keep a dense mesh from becoming a solid square.
    context.lineWidth = Math.min(0.5, side / Math.sqrt(triangles.length) / 7);
    for (let t = 0; t < triangles.length; t += 3) {
      context.beginPath();
      for (const vertex of triangles.subarray(t, t + 3)) context.lineTo(u[vertex] * side, (1 - v[vertex]) * side);
      context.closePath();
      context.stroke();
    }
    const parts = 2 ** (marked.zoom - tile.zoom);
    if (parts === 1) return;
    const part = side / parts;
    context.strokeStyle = themeColour("warn");
    context.lineWidth = 2;
    context.strokeRect((marked.x % parts) * part + 1, side - ((marked.y % parts) + 1) * part + 1, part - 2, part - 2);
  });
  picture.style.borderRadius = "0";
  return figure(picture, `${name} · ${formatCount(triangles.length / 3)} triangles`);
}
