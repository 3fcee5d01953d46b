/** Forecasts a run from the counts of vertices and tets. It assumes an even mesh, and a field that is nearly smooth. */
import type { Planner, StageForecast } from "../runtime/command.ts";
import type { MeshOptions } from "./options.ts";
import { forecastJoin } from "./plan/join.ts";
import { schema } from "./plan/schema.ts";
import { fanOut, type MeshDescription, type Shape, shapeOf } from "./plan/shape.ts";
import { forecastGlobal, forecastLocal, tableWork } from "./plan/strategies.ts";
import { forecastTrace } from "./plan/trace.ts";
import { describeInput, forecastRead } from "./read/forecast.ts";

const planner: Planner<MeshOptions, MeshDescription> = {
  schema,

  describe: describeInput,

  forecast(input, options, memoryBytes) {
    const shape = shapeOf(input, options, memoryBytes);
    const { stages, delivered } = forecastJoin(shape);
    return [
      ...forecastRead(input, options, memoryBytes),
      step("layout", 0.002, 1),
      ...stages,
      ...(options.strategy === "local" ? forecastLocal : forecastGlobal)(shape, delivered),
      ...forecastTrace(shape),
      ...(options.paraview ? [forecastParaview(shape)] : []),
      step("finish", 0.1, 3),
    ];
  },
};
export default planner;

function step(name: string, seconds: number, reads: number): StageForecast {
  const work = { tasks: 1, seconds, heldBytes: 0, reads, writes: 0, bytesRead: 0, bytesWritten: 0 };
  return { ...fanOut(name, work), kind: "step" };
}

function forecastParaview(shape: Shape): StageForecast {
  const { partitions, tets, neighbours } = shape;
  const bytesRead = tableWork(shape, true).bytesWritten;
  return fanOut("paraview", {
    tasks: partitions,
    seconds: 6e-7 * tets,
    heldBytes: (6 * bytesRead) / partitions,
    reads: (5 + neighbours) * partitions,
    writes: partitions + 1,
    bytesRead,
    bytesWritten: 20 * tets,
  });
}
