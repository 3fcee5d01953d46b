import script from "../../../../generated/isomap/project.report.ts";
import type { Scatter } from "../../../../lib/isomap/embed/picture.ts";
import { packAxes, scatterOf } from "../../../../lib/isomap/embed/sample.ts";
import type { Finish } from "../../../runtime/stage.ts";
import { summarizeInput } from "../../embed/embedding.ts";
import { keys } from "../../embed/state.ts";
import type { ProjectOptions } from "../options.ts";
import type { Aimed, Opened } from "../state.ts";

const conclude: Finish<ProjectOptions, Opened & Pick<Aimed, "input">> = {
  async conclude({ input, eigenvalues: { length: dims } }, { scratch }) {
    const data: Scatter = {
      ...scatterOf(await scratch.load(keys.sample), dims, input.points),
      backdrop: packAxes(await scratch.load(keys.backdrop), dims),
    };
    const summary = await summarizeInput(scratch, input);
    const leading = [
      { label: "Points placed", value: input.points },
      { label: "Left out for a missing value", value: summary.dropped },
      { label: "Dimensions", value: dims },
    ];
    return { summary, report: { script, data, leading } };
  },
};
export default conclude;
