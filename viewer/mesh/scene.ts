/** The boundary and the critical points, as one picture that turns. */
import type { EmbeddedSurface } from "../../lib/mesh/sketch/data.ts";
import { type Canvas, canvas, paintImage, themeColour } from "../kit/canvas.ts";
import { bytesOf } from "../kit/report.ts";
import { type Camera, HOME, rotation, steer } from "./camera.ts";
import { drawMark, type Mark } from "./marks.ts";
import { rasterize } from "./raster.ts";

export interface Shown {
  marks: readonly Mark[];
  seeThrough: boolean;
}

/** Pixels drawn for each CSS pixel along a side, which smooths the edges. */
const SAMPLES = 1.5;
/** The surface's colour, as a place on the ramp, if the field does not vary on it. */
const PLAIN_VALUE = 0.45;

export function sceneCanvas(surface: EmbeddedSurface, shown: Shown): Canvas {
  const { low, high } = surface;
  const [fractions, triangles] = [surface.vertices, surface.triangles].map(
    (text) => new Uint16Array(bytesOf(text).buffer),
  );
  const size = Math.max(...[0, 1, 2].map((axis) => high[axis] - low[axis])) || 1;
  const centred = (place: number, axis: number): number => (place - (low[axis] + high[axis]) / 2) / size;
  const vertices = Float32Array.from(fractions, (fraction, at) => {
    const [k, share] = [at & 3, fraction / 65535];
    if (k === 3) return high[3] > low[3] ? share : PLAIN_VALUE;
    return centred(low[k] + share * (high[k] - low[k]), k);
  });
  const camera: Camera = { ...HOME };
  const reach = reachOf(vertices);
  const view = canvas(
    { label: "The mesh's boundary and critical points", aspect: 1.6, maxHeight: 640 },
    (context, width, height) => {
      const rotate = rotation(camera);
      const scale = 0.44 * camera.zoom * Math.min(width / reach.across, height / reach.up);
      const project = (x: number, y: number, z: number): number[] => {
        const [right, down, near] = rotate(x, y, z);
        return [width / 2 + scale * right, height / 2 + scale * down, scale * near];
      };
      const projected = vertices.slice();
      for (let at = 0; at < vertices.length; at += 4) {
        const place = project(vertices[at], vertices[at + 1], vertices[at + 2]);
        for (let k = 0; k < 3; k++) projected[at + k] = SAMPLES * place[k];
      }
      const image = rasterize(
        projected,
        triangles,
        Math.ceil(SAMPLES * width),
        Math.ceil(SAMPLES * height),
        shown.seeThrough,
      );
      paintImage(context, image, width, height);
      const placed = shown.marks.map((mark) => {
        const [, x, y, z] = mark.spot;
        return { mark, place: project(centred(x, 0), centred(y, 1), centred(z, 2)) };
      });
      for (const { mark, place } of placed.sort((a, b) => a.place[2] - b.place[2]))
        drawMark(context, mark, place[0], place[1]);
      drawAxes(context, camera, height);
    },
  );
  steer(view, camera);
  return view;
}

/** How far the surface reaches from the centre: sideways at any yaw, and up or down in the first view. */
function reachOf(vertices: Float32Array): { across: number; up: number } {
  const rotate = rotation(HOME);
  let [across, up] = [1e-3, 1e-3];
  for (let at = 0; at < vertices.length; at += 4) {
    across = Math.max(across, Math.hypot(vertices[at], vertices[at + 1]));
    up = Math.max(up, Math.abs(rotate(vertices[at], vertices[at + 1], vertices[at + 2])[1]));
  }
  return { across, up };
}

function drawAxes(context: CanvasRenderingContext2D, camera: Camera, height: number): void {
  const [x, y, length, colour] = [42, height - 42, 24, themeColour("soft")];
  Object.assign(context, {
    strokeStyle: colour,
    fillStyle: colour,
    font: "12px system-ui",
    textAlign: "center",
    textBaseline: "middle",
  });
  for (const [axis, name] of ["x", "y", "z"].entries()) {
    const [right, down] = rotation(camera)(Number(axis === 0), Number(axis === 1), Number(axis === 2));
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(x + length * right, y + length * down);
    context.stroke();
    context.fillText(name, x + (length + 9) * right, y + (length + 9) * down);
  }
}
