/** The readout beside the pointer, and the selection that stays under the picture. */
import { type Canvas, themeColour } from "./canvas.ts";
import { copyButton } from "./controls.ts";
import { button, element } from "./dom.ts";
import { latestOnly } from "./served.ts";

/** A fact without a value is left out. */
export type Fact = readonly [label: string, value: string | undefined];

/** What is known of one thing in a picture. */
export interface Reading {
  readonly title: string;
  readonly facts?: readonly Fact[];
  /** Marks it in the picture, in CSS pixels. The stroke's colour and width are set. */
  highlight?(context: CanvasRenderingContext2D): void;
  /** Asked for once it is selected: further facts, and a chart or the like. */
  details?(signal: AbortSignal): Details | Promise<Details>;
}

export interface Details {
  readonly facts?: readonly Fact[];
  readonly picture?: Node;
}

/** A string is a title alone. */
export type Found = Reading | string | undefined;

export interface Readout {
  /** The picture, with the selection under it. */
  readonly element: HTMLElement;
  /** Holds the picture, and whatever floats on it. */
  readonly frame: HTMLElement;
  select(found: Found): void;
  /** As a click at these pixels does. */
  selectAt(x: number, y: number): void;
  /** Call it when the picture has moved. With the keyboard's focus, the middle is read anew. */
  moved(): void;
}

/** CSS pixels between the pointer and the readout. */
const GAP = 14;
const CROSS_PIXELS = 9;
const MOST_TIP_FACTS = 8;

/** `read` tells what is at some pixels of the picture. For the keyboard, that is its middle. */
export function readout(
  picture: Canvas,
  read: (x: number, y: number, signal: AbortSignal) => Found | Promise<Found>,
): Readout {
  const tip = element("div", "tip");
  const panel = Object.assign(element("div", "selection"), { ariaLive: "polite" });
  const frame = element("div", "plane", picture, tip);
  frame.style.maxWidth = picture.style.maxWidth;
  const pointing = latestOnly();
  const selecting = latestOnly();
  let pointed: Reading | undefined;
  let selected: Reading | undefined;
  let isKeyed = false;

  const mark = (): void =>
    picture.overlay((context, width, height) => {
      for (const [reading, colour] of [
        [selected, "warn"],
        [pointed, "ink"],
      ] as const) {
        context.save();
        Object.assign(context, { strokeStyle: themeColour(colour), lineWidth: 2 });
        context.beginPath();
        reading?.highlight?.(context);
        context.restore();
      }
      if (!isKeyed) return;
      context.fillStyle = themeColour("ink");
      context.fillRect(width / 2 - CROSS_PIXELS, height / 2 - 0.5, 2 * CROSS_PIXELS, 1);
      context.fillRect(width / 2 - 0.5, height / 2 - CROSS_PIXELS, 1, 2 * CROSS_PIXELS);
    });
  const showTip = (found: Found, x = 0, y = 0): void => {
    pointed = readingOf(found);
    const lines = known(pointed?.facts).slice(0, MOST_TIP_FACTS).map(lineOf);
    tip.replaceChildren(...(pointed ? [element("b", "", pointed.title), lines.join("\n")] : []));
    const beside = (at: number, size: number, room: number): string =>
      `${Math.max(0, at + GAP + size <= room ? at + GAP : at - GAP - size)}px`;
    tip.style.left = beside(x, tip.offsetWidth, frame.clientWidth);
    tip.style.top = beside(y, tip.offsetHeight, frame.clientHeight);
    mark();
  };
  const pointAt = (x: number, y: number): void => {
    const show = (found: Found): void => showTip(found, x, y);
    pointing((signal) => read(x, y, signal), show, show);
  };
  const hideTip = (): void => pointing(() => undefined, showTip, showTip);
  const select = (found: Found): void => {
    const reading = readingOf(found);
    selected = reading;
    const show = (details: Details = {}): void =>
      panel.replaceChildren(...(reading ? describeSelection(reading, details, () => select(undefined)) : []));
    show();
    selecting(
      (signal) => reading?.details?.(signal),
      show,
      (message) => panel.append(message),
    );
    mark();
  };
  const selectAt = (x: number, y: number): void => selecting((signal) => read(x, y, signal), select, select);
  const middle = (): [number, number] => [picture.clientWidth / 2, picture.clientHeight / 2];
  const moved = (): void => (isKeyed ? pointAt(...middle()) : hideTip());

  picture.tabIndex = 0;
  picture.role = "application";
  picture.ariaDescription = "Arrow keys move, + and − zoom, 0 shows all, and Enter selects what is in the middle.";
  picture.addEventListener("pointermove", ({ offsetX, offsetY, buttons, pointerType }) => {
    isKeyed = false;
    if (buttons === 0 && pointerType !== "touch") pointAt(offsetX, offsetY);
  });
  picture.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || hideTip());
  picture.addEventListener("click", ({ offsetX, offsetY }) => {
    isKeyed = false;
    pointAt(offsetX, offsetY);
    selectAt(offsetX, offsetY);
  });
  picture.addEventListener("keydown", ({ key }) => {
    if (!/^(Arrow.*|Enter|Escape|[-+=0])$/.test(key)) return;
    isKeyed = key !== "Escape";
    if (key === "Enter") selectAt(...middle());
    if (key === "Escape") select(undefined);
    moved();
  });
  picture.addEventListener("blur", () => {
    isKeyed = false;
    hideTip();
  });
  mark();
  return { element: element("div", "", frame, panel), frame, select, selectAt, moved };
}

/** The usual highlight of a point. */
export function ring(context: CanvasRenderingContext2D, x: number, y: number, radius = 7): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.stroke();
}

function readingOf(found: Found): Reading | undefined {
  return typeof found === "string" ? { title: found } : found;
}

function known(facts: readonly Fact[] = []): Fact[] {
  return facts.filter(([, value]) => value !== undefined);
}

function lineOf([label, value]: Fact): string {
  return `${label}: ${value}`;
}

/** A fact among the details takes the place of one with its label. */
export function describeSelection({ title, facts: first }: Reading, details: Details, clear: () => void): Node[] {
  const facts = [...new Map([...known(first), ...known(details.facts)])];
  const copy = copyButton(() => [title, ...facts.map(lineOf)].join("\n"));
  const items = facts.map(([label, value]) => element("div", "", element("dt", "", label), element("dd", "", value)));
  return [
    element("div", "actions", copy, button("×", clear, "Clear the selection")),
    element("b", "", title),
    element("dl", "", ...items),
    ...(details.picture ? [details.picture] : []),
  ];
}
