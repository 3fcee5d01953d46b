/** A job's script meets the page from `functions/runtime/report.ts` here. */
import { type Child, caution, element } from "./dom.ts";

/** Puts what `draw` makes of the embedded data at the top of the report. */
export function showReport<Data>(draw: (data: Data) => readonly Child[]): void {
  const picture = document.getElementById("picture");
  try {
    picture?.replaceChildren(
      element("div", "", ...draw(JSON.parse(document.getElementById("data")?.textContent ?? ""))),
    );
  } catch (error) {
    picture?.replaceChildren(caution(`The pictures could not be drawn. ${error}`));
    throw error;
  }
}

/** Typed arrays travel in the data as base64. */
export function bytesOf(base64: string): Uint8Array {
  const characters = atob(base64);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}
