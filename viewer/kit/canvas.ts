import { element } from "./dom.ts";

/** Draws in CSS pixels. The canvas is blank when it is called. */
export type Painter = (context: CanvasRenderingContext2D, width: number, height: number) => void;

interface CanvasOptions {
  /** What it shows, for screen readers. */
  readonly label: string;
  /** Width over height. */
  readonly aspect: number;
  /** CSS pixels. */
  readonly maxHeight: number;
}

export type Canvas = HTMLCanvasElement & {
  repaint(): void;
  /** Repaints before the next frame, once however often it is called. */
  repaintSoon(): void;
  /** Draws on top of the picture, in place of the last overlay, without painting the picture again. */
  overlay(paint: Painter): void;
};

/** A canvas as wide as its place and as sharp as the screen. It repaints when its size or the colour scheme changes. */
export function canvas({ label, aspect, maxHeight }: CanvasOptions, paint: Painter): Canvas {
  const made = element("canvas", "");
  made.setAttribute("role", "img");
  made.setAttribute("aria-label", label);
  Object.assign(made.style, { aspectRatio: String(aspect), maxWidth: `${maxHeight * aspect}px`, margin: "0 auto" });
  const context = made.getContext("2d");
  const beneath = element("canvas", "");
  let paintOverlay: Painter | undefined;
  let frame = 0;
  const draw = (painter?: Painter): void => {
    const { width, height } = made.getBoundingClientRect();
    if (!context || width === 0) return;
    context.save();
    context.scale(made.width / width, made.height / height);
    painter?.(context, width, height);
    context.restore();
  };
  const repaint = (): void => {
    const { width, height } = made.getBoundingClientRect();
    if (width === 0 || height === 0) return;
    const size = { width: Math.ceil(width * devicePixelRatio), height: Math.ceil(height * devicePixelRatio) };
    Object.assign(made, size);
    draw(paint);
    if (paintOverlay) Object.assign(beneath, size).getContext("2d")?.drawImage(made, 0, 0);
    draw(paintOverlay);
  };
  const repaintSoon = (): void => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(repaint);
  };
  const overlay = (painter: Painter): void => {
    const isFirst = !paintOverlay;
    paintOverlay = painter;
    if (isFirst) repaint();
    if (beneath.width !== made.width) return;
    context?.clearRect(0, 0, made.width, made.height);
    context?.drawImage(beneath, 0, 0);
    draw(painter);
  };
  new ResizeObserver(repaint).observe(made);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaint);
  return Object.assign(made, { repaint, repaintSoon, overlay });
}

/** Stretches an image over the whole canvas. */
export function paintImage(context: CanvasRenderingContext2D, image: ImageData, width: number, height: number): void {
  const source = Object.assign(element("canvas", ""), { width: image.width, height: image.height });
  source.getContext("2d")?.putImageData(image, 0, 0);
  context.imageSmoothingQuality = "high";
  context.drawImage(source, 0, 0, width, height);
}

/** One of the page's colours, in the scheme now in use. */
export function themeColour(name: "ink" | "soft" | "line" | "card" | "accent" | "warn"): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}
