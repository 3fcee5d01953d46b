import type { Frame, Sketch } from "../../lib/polygonize/sketch.ts";
import type { Conclusion, Task } from "../runtime/stage.ts";
import type { PolygonizeOptions } from "./options.ts";
import type { PolygonizeSummary } from "./summary.ts";

export async function buildReport(
  summary: PolygonizeSummary,
  sketch: Sketch,
  frame: Frame,
  _task: Task<PolygonizeOptions>,
): Promise<Conclusion["report"]> {
  return { script: "", data: { summary, sketch, frame } };
}
