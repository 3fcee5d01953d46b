/** How Terrarium and Terrain-RGB put a height into a pixel's 24 bits. It runs in browsers too. */

export type Encoding = "terrarium" | "terrain-rgb";

/** The bits are the height × `perMetre` + `zero`. `name` is MapLibre's. */
export const ENCODINGS = {
  terrarium: { perMetre: 256, zero: 32768 * 256, name: "terrarium" },
  "terrain-rgb": { perMetre: 10, zero: 100_000, name: "mapbox" },
} as const;

/** The metres that a level's heights are rounded to. Terrarium's lowest bits would be noise that does not compress. */
export function heightStep(encoding: Encoding, zoom: number): number {
  return encoding === "terrarium" ? Math.max(1 / 256, Math.min(1, 2 ** (11 - zoom))) : 0.1;
}

export function heightOfColour(encoding: Encoding, red: number, green: number, blue: number): number {
  const { perMetre, zero } = ENCODINGS[encoding];
  return (65536 * red + 256 * green + blue - zero) / perMetre;
}
