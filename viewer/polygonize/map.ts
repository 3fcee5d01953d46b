/** The map: faces by the round that closed them, and on top whatever is switched on. */
import { bitOf, type MapData, type ReportData, ROUND_MASK, SHOWS } from "../../lib/polygonize/preview/data.ts";
import { formatCount, formatNumber } from "../../lib/units.ts";
import { themeColour } from "../kit/canvas.ts";
import { swatch } from "../kit/colour.ts";
import { checkbox, controls } from "../kit/controls.ts";
import { type Child, element } from "../kit/dom.ts";
import { type Extent, type Lens, plane } from "../kit/pan-zoom.ts";
import { bytesOf } from "../kit/report.ts";
import { covers, decodeShapes, isInView, type Shape, trace } from "./shapes.ts";

/** Gen's faces are most of the map, so they are the quietest. */
const ROUND_COLOURS = ["#a9c7d4", "#f2cf7e", "#9fd3a8", "#c8b3e6", "#f3b199", "#86b5ea", "#d3d984", "#e9b3d3"];
const MARK_COLOURS: readonly string[] = ["", "#d62f3f", "#7a28d0", "#e07800"];
const TREE_COLOUR = "#3b6fd4";

const roundColour = (round: number): string =>
  ROUND_COLOURS[round === 0 ? 0 : 1 + ((round - 1) % (ROUND_COLOURS.length - 1))];
export const roundName = (round: number): string => (round === 0 ? "Gen" : `Rem ${round}`);

export function drawMap(map: MapData, { counts, rounds }: ReportData): Child[] {
  const shapes = decodeShapes(map);
  // Over a whole country, nearly every pixel holds a dead end.
  const isOn = [true, !map.overview, !map.overview, !map.overview];
  let showsTree = true;
  let extent: Extent = map.bounds;
  let pixels: Uint8Array | undefined;
  let overview: HTMLCanvasElement | undefined;

  const view = plane({
    label: "Map of the faces",
    extent: () => extent,
    paint(context, lens) {
      context.save();
      if (map.overview) paintOverview(context, lens, map, overview);
      paintShapes(
        context,
        lens,
        map,
        shapes.filter((shape) => isOn[shape.shows] && isInView(shape, lens)),
      );
      context.restore();
      if (showsTree) paintTree(context, lens, map);
    },
    describe(x, y, lens) {
      const face = shapes.find((shape) => shape.shows === SHOWS.face && covers(shape, x, y, lens));
      return face && `Face ${face.id}, area ${formatNumber(face.area)}, closed in ${roundName(face.round)}`;
    },
  });
  const refresh = (): void => {
    overview = pixels && map.overview && colourPixels(pixels, map.overview.width, isOn);
    view.repaint();
  };
  if (map.overview) {
    const stream = new Blob([bytesOf(map.overview.pixels) as BlobPart])
      .stream()
      .pipeThrough(new DecompressionStream("deflate"));
    new Response(stream).arrayBuffer().then((buffer) => {
      pixels = new Uint8Array(buffer);
      refresh();
    });
  }

  const layer = (name: string, shows: number, count: number): HTMLElement =>
    withSwatch(
      MARK_COLOURS[shows],
      checkbox(`${name} (${formatCount(count)})`, isOn[shows], (checked) => {
        isOn[shows] = checked;
        refresh();
      }),
    );
  const switches = controls(
    layer("Dangles", SHOWS.dangle, counts.dangles),
    layer("Cut edges", SHOWS.cut, counts.cutEdges),
    layer("Added crossings", SHOWS.crossing, counts.crossings),
    withSwatch(
      TREE_COLOUR,
      checkbox(map.isTreeCut ? "Quadtree, upper levels" : "Quadtree", showsTree, (checked) => {
        showsTree = checked;
        view.repaint();
      }),
    ),
    map.overview &&
      checkbox("Go to the sample", false, (checked) => {
        extent = checked ? sampleOf(map) : map.bounds;
        view.reset();
      }),
  );
  const keys = rounds.flatMap(({ faces }, round) =>
    faces > 0 ? [withSwatch(roundColour(round), element("label", "", roundName(round)))] : [],
  );
  const key = controls(keys.length > 0 && "Closed in", ...keys);
  key.style.margin = "12px 0 0";
  return [switches, view, key];
}

function withSwatch(colour: string, label: HTMLElement): HTMLElement {
  label.insertBefore(swatch(colour), label.lastChild);
  return label;
}

function sampleOf({ focus: [x, y], overview }: MapData): Extent {
  const reach = overview?.reach ?? 0;
  return [x - reach, y - reach, x + reach, y + reach];
}

function rectangleOf([xmin, ymin, xmax, ymax]: Extent, lens: Lens): [number, number, number, number] {
  return [lens.x(xmin), lens.y(ymax), (xmax - xmin) * lens.scale, (ymax - ymin) * lens.scale];
}

/** Leaves the context clipped to the sample, with that cleared for its shapes. */
function paintOverview(
  context: CanvasRenderingContext2D,
  lens: Lens,
  map: MapData,
  picture: HTMLCanvasElement | undefined,
): void {
  const [x, y] = map.bounds;
  const size = map.overview?.pixelSize ?? 0;
  context.imageSmoothingEnabled = size * lens.scale < 1.5;
  if (picture)
    context.drawImage(picture, ...rectangleOf([x, y, x + picture.width * size, y + picture.height * size], lens));
  const sample = rectangleOf(sampleOf(map), lens);
  context.clearRect(...sample);
  context.strokeStyle = themeColour("ink");
  context.strokeRect(...sample);
  context.beginPath();
  context.rect(...sample);
  context.clip();
}

function paintShapes(context: CanvasRenderingContext2D, lens: Lens, map: MapData, shapes: readonly Shape[]): void {
  const faces = shapes.filter(({ shows }) => shows === SHOWS.face);
  // Outlines fade as faces shrink, or they would hide the colours.
  const drawnSide = 2 * (map.overview?.reach ?? Infinity) * lens.scale;
  const pixelsOfFace = Math.sqrt(Math.min(lens.width * lens.height, drawnSide ** 2) / faces.length);
  Object.assign(context, { strokeStyle: "#2a3a44", lineWidth: Math.min(0.8, pixelsOfFace / 45), lineJoin: "round" });
  for (const face of faces) {
    context.beginPath();
    trace(context, face, lens);
    context.fillStyle = roundColour(face.round);
    context.fill("evenodd");
    context.stroke();
  }
  const size = Math.min(2.6, Math.max(1, pixelsOfFace / 12));
  for (const shows of [SHOWS.dangle, SHOWS.cut, SHOWS.crossing]) {
    Object.assign(context, {
      strokeStyle: MARK_COLOURS[shows],
      fillStyle: MARK_COLOURS[shows],
      lineWidth: 0.7 * size,
      lineCap: "round",
    });
    for (const shape of shapes.filter((other) => other.shows === shows)) {
      context.beginPath();
      if (shows === SHOWS.crossing) context.arc(lens.x(shape.box[0]), lens.y(shape.box[1]), size, 0, 2 * Math.PI);
      else trace(context, shape, lens);
      context[shows === SHOWS.crossing ? "fill" : "stroke"]();
    }
  }
}

function paintTree(context: CanvasRenderingContext2D, lens: Lens, { leaves }: MapData): void {
  Object.assign(context, { strokeStyle: TREE_COLOUR, lineWidth: 0.8, globalAlpha: 0.7 });
  context.beginPath();
  for (const leaf of leaves) context.rect(...rectangleOf(leaf, lens));
  context.stroke();
}

function colourPixels(pixels: Uint8Array, width: number, isOn: readonly boolean[]): HTMLCanvasElement {
  const palette = Uint32Array.from({ length: 256 }, (_, pixel) => {
    const mark = [SHOWS.crossing, SHOWS.cut, SHOWS.dangle].find((shows) => isOn[shows] && pixel & bitOf(shows));
    if (!mark && (pixel & ROUND_MASK) === 0) return 0;
    const [, red, green, blue] =
      /#(..)(..)(..)/.exec(mark ? MARK_COLOURS[mark] : roundColour((pixel & ROUND_MASK) - 1)) ?? [];
    return Number.parseInt(`ff${blue}${green}${red}`, 16);
  });
  const image = new ImageData(width, pixels.length / width);
  const colours = new Uint32Array(image.data.buffer);
  for (let i = 0; i < pixels.length; i++)
    colours[(image.height - 1 - Math.floor(i / width)) * width + (i % width)] = palette[pixels[i]];
  const picture = Object.assign(element("canvas", ""), { width, height: image.height });
  picture.getContext("2d")?.putImageData(image, 0, 0);
  return picture;
}
