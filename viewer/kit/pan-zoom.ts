/** A picture of a plane, which the reader drags, zooms and points at. */
import { canvas } from "./canvas.ts";
import { gestures } from "./gestures.ts";
import { type Found, readout } from "./readout.ts";
import { type Axis, drawAxes, drawScaleBar, GUTTER, LATITUDE, LONGITUDE } from "./scales.ts";
import { latestOnly } from "./served.ts";

export type Extent = readonly [xmin: number, ymin: number, xmax: number, ymax: number];

/**
 * From the plane to CSS pixels, as the picture is now, so a highlight may keep it. Subtracting first keeps far
 * coordinates exact, which a canvas transform would not.
 */
export interface Lens {
  x(x: number): number;
  y(y: number): number;
  /** From pixels back to the plane. */
  invert(x: number, y: number): [x: number, y: number];
  /** Pixels for one unit along y, and along x. */
  readonly scale: number;
  readonly scaleX: number;
  readonly width: number;
  readonly height: number;
  readonly visible: Extent;
}

interface PlaneOptions {
  readonly label: string;
  /** What is shown at first, and again after a double click. */
  extent(): Extent;
  paint(context: CanvasRenderingContext2D, lens: Lens): void;
  /** What is at these pixels. */
  describe?(x: number, y: number, lens: Lens, signal: AbortSignal): Found | Promise<Found>;
  /** Called when the view has come to rest, to fetch what it shows. The picture is painted again afterwards. */
  load?(lens: Lens, signal: AbortSignal): Promise<void>;
  /** Read at each painting. */
  readonly axes?: { x: Axis; y: Axis };
  /** The plane's unit of length, such as `m`, which asks for a scale bar. */
  readonly unit?: string;
  /** x and y are degrees. Shapes are true at the middle latitude, and it has axes and a scale bar. */
  readonly isGeographic?: boolean;
  /** x and y have nothing in common, so each fills the picture. */
  readonly isStretched?: boolean;
  /** y points down, as the rows of a matrix do. */
  readonly isYDown?: boolean;
  /** Width over height. */
  readonly aspect?: number;
}

export type Plane = HTMLElement & {
  readonly lens: Lens;
  repaint(): void;
  /** Shows the whole extent. */
  reset(): void;
  /** Brings a box into view. A box that is a point is centred, at the present zoom. */
  show(extent: Extent): void;
  select(found: Found): void;
  /** Centres a place of the plane, and selects what is there. */
  goTo(x: number, y: number): void;
};

const MARGIN = 0.94;
/** The share of the picture that `show` gives its box. */
const SHOWN_SHARE = 0.6;
const ZOOMS: [number, number] = [0.5, 1e7];
const REST_MILLISECONDS = 200;
const METRES_PER_DEGREE = 111_320;
/** Over more degrees of latitude, no one scale bar is true. */
const MOST_DEGREES_FOR_BAR = 20;

export function plane(options: PlaneOptions): Plane {
  const { label, extent, paint, describe, load, isGeographic, isStretched, isYDown, aspect = 1.5 } = options;
  const axesOf = (): PlaneOptions["axes"] => options.axes ?? (isGeographic ? { x: LONGITUDE, y: LATITUDE } : undefined);
  const gutter = axesOf() ? GUTTER : { left: 0, bottom: 0 };
  const up = isYDown ? 1 : -1;
  let view = { k: 1, x: 0, y: 0 };
  /** The picture's size, and at zoom 1 the plane's point in its middle and the scales. */
  let home = { width: 0, height: 0, x: 0, y: 0, scaleX: 1, scaleY: 1 };
  const middle = (): { x: number; y: number } => ({
    x: (home.width + gutter.left) / 2,
    y: (home.height - gutter.bottom) / 2,
  });
  const lens: Lens = {
    x: (x) => view.x + view.k * ((x - home.x) * home.scaleX + middle().x),
    y: (y) => view.y + view.k * (up * (y - home.y) * home.scaleY + middle().y),
    invert: (x, y) => [
      home.x + ((x - view.x) / view.k - middle().x) / home.scaleX,
      home.y + (up * ((y - view.y) / view.k - middle().y)) / home.scaleY,
    ],
    get scale() {
      return view.k * home.scaleY;
    },
    get scaleX() {
      return view.k * home.scaleX;
    },
    get width() {
      return home.width;
    },
    get height() {
      return home.height;
    },
    get visible(): Extent {
      const [left, top] = lens.invert(gutter.left, 0);
      const [right, bottom] = lens.invert(home.width, home.height - gutter.bottom);
      return [left, Math.min(top, bottom), right, Math.max(top, bottom)];
    },
  };
  const frameExtent = (width: number, height: number): void => {
    const [xmin, ymin, xmax, ymax] = extent();
    const y = (ymin + ymax) / 2;
    const squeeze = isGeographic ? Math.max(0.05, Math.cos((y * Math.PI) / 180)) : 1;
    const across = (MARGIN * (width - gutter.left)) / (xmax - xmin);
    const upwards = (MARGIN * (height - gutter.bottom)) / (ymax - ymin);
    const finite = (scale: number): number => (Number.isFinite(scale) && scale > 0 ? scale : 1);
    const scaleY = finite(isStretched ? upwards : Math.min(across / squeeze, upwards));
    const growth = width / (home.width || width);
    home = { width, height, x: (xmin + xmax) / 2, y, scaleX: isStretched ? finite(across) : scaleY * squeeze, scaleY };
    if (growth !== 1) steering.moveTo(view.k, view.x * growth, view.y * growth);
  };

  const picture = canvas({ label, aspect, maxHeight: 640 }, (context, width, height) => {
    const isFirst = home.width === 0;
    frameExtent(width, height);
    context.save();
    paint(context, lens);
    context.restore();
    const corner = { x: gutter.left + 6, y: height - gutter.bottom - 6, longest: width / 5 };
    const [, south, , north] = lens.visible;
    if (isGeographic && north - south < MOST_DEGREES_FOR_BAR) {
      const metres = METRES_PER_DEGREE * Math.cos(((south + north) * Math.PI) / 360);
      drawScaleBar(context, corner, lens.scaleX / metres, "m");
    } else if (!isGeographic && options.unit !== undefined) drawScaleBar(context, corner, lens.scaleX, options.unit);
    const axes = axesOf();
    if (axes) drawAxes(context, lens, axes);
    if (isFirst) loadAtRest();
  });

  const loading = latestOnly();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const loadAtRest = (): void => {
    clearTimeout(timer);
    if (!load) return;
    timer = setTimeout(
      () => loading((signal) => load(lens, signal), picture.repaintSoon, reader.select),
      REST_MILLISECONDS,
    );
  };
  const steering = gestures(picture, ZOOMS, (transform) => {
    view = transform;
    picture.repaintSoon();
    reader.moved();
    loadAtRest();
  });
  const reader = readout(picture, (x, y, signal) =>
    x < gutter.left || y > home.height - gutter.bottom ? undefined : describe?.(x, y, lens, signal),
  );
  reader.frame.append(steering.buttons);

  const show = ([xmin, ymin, xmax, ymax]: Extent): void => {
    const across = (home.width - gutter.left) / ((xmax - xmin) * home.scaleX);
    const upwards = (home.height - gutter.bottom) / ((ymax - ymin) * home.scaleY);
    const fitting = SHOWN_SHARE * Math.min(across, upwards);
    const k = Number.isFinite(fitting) ? Math.min(ZOOMS[1], Math.max(1, fitting)) : view.k;
    const x = ((xmin + xmax) / 2 - home.x) * home.scaleX + middle().x;
    const y = up * ((ymin + ymax) / 2 - home.y) * home.scaleY + middle().y;
    // The keys and buttons zoom about the middle of the whole canvas.
    steering.moveTo(k, home.width / 2 - k * x, home.height / 2 - k * y);
  };
  const goTo = (x: number, y: number): void => {
    show([x, y, x, y]);
    reader.selectAt(lens.x(x), lens.y(y));
  };
  const repaint = picture.repaintSoon;
  return Object.assign(reader.element, { lens, repaint, reset: steering.reset, show, select: reader.select, goTo });
}
