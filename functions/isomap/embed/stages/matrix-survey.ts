import { InputError } from "../../../../lib/errors.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { Step } from "../../../runtime/stage.ts";
import { openMatrix } from "../matrix/read.ts";
import type { IsomapOptions } from "../options.ts";
import { keys } from "../state.ts";
import { type Surveyed, surveyOf } from "./settle.ts";

const surveyMatrix: Step<IsomapOptions, object, Surveyed> = {
  async run(_state, task) {
    const { name, rows, columns } = await openMatrix(task);
    if (rows !== columns) {
      throw new InputError(
        name,
        `has ${formatCount(rows)} rows and ${formatCount(columns)} columns, so it is no square matrix of distances. If its rows are points, leave out --precomputed.`,
      );
    }
    return surveyOf({ key: keys.input, rows, points: rows, dimensions: columns }, task);
  },
};
export default surveyMatrix;
