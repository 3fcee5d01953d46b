import type { Step } from "../../../runtime/stage.ts";
import { openMatrix } from "../matrix/read.ts";
import type { IsomapOptions } from "../options.ts";
import { keys } from "../state.ts";
import { type Surveyed, surveyOf } from "./settle.ts";

const surveyMatrix: Step<IsomapOptions, object, Surveyed> = {
  async run(_state, task) {
    const { rows, columns } = await openMatrix(task);
    return surveyOf({ key: keys.input, rows, points: rows, dimensions: columns, isInFile: true }, true, task);
  },
};
export default surveyMatrix;
