/** The boundary and the critical points, as one picture that turns. */
import type { EmbeddedSurface } from "../../lib/mesh/sketch/data.ts";
import { formatNumber } from "../../lib/units.ts";
import { canvas, paintImage, themeColour } from "../kit/canvas.ts";
import { type Reading, readout, ring } from "../kit/readout.ts";
import { bytesOf } from "../kit/report.ts";
import { drawScaleBar } from "../kit/scales.ts";
import { type Camera, HOME, rotation, steer } from "./camera.ts";
import { describeMark, drawMark, type Mark, radiusOf } from "./marks.ts";
import { type Layer, rasterize } from "./raster.ts";

export interface Shown {
  marks: readonly Mark[];
  seeThrough: boolean;
}

export interface Scene {
  readonly element: HTMLElement;
  repaint(): void;
  select(mark: Mark): void;
}

/** The field's name, and the values at the ends of the ramp. */
export interface Field {
  readonly name: string;
  readonly low: number;
  readonly high: number;
}

/** Pixels drawn for each CSS pixel along a side, which smooths the edges. */
const SAMPLES = 1.5;
/** The surface's colour, as a place on the ramp, if the field does not vary. */
const PLAIN_VALUE = 0.45;
/** The simplified surface may pass this share of the mesh's size in front of a point that lies on it. */
const SURFACE_SLACK = 0.02;
/** CSS pixels around a point within which it is named. */
const REACH = 5;

export function scene(surface: EmbeddedSurface, field: Field, shown: Shown): Scene {
  const { low, high } = surface;
  const [fractions, triangles] = [surface.vertices, surface.triangles].map(
    (text) => new Uint16Array(bytesOf(text).buffer),
  );
  const size = Math.max(...[0, 1, 2].map((axis) => high[axis] - low[axis])) || 1;
  const centred = (place: number, axis: number): number => (place - (low[axis] + high[axis]) / 2) / size;
  const vertices = Float32Array.from(fractions, (fraction, at) => {
    const k = at & 3;
    const value = low[k] + (fraction / 65535) * (high[k] - low[k]);
    if (k < 3) return centred(value, k);
    return field.high > field.low ? (value - field.low) / (field.high - field.low) : PLAIN_VALUE;
  });
  const camera: Camera = { ...HOME };
  const reach = reachOf(vertices);
  /** As last painted. */
  let lens = { x: 0, y: 0, scale: 1, rotate: rotation(camera) };
  let wall: Layer | undefined;
  let placed: { mark: Mark; place: number[] }[] = [];
  const project = (x: number, y: number, z: number): number[] => {
    const [right, down, near] = lens.rotate(x, y, z);
    return [lens.x + lens.scale * right, lens.y + lens.scale * down, lens.scale * near];
  };
  const placeOf = ({ spot: [, x, y, z] }: Mark): number[] => project(centred(x, 0), centred(y, 1), centred(z, 2));
  const wallAt = (x: number, y: number): { near: number; share: number } | undefined => {
    const column = Math.round(SAMPLES * x);
    if (!wall || column < 0 || column >= wall.width) return undefined;
    const pixel = Math.round(SAMPLES * y) * wall.width + column;
    return wall.nearness[pixel] > -Infinity
      ? { near: wall.nearness[pixel] / SAMPLES, share: wall.values[pixel] }
      : undefined;
  };
  const isVisible = ([x, y, near]: number[]): boolean =>
    shown.seeThrough || near + SURFACE_SLACK * lens.scale >= (wallAt(x, y)?.near ?? -Infinity);

  const view = canvas(
    { label: "The mesh's boundary and critical points", aspect: innerWidth < innerHeight ? 1 : 1.8, maxHeight: 640 },
    (context, width, height) => {
      const scale = 0.44 * camera.zoom * Math.min(width / reach.across, height / reach.up);
      lens = { x: camera.x * width, y: camera.y * height, scale, rotate: rotation(camera) };
      const projected = vertices.slice();
      for (let at = 0; at < vertices.length; at += 4) {
        const place = project(vertices[at], vertices[at + 1], vertices[at + 2]);
        for (let k = 0; k < 3; k++) projected[at + k] = SAMPLES * place[k];
      }
      wall = rasterize(projected, triangles, Math.ceil(SAMPLES * width), Math.ceil(SAMPLES * height), shown.seeThrough);
      paintImage(context, new ImageData(wall.pixels, wall.width, wall.height), width, height);
      placed = shown.marks.map((mark) => ({ mark, place: placeOf(mark) })).filter(({ place }) => isVisible(place));
      placed.sort((a, b) => a.place[2] - b.place[2]);
      for (const { mark, place } of placed) drawMark(context, mark, place[0], place[1]);
      drawAxes(context, camera, height);
      drawScaleBar(context, { x: 84, y: height - 6, longest: width / 5 }, scale / size, "");
    },
  );

  const readMark = (mark: Mark): Reading => ({
    ...describeMark(mark, field.name),
    highlight(context) {
      const [x, y] = placeOf(mark);
      ring(context, x, y, radiusOf(mark) + 4);
    },
  });
  const readWall = (x: number, y: number): Reading | undefined => {
    const found = wallAt(x, y);
    if (!found) return undefined;
    const seen = [x - lens.x, y - lens.y, found.near].map((pixels) => pixels / lens.scale);
    // A rotation's inverse is its transpose.
    const [u, v, w] = [lens.rotate(1, 0, 0), lens.rotate(0, 1, 0), lens.rotate(0, 0, 1)].map((axis) =>
      axis.reduce((sum, part, k) => sum + part * seen[k], 0),
    );
    const digits = Math.max(0, 3 - Math.floor(Math.log10(size)));
    const place = [u, v, w].map((at, axis) => (at * size + (low[axis] + high[axis]) / 2).toFixed(Math.min(digits, 20)));
    const value =
      field.high > field.low ? formatNumber(field.low + found.share * (field.high - field.low), 3) : undefined;
    return {
      title: "Boundary, as drawn",
      facts: [
        [field.name, value],
        ["x, y, z", place.join(", ")],
      ],
      highlight(context) {
        const [right, down] = project(u, v, w);
        ring(context, right, down, 3);
      },
    };
  };
  const reader = readout(view, (x, y) => {
    const hit = (slack: number) =>
      placed.findLast(({ mark, place }) => Math.hypot(place[0] - x, place[1] - y) <= radiusOf(mark) + slack);
    const found = hit(0) ?? hit(REACH);
    return found ? readMark(found.mark) : readWall(x, y);
  });
  reader.frame.append(steer(view, camera, reader.moved));
  return { element: reader.element, repaint: view.repaintSoon, select: (mark) => reader.select(readMark(mark)) };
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
