/** The panel that the globe and the map share. The result's folder is served one level up. */
import { formatHeight, formatPosition } from "./style.ts";

export interface TerrainResult {
  readonly options: {
    readonly fill?: number;
    readonly normals: boolean;
    readonly geoid: string;
    readonly archive?: boolean;
  };
  readonly summary: { readonly minHeight: number; readonly maxHeight: number };
}

export const RESULT_ADDRESS = new URL("..", location.href).href;

export function part(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

export async function fetchJson<T>(key: string): Promise<T> {
  return (await fetch(RESULT_ADDRESS + key)).json();
}

export function say(status: string): void {
  if (part("status").textContent !== status) part("status").textContent = status;
}

/** `datum` completes "above". */
export function showPlace(longitude: number, latitude: number, height: number | undefined, datum: string): void {
  const facts = [
    formatPosition(longitude, latitude),
    height === undefined ? "" : `${formatHeight(height)} above ${datum}`,
  ];
  part("readout").textContent = facts.join("\n");
}

/** On a phone the controls stay folded, or they would cover the ground. */
export function showControls(...controls: Node[]): void {
  part("controls").append(...controls);
  part("panel").toggleAttribute("open", matchMedia("(min-width: 540px)").matches);
}
