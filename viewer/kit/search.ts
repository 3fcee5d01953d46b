/** A search box, by name or by place. */
import { button, element } from "./dom.ts";
import type { Plane } from "./pan-zoom.ts";
import { latestOnly } from "./served.ts";

export interface Match {
  readonly name: string;
  choose(): void;
}

export const MOST_MATCHES = 8;

/** Lists what `find` gives for the text so far. Enter chooses the first, and Tab or the arrows reach the others. */
export function finder(
  label: string,
  hint: string,
  find: (text: string, signal: AbortSignal) => readonly Match[] | Promise<readonly Match[]>,
): HTMLElement {
  const input = Object.assign(element("input", ""), { type: "search", placeholder: hint, autocomplete: "off" });
  const list = element("div", "matches");
  const made = element("div", "finder", element("label", "", label, input), list);
  const searching = latestOnly();
  /** Apart from the list's, so that a choice by Enter survives leaving the box. */
  const choosing = latestOnly();
  const say = (message: string): void => list.replaceChildren(element("span", "", message));
  const close = (): void =>
    searching(
      () => list.replaceChildren(),
      () => {},
      say,
    );
  const choose = (match: Match): void => {
    input.value = match.name;
    if (list.contains(document.activeElement)) input.focus();
    close();
    match.choose();
  };
  const show = (matches: readonly Match[]): void => {
    list.replaceChildren(...matches.slice(0, MOST_MATCHES).map((match) => button(match.name, () => choose(match))));
    if (matches.length === 0) say("Nothing matches.");
  };
  const search = (run: typeof searching, use: typeof show): void => {
    const text = input.value.trim();
    if (text === "") close();
    else run((signal) => find(text, signal), use, say);
  };
  input.addEventListener("input", () => search(searching, show));
  // Safari gives a pressed button no focus, so the list would close before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  made.addEventListener("focusout", ({ relatedTarget }) => made.contains(relatedTarget as Node) || close());
  made.addEventListener("keydown", (event) => {
    if (event.key === "Escape") close();
    if (event.key === "Enter" && event.target === input)
      search(choosing, (found) => (found[0] ? choose(found[0]) : show(found)));
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    const stops: HTMLElement[] = [input, ...list.querySelectorAll("button")];
    stops[stops.indexOf(event.target as HTMLElement) + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
  });
  return made;
}

/** The indexes of the names that hold the text in any case: equal ones first, and then those that start with it. */
export function matching(names: readonly string[], text: string): number[] {
  const wanted = text.toLowerCase();
  const ranks: number[][] = [[], [], []];
  for (const [index, name] of names.entries()) {
    const at = name.toLowerCase().indexOf(wanted);
    if (at >= 0) ranks[name.length === text.length ? 0 : at === 0 ? 1 : 2].push(index);
  }
  return ranks.flat().slice(0, MOST_MATCHES);
}

/** The place that a text such as `24.94, 60.17` names, with x first, or none. */
export function placeMatches(picture: Plane, text: string): Match[] {
  const numbers = text
    .split(/[\s,;°]+/)
    .filter(Boolean)
    .map(Number);
  if (numbers.length !== 2 || !numbers.every(Number.isFinite)) return [];
  const [x, y] = numbers;
  return [{ name: `${x}, ${y}`, choose: () => picture.goTo(x, y) }];
}
