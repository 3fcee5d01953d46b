/** A canvas over a plane, which the reader drags and zooms. y points up. */
import { type Canvas, canvas } from "./canvas.ts";
import { element } from "./dom.ts";

export type Extent = readonly [xmin: number, ymin: number, xmax: number, ymax: number];

/** From the plane to CSS pixels. Subtracting first keeps far coordinates exact, which a canvas transform would not. */
export interface Lens {
  x(x: number): number;
  y(y: number): number;
  /** Pixels for one unit of the plane. */
  readonly scale: number;
  readonly width: number;
  readonly height: number;
}

interface PlaneOptions {
  readonly label: string;
  /** What is shown at first, and again after a double click. */
  extent(): Extent;
  paint(context: CanvasRenderingContext2D, lens: Lens): void;
  /** The text to show while the pointer is at these pixels. */
  describe?(x: number, y: number, lens: Lens): string | undefined;
}

export type Plane = HTMLElement & { repaint(): void; reset(): void };

const MARGIN = 0.94;
const ZOOMS = { least: 0.5, most: 1e7 };

export function plane({ label, extent, paint, describe }: PlaneOptions): Plane {
  /** The centre is a pixel offset from the extent's, at zoom 1. */
  let view = { zoom: 1, x: 0, y: 0 };
  let lens: Lens | undefined;
  const picture: Canvas = canvas({ label, aspect: 1.5, maxHeight: 720 }, (context, width, height) => {
    const [xmin, ymin, xmax, ymax] = extent();
    const fitting = MARGIN * Math.min(width / (xmax - xmin), height / (ymax - ymin));
    const { zoom, x: left, y: top } = view;
    const scale = zoom * (Number.isFinite(fitting) ? fitting : 1);
    lens = {
      x: (x) => (x - (xmin + xmax) / 2) * scale + width / 2 - left * zoom,
      y: (y) => ((ymin + ymax) / 2 - y) * scale + height / 2 - top * zoom,
      scale,
      width,
      height,
    };
    paint(context, lens);
  });
  const tip = element("div", "tip");
  let frame = 0;
  const repaint = (): void => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(picture.repaint);
  };
  const move = (next: typeof view): void => {
    view = next;
    tip.textContent = "";
    repaint();
  };
  const reset = (): void => move({ zoom: 1, x: 0, y: 0 });
  /** Keeps the point that is this far from the middle where it is. */
  const zoomBy = (factor: number, x = 0, y = 0): void => {
    const zoom = Math.min(ZOOMS.most, Math.max(ZOOMS.least, view.zoom * factor));
    move({ zoom, x: view.x + x / view.zoom - x / zoom, y: view.y + y / view.zoom - y / zoom });
  };

  let grip: PointerEvent | undefined;
  picture.addEventListener("pointerdown", (event) => {
    grip = event;
    picture.setPointerCapture(event.pointerId);
  });
  picture.addEventListener("lostpointercapture", () => {
    grip = undefined;
  });
  picture.addEventListener("pointermove", (event) => {
    if (grip?.pointerId === event.pointerId) {
      const [x, y] = [event.clientX - grip.clientX, event.clientY - grip.clientY];
      grip = event;
      move({ ...view, x: view.x - x / view.zoom, y: view.y - y / view.zoom });
    } else tip.textContent = (lens && describe?.(event.offsetX, event.offsetY, lens)) ?? "";
  });
  picture.addEventListener("pointerleave", () => tip.replaceChildren());
  picture.addEventListener("dblclick", reset);
  picture.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30);
      zoomBy(2 ** (-pixels / 250), event.offsetX - picture.clientWidth / 2, event.offsetY - picture.clientHeight / 2);
    },
    { passive: false },
  );

  const button = (text: string, title: string, onclick: () => void): HTMLElement =>
    Object.assign(element("button", "", text), { title, ariaLabel: title, onclick });
  const buttons = [
    button("+", "Zoom in", () => zoomBy(2)),
    button("−", "Zoom out", () => zoomBy(0.5)),
    button("⌂", "Show all", reset),
  ];
  return Object.assign(element("div", "plane", picture, element("div", "zoom", ...buttons), tip), { repaint, reset });
}
