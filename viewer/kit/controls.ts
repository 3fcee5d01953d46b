/** Controls above a picture. Each calls `onChange` when the reader uses it, and not before. */
import { formatCount } from "../../lib/units.ts";
import { button, type Child, element } from "./dom.ts";

export function controls(...children: Child[]): HTMLElement {
  return element("div", "controls", ...children);
}

export function picker(
  label: string,
  choices: readonly string[],
  chosen: number,
  onChange: (index: number) => void,
): HTMLElement {
  const select = element("select", "", ...choices.map((choice) => element("option", "", choice)));
  select.selectedIndex = chosen;
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return element("label", "", label, select);
}

export function checkbox(label: string, checked: boolean, onChange: (checked: boolean) => void): HTMLElement {
  const input = Object.assign(element("input", ""), { type: "checkbox", checked });
  input.addEventListener("change", () => onChange(input.checked));
  return element("label", "", input, label);
}

/** Over the steps 0 to `last`. `describe` words the value at a step. */
export function slider(
  label: string,
  { last, chosen, describe }: { last: number; chosen: number; describe(step: number): string },
  onChange: (step: number) => void,
): HTMLElement {
  const input = Object.assign(element("input", ""), { type: "range", min: 0, max: last, value: chosen });
  const value = element("span", "", describe(chosen));
  input.addEventListener("input", () => {
    input.ariaValueText = describe(input.valueAsNumber);
    value.textContent = input.ariaValueText;
    onChange(input.valueAsNumber);
  });
  return element("label", "", label, input, value);
}

/** Steps through `count` things, round and round. */
export function stepper(label: string, count: number, onChange: (index: number) => void): HTMLElement {
  const place = element("span", "", formatCount(count));
  let index: number | undefined;
  const step = (by: 1 | -1): void => {
    index = ((index ?? (by > 0 ? -1 : 0)) + by + count) % count;
    place.textContent = `${formatCount(index + 1)} of ${formatCount(count)}`;
    onChange(index);
  };
  const previous = button("‹", () => step(-1), `${label}: previous`);
  const next = button("›", () => step(1), `${label}: next`);
  return element("span", "stepper", label, previous, place, next);
}

const COPIED_MILLISECONDS = 1500;

export function copyButton(text: () => string): HTMLElement {
  const made = button("Copy", async () => {
    try {
      await navigator.clipboard.writeText(text());
      made.textContent = "Copied";
    } catch {
      made.textContent = "The browser refused";
    }
    setTimeout(() => made.replaceChildren("Copy"), COPIED_MILLISECONDS);
  });
  return made;
}
