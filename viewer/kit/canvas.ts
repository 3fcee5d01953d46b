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

export type Canvas = HTMLCanvasElement & { repaint(): void };

/** A canvas as wide as its place and as sharp as the screen. It repaints when its size or the colour scheme changes. */
export function canvas({ label, aspect, maxHeight }: CanvasOptions, paint: Painter): Canvas {
  const made = element("canvas", "");
  made.setAttribute("role", "img");
  made.setAttribute("aria-label", label);
  Object.assign(made.style, { aspectRatio: String(aspect), maxWidth: `${maxHeight * aspect}px`, margin: "0 auto" });
  const repaint = (): void => {
    const { width, height } = made.getBoundingClientRect();
    const context = made.getContext("2d");
    if (!context || width === 0) return;
    made.width = Math.ceil(width * devicePixelRatio);
    made.height = Math.ceil(height * devicePixelRatio);
    context.scale(made.width / width, made.height / height);
    paint(context, width, height);
  };
  new ResizeObserver(repaint).observe(made);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaint);
  return Object.assign(made, { repaint });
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
