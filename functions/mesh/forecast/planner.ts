/** Forecasts a run from the counts of vertices and tets. It assumes an even mesh, and a field that is nearly smooth. */

import type { Planner } from "../../runtime/command.ts";
import type { Work } from "../../shared/forecast.ts";
import type { MeshOptions } from "../options.ts";
import { describeInput, forecastRead } from "../read/forecast.ts";
import { forecastJoin } from "./join.ts";
import { forecastRegions } from "./regions.ts";
import { schema } from "./schema.ts";
import { type MeshDescription, type Shape, shapeOf } from "./shape.ts";
import { forecastGlobal, forecastLocal, tableBytes } from "./strategies.ts";
import { forecastTrace } from "./trace.ts";

const planner: Planner<MeshOptions, MeshDescription> = {
  schema,

  describe: describeInput,

  forecast(input, options, plan) {
    const shape = shapeOf(input, options, plan.memoryBytes);
    forecastRead(input, options, plan.within("read"));
    plan.step("layout", { reads: 1 });
    const delivered = forecastJoin(shape, plan);
    if (options.strategy === "local") forecastLocal(shape, delivered, plan);
    else forecastGlobal(shape, delivered, plan);
    forecastTrace(shape, plan);
    forecastRegions(shape, plan);
    if (options.paraview) plan.fanOut("paraview", paraviewWork(shape));
    plan.step("finish", { seconds: 0.1, reads: 3 });
  },
};
export default planner;

function paraviewWork(shape: Shape): Work {
  const { partitions, tets, neighbours } = shape;
  return {
    tasks: partitions,
    seconds: 6e-7 * tets,
    heldBytes: (6 * tableBytes(shape)) / partitions,
    reads: (5 + neighbours) * partitions,
    writes: partitions + 1,
    bytesRead: tableBytes(shape),
    bytesWritten: 20 * tets,
    resultBytes: 20 * tets,
  };
}
