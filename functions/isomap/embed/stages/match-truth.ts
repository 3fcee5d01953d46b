import { InputError } from "../../../../lib/errors.ts";
import { formatCount } from "../../../../lib/units.ts";
import type { Step } from "../../../runtime/stage.ts";
import type { PointSet } from "../../points/state.ts";
import type { IsomapOptions } from "../options.ts";
import type { Survey } from "../state.ts";

const matchTruth: Step<IsomapOptions, Survey & { readonly read: PointSet }, Pick<Survey, "truth">> = {
  async run({ input, read }, { options }) {
    if (read.rows !== input.rows || read.dimensions !== options.dims) {
      throw new InputError(
        options.truth,
        `has ${formatCount(read.rows)} rows of ${read.dimensions} coordinates, but the input has ${formatCount(input.rows)} rows and --dims is ${options.dims}. Give one row for each, with one column for each dimension.`,
      );
    }
    return { truth: read };
  },
};
export default matchTruth;
