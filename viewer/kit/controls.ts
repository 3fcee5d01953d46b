/** Controls above a picture. Each calls `onChange` when the reader uses it, and not before. */
import { type Child, element } from "./dom.ts";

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
