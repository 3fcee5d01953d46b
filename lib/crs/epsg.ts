import type { Crs } from "./crs.ts";
import { projJsonOf } from "./system.ts";

/** The EPSG code that the system's horizontal part has or earns. */
export async function epsgOf(crs: Crs): Promise<number | undefined> {
  const { authority, code } = ((await projJsonOf(crs))?.id ?? {}) as { authority?: string; code?: number };
  return authority === "EPSG" ? Number(code) : undefined;
}
