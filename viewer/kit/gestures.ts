/** Dragging, the wheel, pinching, keys and buttons, as one transform of a picture's pixels. */
import { select } from "d3-selection";
import { type ZoomTransform, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import { button, element } from "./dom.ts";

export interface Gestures {
  /** To float on the picture. */
  readonly buttons: HTMLElement;
  /** Scales by `k` about the top left corner, and then shifts by pixels. */
  moveTo(k: number, x: number, y: number): void;
  reset(): void;
}

const KEY_PIXELS = 30;
/** A press that moves no farther is a click. */
const CLICK_PIXELS = 4;

/** `event` is the gesture's own, and is absent for keys, buttons and `moveTo`. */
export function gestures(
  picture: HTMLElement,
  zooms: [least: number, most: number],
  onMove: (transform: ZoomTransform, event?: Event) => void,
  onReset?: () => void,
): Gestures {
  const target = select(picture);
  const behaviour = zoom<HTMLElement, unknown>()
    .scaleExtent(zooms)
    .clickDistance(CLICK_PIXELS)
    .touchable(true)
    .on("zoom", ({ transform, sourceEvent }) => onMove(transform, sourceEvent ?? undefined));
  const moveTo = (k: number, x: number, y: number): void =>
    behaviour.transform(target, zoomIdentity.translate(x, y).scale(k));
  const reset = (): void => {
    moveTo(1, 0, 0);
    onReset?.();
  };
  const zoomBy = (factor: number) => (): void => behaviour.scaleBy(target, factor);
  const shift = (right: number, down: number) => (): void => {
    const { k, x, y } = zoomTransform(picture);
    moveTo(k, x + KEY_PIXELS * right, y + KEY_PIXELS * down);
  };
  target.call(behaviour).on("dblclick.zoom", reset);
  const keys: Readonly<Record<string, () => void>> = {
    ArrowLeft: shift(1, 0),
    ArrowRight: shift(-1, 0),
    ArrowUp: shift(0, 1),
    ArrowDown: shift(0, -1),
    "+": zoomBy(2),
    "=": zoomBy(2),
    "-": zoomBy(0.5),
    "0": reset,
  };
  picture.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  const buttons = [
    button("+", zoomBy(2), "Zoom in"),
    button("−", zoomBy(0.5), "Zoom out"),
    button("⌂", reset, "Show all"),
  ];
  return { buttons: element("div", "zoom", ...buttons), moveTo, reset };
}
