import script from "../../../../generated/isomap/isomap.report.ts";
import { plateauOf } from "../../../../lib/isomap/embed/curve.ts";
import type { IsomapPicture } from "../../../../lib/isomap/embed/picture.ts";
import { scatterOf } from "../../../../lib/isomap/embed/sample.ts";
import type { Finish } from "../../../runtime/stage.ts";
import { summarizeInput } from "../embedding.ts";
import { loadMixing } from "../links.ts";
import { mixingPicture } from "../mixing.ts";
import type { IsomapOptions } from "../options.ts";
import { keys, type Linked, type Measured, type Solving, type Survey } from "../state.ts";
import type { IsomapSummary } from "../summary.ts";
import type { Embedded } from "./embed.ts";
import { writeModelSample } from "./model.ts";

type Needs = Survey &
  Solving &
  Measured &
  Embedded &
  Partial<Pick<Linked, "solver">> & { readonly components?: number };

const conclude: Finish<IsomapOptions, Needs> = {
  async conclude(state, task) {
    const { options, scratch } = task;
    const { input, fitted, eigenvalues, residualVariance, converged, components, solver, procrustes, curve, batch } =
      state;
    const { residualCurve, trustworthiness } = state;
    const isAuto = options.method === "streaming" && options.batch === "auto";
    const summary: IsomapSummary = {
      ...(await summarizeInput(scratch, input)),
      method: options.method,
      fitted,
      eigenvalues,
      residualVariance,
      ...(residualCurve && { residualCurve, trustworthiness }),
      iterations: state.passes,
      converged,
      ...(solver && { components, solver }),
      ...(procrustes !== undefined && { procrustes }),
      ...(isAuto && { transition: curve, plateau: plateauOf(curve) }),
    };
    const sample = await scratch.load(keys.sample);
    await writeModelSample(task.out, sample.coordinates, options.dims);
    const mixing = await loadMixing(task);
    const data: IsomapPicture = {
      scatter: scatterOf(sample, options.dims, state.embedded),
      eigenvalues,
      residualVariance,
      residualCurve,
      transition: curve.length > 0 ? { curve, stable: options.stable, batch } : undefined,
      mixing: mixing && (await mixingPicture(task, input, mixing, sample.rows)),
    };
    const leading = [
      { label: "Points embedded", value: state.embedded },
      { label: "Dimensions", value: state.precomputed ? options.dims : `${summary.dimensions} → ${options.dims}` },
      { label: "Residual variance", value: residualVariance.at(-1) ?? undefined },
      { label: "Trustworthiness", value: trustworthiness ?? undefined },
      { label: "Components", value: components },
    ];
    return { summary, report: { script, data, leading } };
  },
};
export default conclude;
