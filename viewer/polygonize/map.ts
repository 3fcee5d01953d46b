/** The map: faces by the round that closed them, and on top whatever is switched on. */

import { METRES_PER_DEGREE } from "../../lib/polygonize/measure.ts";
import { bitOf, type MapData, type ReportData, ROUND_MASK, SHOWS } from "../../lib/polygonize/preview/data.ts";
import { formatCount } from "../../lib/units.ts";
import { themeColour } from "../kit/canvas.ts";
import { swatch } from "../kit/colour.ts";
import { checkbox, controls, stepper } from "../kit/controls.ts";
import { type Child, element } from "../kit/dom.ts";
import { type Extent, type Lens, plane } from "../kit/pan-zoom.ts";
import { ring } from "../kit/readout.ts";
import { bytesOf } from "../kit/report.ts";
import { finder, type Match, placeMatches } from "../kit/search.ts";
import { isServed } from "../kit/served.ts";
import { fetchFaces } from "./fetched.ts";
import { readMiss, readShape, roundName } from "./readings.ts";
import { covers, decodeShapes, gapTo, isInView, type Shape, trace } from "./shapes.ts";

/** Gen's faces are most of the map, so they are the quietest. */
const ROUND_COLOURS = ["#a9c7d4", "#f2cf7e", "#9fd3a8", "#c8b3e6", "#f3b199", "#86b5ea", "#d3d984", "#e9b3d3"];
const MARK_COLOURS: readonly string[] = ["", "#d62f3f", "#7a28d0", "#e07800"];
const TREE_COLOUR = "#3b6fd4";
const MISS_COLOUR = "#d4189a";
/** How near the pointer must be to an edge or a near miss. */
const REACH_PIXELS = 6;
const MOST_FETCHED = 5000;
/** The view around a near miss, in its gaps. */
const GAPS_AROUND = 60;

const roundColour = (round: number): string =>
  ROUND_COLOURS[round <= 0 ? 0 : 1 + ((round - 1) % (ROUND_COLOURS.length - 1))];

export function drawMap(map: MapData, data: ReportData): Child[] {
  const { counts, rounds, nearMisses, isGeographic, units } = data;
  const canFetch = isServed && data.hasFaces && map.overview !== undefined;
  let fetched: Shape[] = [];
  const shapes = decodeShapes(map);
  // Over a whole country, nearly every pixel holds a dead end.
  const isOn = [true, !map.overview, !map.overview, !map.overview];
  let showsTree = map.leaves.length > 1;
  let extent: Extent = map.bounds;
  let pixels: Uint8Array | undefined;
  let overview: HTMLCanvasElement | undefined;

  const view = plane({
    label: "Map of the faces",
    extent: () => extent,
    isGeographic,
    unit: isGeographic ? undefined : units.distance || undefined,
    paint(context, lens) {
      context.save();
      if (map.overview && fetched.length === 0) paintOverview(context, lens, map, overview);
      paintShapes(context, lens, map, shownShapes(lens));
      context.restore();
      Object.assign(context, { strokeStyle: MISS_COLOUR, lineWidth: 1.5 });
      for (const { x, y } of nearMisses) ring(context, lens.x(x), lens.y(y), 4);
      if (showsTree) paintTree(context, lens, map);
    },
    async describe(x, y, lens, signal) {
      const miss = nearMisses.find((miss) => Math.hypot(lens.x(miss.x) - x, lens.y(miss.y) - y) < REACH_PIXELS);
      if (miss) return readMiss(miss, lens, data);
      const shown = shownShapes(lens);
      const [edge] = shown
        .filter(({ shows }) => shows === SHOWS.dangle || shows === SHOWS.cut)
        .filter((shape) => gapTo(shape, x, y, lens) < REACH_PIXELS)
        .sort((a, b) => gapTo(a, x, y, lens) - gapTo(b, x, y, lens));
      const isHere = (shape: Shape): boolean => shape.shows === SHOWS.face && covers(shape, x, y, lens);
      let shape: Shape | undefined = edge ?? shown.find(isHere);
      if (!shape && canFetch)
        shape = (await fetchFaces({ box: [...lens.invert(x, y), ...lens.invert(x, y)] }, signal)).faces.find(isHere);
      return shape && readShape(shape, lens, data);
    },
    async load(lens, signal) {
      // The overview is as good until its pixels are larger than the screen's.
      const isClose = canFetch && (map.overview?.pixelSize ?? 0) * lens.scale > 2;
      const answer = isClose ? await fetchFaces({ box: lens.visible, limit: MOST_FETCHED }, signal) : undefined;
      fetched = answer?.isWhole ? answer.faces : [];
    },
  });
  const shownShapes = (lens: Lens): Shape[] => {
    const own = fetched.length > 0 ? shapes.filter(({ shows }) => shows !== SHOWS.face) : shapes;
    return [...fetched, ...own].filter((shape) => isOn[shape.shows] && isInView(shape, lens));
  };
  const findFace = async (text: string, signal: AbortSignal): Promise<Match[]> => {
    if (!/^\d+$/.test(text)) return placeMatches(view, text);
    const id = Number(text);
    const own = shapes.find((shape) => shape.shows === SHOWS.face && shape.id === id);
    const face =
      own ?? (canFetch ? (await fetchFaces({ where: { face_id: id }, limit: 1 }, signal)).faces.at(0) : undefined);
    if (!face) return [];
    const choose = (): void => {
      view.show(face.box);
      view.select(readShape(face, view.lens, data));
    };
    return [{ name: `Face ${id}`, choose }];
  };
  const showMiss = (index: number): void => {
    const { x, y, distance } = nearMisses[index];
    const reach = (GAPS_AROUND * distance) / (isGeographic ? METRES_PER_DEGREE : 1);
    view.show([x - reach, y - reach, x + reach, y + reach]);
    view.select(readMiss(nearMisses[index], view.lens, data));
  };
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
  const missLabel = nearMisses.length < counts.nearMisses ? "Narrowest near misses" : "Near misses";
  const search = controls(
    finder("Find", "A face's id, or x, y", findFace),
    nearMisses.length > 0 && stepper(missLabel, nearMisses.length, showMiss),
  );
  return [switches, search, view, key];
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
  return [lens.x(xmin), lens.y(ymax), (xmax - xmin) * lens.scaleX, (ymax - ymin) * lens.scale];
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
